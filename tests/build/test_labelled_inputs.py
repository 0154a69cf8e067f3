"""A mapping or a labelled table goes in by its labels, or is refused. It is no sequence."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import lllkit as lll
from lllkit import build

SQUARE = [dict(zip("xyz", row, strict=True)) for row in ("abc", "bca", "cab")]
LEVELS = {"os": ["linux", "mac"], "db": ["mysql", "sqlite"]}
FORMULA = build.cnf([[1]])
SOURCE = lll.Source(FORMULA, table={1: [False, True]})


def edges_of(graph):
    return set(map(frozenset, build.graph_coloring(graph, 2).events))


def crosstab(pairs, axes=("source", "target"), **options):
    frame = pd.DataFrame(map(tuple, pairs), columns=axes)
    return pd.crosstab(frame[axes[0]], frame[axes[1]], **options)


@pytest.mark.parametrize("axes", [("source", "target"), ("who", "whom"), (None, None)])
def test_the_cross_table_of_a_path_is_that_path(axes):
    table = crosstab(["ab", "bc", "cd"]).rename_axis(index=axes[0], columns=axes[1])
    assert build.graph_coloring(table, 2) == build.graph_coloring(nx.path_graph("abcd"), 2)


@given(
    st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3)), min_size=1, max_size=6),
    st.sampled_from([range(4), "abcd", ["v0", "v1", "v2", "v3"]]),
    st.sampled_from([("source", "target"), ("who", "whom")]),
)
def test_a_cross_table_is_its_graph_or_is_refused_with_a_conversion(pairs, labels, axes):
    if axes[0] == "who":  # with such axes, a count of 2 under the columns 0, 1 may be a vertex
        pairs = dict.fromkeys(pairs)
    pairs = [(labels[u], labels[v]) for u, v in pairs]
    table = crosstab(pairs, axes)
    try:
        got = edges_of(table)
    except lll.InputError as error:
        assert axes[0] == "who" and "frame.stack().loc[lambda n: n > 0].index" in str(error)
        got = edges_of(table.stack().loc[lambda n: n > 0].index)
    assert got == set(map(frozenset, pairs))


def test_a_cross_table_of_hyperedges_is_refused_with_a_conversion():
    frame = crosstab([(1, 1), (1, 2), (2, 2), (2, 3)], ("edge", "node"))
    for builder in (build.Hypergraph, edges_of):
        with pytest.raises(lll.InputError, match=r"row.index\[row > 0\]"):
            builder(frame)
    converted = {e: row.index[row > 0] for e, row in frame.iterrows()}
    assert build.Hypergraph(converted).edges == {1: (1, 2), 2: (2, 3)}


def test_a_pivot_may_hold_the_ends_of_edges():
    long = pd.DataFrame({"edge": [0, 0, 1, 1], "end": ["from", "to"] * 2, "v": [5, 6, 6, 7]})
    wide = long.pivot(index="edge", columns="end", values="v")
    assert edges_of(wide) == edges_of([(5, 6), (6, 7)])


def test_the_rows_of_a_frame_go_by_their_labels():
    frame = pd.DataFrame({"weight": [9, 9], "target": [2, 3], "source": [1, 2]})
    rows = [row for _, row in frame.iterrows()]
    assert list(map(set, build.Hypergraph(rows).edges.values())) == [{1, 2}, {2, 3}]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: build.latin_transversal(SQUARE), r"row 0 is a mapping.*DataFrame\(rows\)"),
        (lambda: build.latin_transversal(pd.Series(SQUARE)), "row 0 is a mapping"),
        (lambda: build.latin_transversal({"ab": "xy", "ba": "yx"}), "the array is a mapping"),
        (
            lambda: build.latin_transversal([pd.Series([1, 2], list(x)) for x in ("ab", "ba")]),
            "labels differ",
        ),
        (lambda: edges_of(crosstab(["ab", "bc"]).to_dict()), "rows of a matrix"),
        (lambda: edges_of(crosstab(["ab", "ba"], margins=True)), "totals"),
        (lambda: build.graph_coloring(["ab"], {"a": [1], "b": [2]}), "list_coloring"),
        (lambda: build.perfect_hash_family(3, 2, 2, LEVELS), "same values"),
        (lambda: build.nonrepetitive_sequence(2, LEVELS), "same values"),
        (lambda: build.covering_array(9, 2, 2, pd.DataFrame(LEVELS)), "data frame"),
        (lambda: build.independent_transversal(["od"], pd.DataFrame(LEVELS)), "data frame"),
        (lambda: build.ramsey_coloring(pd.DataFrame(LEVELS), 2), "data frame"),
        (lambda: lll.Variable("x", pd.DataFrame(LEVELS)), "data frame"),
        (lambda: lll.Variable("x", "ab", pd.DataFrame([[3, 4]])), "data frame"),
        (lambda: lll.Permutation("pi", pd.DataFrame(LEVELS)), "data frame"),
        (lambda: lll.Source(FORMULA, table={1: {0: True, 1: False}}), "is a mapping"),
        (lambda: lll.Source(FORMULA, choices={0: 2}), "choices is a mapping"),
        (lambda: lll.replay(FORMULA, SOURCE, {0: 0}), "the log is a mapping"),
        (lambda: lll.replay(FORMULA, SOURCE, rounds={(0,): 1}), "rounds is a mapping"),
        (lambda: lll.replay(FORMULA, SOURCE, {0: 0}, rounds=[[0]]), "the log is a mapping"),
        (lambda: lll.exact.to_latex([1], header={"k": "a", "p": "b"}), "header is a mapping"),
    ],
)
def test_keys_are_not_taken_for_data(call, message):
    with pytest.raises(lll.InputError, match=message):
        call()


def test_what_is_rightly_read_by_its_keys():
    assert build.latin_transversal(pd.DataFrame(SQUARE)) == build.latin_transversal(
        ["abc", "bca", "cab"]
    )
    path = nx.path_graph("abc")
    assert build.ramsey_coloring(path.nodes, 2) == build.ramsey_coloring("abc", 2)
    assert edges_of(nx.to_dict_of_dicts(path, edge_data=0)) == edges_of(path)
    named = {"r": (1, 0, 0), "g": (0, 1, 0)}
    assert build.graph_coloring(path, named) == build.graph_coloring(path, "rg")


@pytest.mark.parametrize(
    "array",
    [
        [[1, 2], [pd.NA, 1]],
        [[1, 2], [pd.NaT, 1]],
        pd.DataFrame([[1, 2], [None, 1]], dtype="Int64"),
        pd.DataFrame([["a", "b"], [None, "a"]], dtype="string"),
        np.ma.masked_equal([[1, 2], [0, 1]], 0),
    ],
)
def test_a_missing_cell_is_named(array):
    with pytest.raises(lll.InputError, match=r"cell \(1, 0\) is"):
        build.latin_transversal(array)


@pytest.mark.parametrize(
    "call",
    [
        lambda: build.graph_coloring(sparse.coo_array((10**9, 10**9)), 2),
        lambda: build.ramsey_coloring(range(10**9), 3),
        lambda: build.ramsey_coloring(10**30, 3),
        lambda: build.covering_array(1, 10**8, 5 * 10**7, 2),
        lambda: build.covering_array(0, 10**8, 10**8, 2),
    ],
)
def test_a_size_is_refused_before_anything_is_listed(call):
    with pytest.raises(lll.TooLarge, match="max_size"):
        call()
