"""Conjectures about graphs: strategies, lists of examples, and examples as code and pictures."""

import base64
import io
import itertools
import re
from fractions import Fraction
from xml.etree import ElementTree

import networkx as nx
import pandas as pd
import pytest
import sympy
from hypothesis import strategies as st

import lllkit as lll
from lllkit import strategies


def failing(example):
    return lll.exhaust(lambda _: False, [example])


def rebuilt(result):
    names = {}
    exec(result.as_code(), names)
    return names["example"]


def test_every_small_graph_is_drawn_and_no_other():
    seen = set()

    def note(graph):
        assert list(graph) == list(range(len(graph))) and not nx.number_of_selfloops(graph)
        seen.add((len(graph), *sorted(d for _, d in graph.degree)))

    assert not lll.falsify(note, strategies.graphs(4, min_nodes=2), max_examples=600).found
    atlas = (g for g in nx.graph_atlas_g() if 2 <= len(g) <= 4)  # their degrees tell them apart
    assert seen == {(len(g), *sorted(d for _, d in g.degree)) for g in atlas}


@pytest.mark.parametrize(
    ("claim", "smallest"),
    [
        (nx.is_bipartite, nx.cycle_graph(3)),
        (nx.is_connected, nx.empty_graph(2)),
        (lambda graph: max(d for _, d in graph.degree) < 3, nx.star_graph(3)),
    ],
)
def test_graphs_shrink(claim, smallest):
    assert nx.is_isomorphic(lll.falsify(claim, strategies.graphs()).example, smallest)


def test_probabilities_are_proper_and_shrink():
    strategy = strategies.probabilities(nx.path_graph("abc"), max_denominator=9)

    def proper(p):
        return list(p) == list("abc") and all(0 < v < 1 and v.denominator <= 9 for v in p.values())

    assert not lll.falsify(proper, strategy, max_examples=100).found
    assert set(lll.falsify(lambda p: p["b"] > 0.3, strategy).example.values()) == {Fraction(1, 4)}


def test_bad_arguments():
    with pytest.raises(lll.InputError, match="max_nodes"):
        strategies.graphs(2, min_nodes=3)
    with pytest.raises(lll.InputError, match="flatmap"):
        strategies.probabilities(strategies.graphs())


def test_exhaust_takes_the_atlas_and_a_file_from_nauty(tmp_path):
    result = lll.exhaust(nx.is_planar, nx.graph_atlas_g())
    assert nx.is_isomorphic(result.example, nx.complete_graph(5)) and "0x" not in repr(result)
    (tmp_path / "three.g6").write_text("B?\nBO\nBW\nBw\n")
    result = lll.exhaust(nx.is_planar, lll.read_graphs(tmp_path / "three.g6"))
    assert (result.found, result.tried, result.nontrivial) == (False, 4, 3)
    assert "all that were given" in repr(result)


def test_exhaust_is_lazy_and_has_a_budget():
    assert lll.exhaust(lambda n: n < 5, itertools.count()).example == 5
    assert not lll.exhaust(lambda n: True, iter(range(9)), max_runs=9).found
    for examples in itertools.count(), range(10):
        with pytest.raises(lll.TooLarge, match="max_runs=9"):
            lll.exhaust(lambda n: True, examples, max_runs=9)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([nx.path_graph(3)], "lone Graph"),
        ([{"a": 1}], "lone dict"),
        (["graphs.g6"], "lone str"),
        ([iter([])], "never tested"),
        ([st.integers()], "falsify"),
        ([[1], 3], "max_steps goes with an Instance"),
        ([lll.build.cnf([[1]])], "need max_steps"),
    ],
)
def test_exhaust_refuses(arguments, message):
    with pytest.raises(lll.InputError, match=message):
        lll.exhaust(lambda _: True, *arguments)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_graphs_come_back_from_code_and_from_files(kind, tmp_path):
    graph = kind(name="G")
    graph.add_node("')\nimport os #", p=Fraction(1, 3))
    graph.add_edges_from([((0, 1), 2), (2, (0, 1), {"w": 0.5}), (2, 2)])
    result = failing({"graphs": (graph, nx.path_graph(2), kind())})
    lll.save(result, tmp_path / "saved")
    loaded = lll.load(tmp_path / "saved")
    assert repr(loaded) == repr(result) and "0x" not in repr(result)
    for again in rebuilt(result), loaded.example:
        for new, old in zip(again["graphs"], result.example["graphs"], strict=True):
            assert type(new) is type(old) and list(new) == list(old)
            assert nx.utils.graphs_equal(new, old)


def test_profiles_come_back_from_code():
    d, k = sympy.Symbol("'); 1/0 #", positive=True, integer=True), sympy.Symbol("k")
    p = sympy.E / (d - sympy.Rational(1, 2)) ** (2 * k)
    series = lll.EventType("<b>", p, 2 * k, sympy.binomial(d, 2) + sympy.sqrt(d), each={k: 2})
    profiles = lll.Profile([series]), lll.Profile(p="1/8", degree=2)
    assert rebuilt(failing(profiles)) == profiles
    html = failing({"table": profiles})._repr_mimebundle_()["text/html"]
    assert html.count("<table") == 2 and "&lt;b&gt;" in html
    with pytest.raises(lll.InputError, match="cannot be written as code"):
        failing(sympy.Function("f")(k)).as_code()


def test_a_graph_is_drawn_with_its_probabilities():
    graph = nx.path_graph(["<i>", "b"])
    p = {"<i>": Fraction(1, 7), "b": Fraction(2, 9)}
    for example in (graph, p), {"<u>": graph, "p": p}, [(graph, p)]:
        html = failing(example)._repr_mimebundle_()["text/html"]
        (data,) = re.findall(r"base64,([^\"]*)", html)
        svg = ElementTree.fromstring(base64.b64decode(data))
        assert list(svg.itertext()) == ["<i>", "1/7", "b", "2/9"] and "<u>" not in html
    assert "500 vertices" in failing(nx.path_graph(500))._repr_mimebundle_()["text/html"]


def test_exhaust_refuses_an_open_file_and_a_data_frame():
    with pytest.raises(lll.InputError, match="read_graphs"):
        lll.exhaust(lambda graph: len(graph) > 1, io.StringIO("@\nCF\n"))
    with pytest.raises(lll.InputError, match="itertuples"):
        lll.exhaust(lambda row: row[0] != 3, pd.DataFrame({"n": [3]}))


def test_a_claim_that_returns_an_iterator_does_not_hold():
    with pytest.raises(lll.ClaimCrashed, match=r"all\(\.\.\.\)"):
        lll.exhaust(lambda graph: (v > 5 for v in graph), [nx.path_graph(3)])


def test_a_graph_that_the_claim_changed_is_no_counterexample():
    def has_a_second_edge(graph):
        graph.remove_edges_from(list(graph.edges)[:1])
        return bool(graph.edges)

    assert not lll.exhaust(has_a_second_edge, [nx.path_graph(3)]).found
    with pytest.raises(lll.ClaimCrashed, match=r"1 edge.*changed it"):
        lll.exhaust(has_a_second_edge, [nx.path_graph(2)])
    with pytest.raises(lll.ClaimCrashed, match="changed it"):
        lll.falsify(has_a_second_edge, lll.strategies.graphs().filter(lambda g: g.edges))
