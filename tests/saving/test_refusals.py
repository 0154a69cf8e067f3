"""A refusal names the entry that is at fault."""

import networkx as nx
import numpy as np
import pytest

import lllkit as lll

PATH = nx.path_graph("ab")


def refusal(obj, folder):
    with pytest.raises(lll.InputError) as caught:
        lll.save(obj, folder / "work")
    assert not list(folder.iterdir())
    return str(caught.value)


def test_a_layout_is_refused_with_advice_that_works(tmp_path):
    pos = nx.circular_layout(PATH)
    said = refusal({"graph": PATH, "pos": pos}, tmp_path)
    assert said.startswith("obj['pos']['a']: a NumPy array cannot be saved")
    assert ".tolist()" in said and "{v: tuple(p) for v, p in pos.items()}" in said
    for convert in (tuple, np.ndarray.tolist):
        plain = {v: convert(p) for v, p in pos.items()}
        lll.save(plain, tmp_path / "work")
        assert lll.load(tmp_path / "work") == plain


def placed():
    graph = PATH.copy()
    graph.nodes["b"]["pos"] = np.zeros(2)
    return graph


@pytest.mark.parametrize(
    ("obj", "start"),
    [
        (np.zeros(2), "a NumPy array"),
        ([1, (2, 3, 1j), np.zeros(2)], "obj[1][2]: 1j, of type complex"),
        ({"a": {1j: 0, "b": np.zeros(2)}}, "obj['a']: 1j"),
        ({"i": lll.Instance([], [lll.Variable((0, 1j))])}, "obj['i']: 1j"),
        ([placed()], "obj[0].nodes['b']['pos']: a NumPy array"),
        (nx.MultiGraph([(0, 1, {"w": 1j})]), "obj.edges[(0, 1, 0)]['w']: 1j"),
        (nx.Graph(scale=1j), "obj.graph['scale']: 1j"),
    ],
)
def test_the_entry_is_named(obj, start, tmp_path):
    assert refusal(obj, tmp_path).startswith(start)


def test_a_list_that_holds_itself(tmp_path):
    loop = []
    loop.append(loop)
    assert "nested over 30 deep" in refusal(loop, tmp_path)
