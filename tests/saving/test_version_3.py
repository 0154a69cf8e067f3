"""Pictures and undecided searches. The files in ``version-3`` never change."""

import json
from decimal import Decimal
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lllkit as lll
from lllkit.display.objects import draw_object
from lllkit.display.objects.scene import Scene
from tests.saving.test_saving import edited
from tests.saving.test_version_2 import document

FIXTURES = Path(__file__).parent / "version-3"
build = lll.build


def runs():
    """What ``pictures.lll`` holds: a run for each drawing, by the drawing's name in a file."""
    instances = {
        "graph": build.graph_coloring(nx.petersen_graph(), ["gold", "teal", "plum"]),
        "orientation": build.sink_free_orientation(nx.MultiGraph(["ab", "ab", "bc", "ca"])),
        "parts": build.independent_transversal(nx.cycle_graph(6), [[0, 3], [1, 4], [2, 5]]),
        "complete": build.ramsey_coloring("abcde", 3),
        "hypergraph": build.hypergraph_coloring(["abc", "cde", "efa"]),
        "strip": build.van_der_waerden_coloring(8, 3),
        "latin": build.latin_transversal(["abc", "bca", "cab"]),
    }
    return {name: lll.solve(instance, seed=1, max_steps=5) for name, instance in instances.items()}


def searches():
    """What ``undecided.lll`` holds."""
    return [
        lll.SearchResult(False, None, 9, 9, seed=1, undecided=4),
        lll.Maximum("best", 7, ((1, 7),), 9, 1, undecided=2),
    ]


RUNS = runs()


def picture(run):
    return draw_object(Scene.of(run, 0))


def version_of(obj, tmp_path):
    lll.save(obj, tmp_path / "saved")
    return document(tmp_path / "saved")["version"]


@pytest.mark.parametrize("name", RUNS)
def test_the_fixture_opens_with_its_pictures(name, tmp_path):
    loaded, run = lll.load(FIXTURES / "pictures.lll")[name], RUNS[name]
    assert (loaded.instance, loaded.log, picture(loaded)) == (run.instance, run.log, picture(run))
    assert version_of(loaded, tmp_path) == 3
    assert document(tmp_path / "saved")["instances"][0]["look"]["drawing"] == name


def test_undecided_examples_are_kept(tmp_path):
    assert [result.undecided for result in lll.load(FIXTURES / "undecided.lll")] == [4, 2]
    assert [version_of(result, tmp_path) for result in searches()] == [3, 3]


def test_a_file_with_nothing_new_has_no_new_field(tmp_path):
    for obj, version in [
        (lll.SearchResult(False, None, 9, 9), 1),
        (lll.Maximum("best", 7, ((1, 7),), 9, 1), 2),
        (build.cnf([[1, -2]]), 1),
        (build.covering_array(9, 2, 2, {"os": "abc", "db": 2}), 2),
    ]:
        assert version_of(obj, tmp_path) == version
        text = json.dumps(document(tmp_path / "saved"))
        assert "undecided" not in text and "look" not in text


def test_formulas_and_arrays_need_no_look(tmp_path):
    old = lll.load(FIXTURES.parent / "version-1" / "parallel-run.lll")
    assert picture(old).about == "the clauses of the formula"
    run = lll.solve(build.covering_array(9, 2, 2, {"os": "abc", "db": 2}), seed=1)
    lll.save(run, tmp_path / "saved")
    loaded = picture(lll.load(tmp_path / "saved"))
    assert loaded == picture(run) and loaded.about == "the array of values"


def test_symbols_that_a_file_cannot_hold_are_kept_as_text(tmp_path):
    square = [[Decimal((i + j) % 3) for j in range(3)] for i in range(3)]
    run = lll.solve(build.latin_transversal(square), seed=1)
    lll.save(run, tmp_path / "saved")
    assert picture(lll.load(tmp_path / "saved")) == picture(run)


@pytest.mark.parametrize(
    ("name", "field", "value", "message"),
    [
        ("strip", "drawing", "mosaic", "no drawing 'mosaic'"),
        ("strip", "drawing", "formula", "no drawing 'formula'"),
        ("graph", "edges", np.array([0, 10]), "out of range"),
        ("graph", "edges", np.array([0, 1, 2]), "damaged"),
        ("graph", "drawing", "parts", "two chosen values"),
        ("parts", "edges", np.array([-1, 0]), "out of range"),
        ("complete", "vertices", list("abced"), "does not fit"),
        ("complete", "drawing", "orientation", "does not fit"),
        ("orientation", "vertices", list("ab"), "does not fit"),
        ("orientation", "vertices", list("abca"), "two nodes"),
        ("latin", "cells", np.zeros(6), "wrong length"),
        ("latin", "symbols", list("ab"), "out of range"),
        ("latin", "symbols", ["a", "b", {"list": []}], "unhashable"),
    ],
)
def test_a_look_that_does_not_fit(name, field, value, message):
    def change(document, members):
        look = document["instances"][list(RUNS).index(name)]["look"]
        if isinstance(value, np.ndarray):
            members[f"arrays/{look[field]}"] = value.astype("<i4").tobytes()
        else:
            look[field] = value

    with pytest.raises(lll.InputError, match=message):
        lll.load(edited("pictures", change, FIXTURES))


@pytest.mark.parametrize("number", [-1, 10, None])
def test_an_impossible_number_of_undecided_examples(number):
    def change(document, _):
        document["object"]["list"][0]["search"]["undecided"] = number

    with pytest.raises(lll.InputError, match="damaged"):
        lll.load(edited("undecided", change, FIXTURES))


@settings(max_examples=settings().max_examples * 2)
@given(st.sampled_from(list(RUNS)), st.data())
def test_any_look_gives_an_error_or_a_picture(name, data):
    def change(document, _):
        looks = [instance["look"] for instance in document["instances"]]
        fields = [pair for look in looks for pair in look.items()]
        fields += [(key, number) for key in ("edges", "cells") for number in range(12)]
        fields += [(key, junk) for key in ("vertices", "symbols") for junk in (None, [], [0])]
        own = looks[list(RUNS).index(name)]
        own.update(data.draw(st.sampled_from(looks)))
        own.update(data.draw(st.lists(st.sampled_from(fields), max_size=2)))

    try:
        run = lll.load(edited("pictures", change, FIXTURES))[name]
    except lll.InputError as error:
        assert "damaged" in str(error)
        return
    assert run.log == RUNS[name].log and picture(run).svg()
