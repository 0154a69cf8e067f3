"""Other libraries' objects go in as what they mean, or the error shows a conversion that works."""

import io
import subprocess
import sys
from itertools import product
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from pysat import formula as pysat
from scipy import sparse

import lllkit as lll
from lllkit import build

pytestmark = pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")  # numpy.matrix

GRAPH = nx.empty_graph(5)
GRAPH.add_edges_from([(0, 1), (0, 2), (1, 2), (2, 3), (2, 4), (3, 4)])
PAIRS, DENSE = list(GRAPH.edges), nx.to_numpy_array(GRAPH, dtype=int)
EDGE_LIST, UNTOLD = nx.to_pandas_edgelist(GRAPH), pd.DataFrame(PAIRS, columns=["a", "b"])
GRAPHS = {
    "array": lambda: np.array(PAIRS),
    "floats": lambda: np.array(PAIRS, float),
    "matrix of pairs": lambda: np.matrix(PAIRS),
    "masked": lambda: np.ma.array(PAIRS),
    "frame": lambda: pd.DataFrame(PAIRS, columns=["v1", "v2"]),
    "any two columns": lambda: pd.DataFrame(PAIRS, columns=["edges", "whom"]),
    "weighted frame": lambda: nx.to_pandas_edgelist(GRAPH).assign(weight=0.5),
    "series": lambda: pd.Series(PAIRS),
    "dicts": lambda: EDGE_LIST.assign(weight=0.5).to_dict("records"),
    "uneven dicts": lambda: [{"u": u, "v": v} | ({"weight": 2} if u else {}) for u, v in PAIRS],
    "itertuples": lambda: list(EDGE_LIST.itertuples()),
    "records": lambda: EDGE_LIST.to_records(),
    "edges with data": lambda: GRAPH.edges(data="weight"),
    "listed with data": lambda: list(GRAPH.edges(data=True)),
    "hypergraph": lambda: build.Hypergraph(PAIRS),
    "adjacency": lambda: DENSE,
    "weighted adjacency": lambda: DENSE * 2.5,
    "booleans": lambda: DENSE > 0,
    "upper half": lambda: np.triu(DENSE),
    "nested lists": DENSE.tolist,
    "numpy.matrix": lambda: np.matrix(DENSE),
    "masked adjacency": lambda: np.ma.masked_equal(DENSE, 0),
    "coo_matrix": lambda: sparse.coo_matrix(DENSE),
    "dok_array": lambda: sparse.dok_array(DENSE),
    "adjacency frame": lambda: nx.to_pandas_adjacency(GRAPH),
}
BUILDERS = [
    lambda G: build.graph_coloring(G, 3),
    lambda G: build.list_coloring(G, dict.fromkeys(GRAPH, "rgb")),
    lambda G: build.frugal_coloring(G, 4, 2),
    lambda G: build.star_coloring(G, 4),
    lambda G: build.domatic_partition(G, 2),
    lambda G: build.independent_transversal(G, [[0, 1], [2, 3, 4]]),
    build.sink_free_orientation,
]


@pytest.mark.parametrize("form", GRAPHS)
def test_every_graph_builder_takes_every_form(form):
    for builder in BUILDERS:
        assert builder(GRAPHS[form]()) == builder(GRAPH)


def test_parallel_edges_and_labelled_matrices():
    multi = nx.MultiGraph([(0, 1), (0, 1), (1, 2)])
    assert build.sink_free_orientation(multi.edges) == build.sink_free_orientation(multi)
    assert build.graph_coloring(multi.edges, 2).events == [(0, 1), (1, 2)]
    arc = pd.DataFrame({"b": {"a": 1, "b": 0}, "a": {"a": 0, "b": 0}})
    assert build.graph_coloring(arc, 2).events == [("a", "b")]


SETS = [(1, 2, 3), (3, 4), (1, 4)]
PADDED = np.array([[1, 2, 3], [3, 4, np.nan], [1, 4, np.nan]])
LONG = [(e, v) for e, edge in enumerate(SETS) for v in edge]
TRIPLES = pd.DataFrame(PADDED, columns=["v1", "v2", "v3"])
HYPERGRAPHS = {
    "dicts": lambda: TRIPLES.to_dict("records"),
    "itertuples": lambda: list(TRIPLES.itertuples()),
    "records": TRIPLES.to_records,
    "weighted members": lambda: [dict.fromkeys(edge, 0.5) for edge in SETS],
    "NaN": lambda: PADDED,
    "NaN in lists": PADDED.tolist,
    "numpy.matrix": lambda: np.matrix(PADDED),
    "masked": lambda: np.ma.masked_equal([[1, 2, 3], [3, 4, 0], [1, 4, 0]], 0),
    "frame": lambda: pd.DataFrame(map(pd.Series, SETS)),
    "named frame": lambda: pd.DataFrame(PADDED, columns=["v1", "v2", "v3"]).astype("Int64"),
    "incidences": lambda: pd.DataFrame(LONG, columns=["edges", "nodes"]),
    "grouped": lambda: pd.DataFrame(LONG, columns=["a", "b"]).groupby("a")["b"].agg(list),
}


@pytest.mark.parametrize("form", HYPERGRAPHS)
def test_every_hypergraph_builder_takes_every_form(form):
    edges = HYPERGRAPHS[form]()
    assert list(build.Hypergraph(edges).edges.values()) == SETS
    assert build.hypergraph_coloring(edges) == build.hypergraph_coloring(SETS)
    assert build.hypergraph_discrepancy(edges, 1) == build.hypergraph_discrepancy(SETS, 1)


INCIDENCE = nx.incidence_matrix(GRAPH).toarray().astype(int)


@pytest.mark.parametrize(
    "form",
    [
        np.array,
        np.matrix,
        np.ma.array,
        np.bool_,
        np.ndarray.tolist,
        pd.DataFrame,
        sparse.coo_matrix,
    ],
)
def test_an_incidence_matrix_is_refused_with_a_conversion_that_works(form):
    M = form(INCIDENCE)
    for builder in (build.hypergraph_coloring, BUILDERS[0]):
        with pytest.raises(lll.InputError, match=r"sparse.lil_array\(M\).T.rows"):
            builder(M)
        assert builder(sparse.lil_array(M).T.rows) == builder(PAIRS)


@pytest.mark.parametrize(
    ("given", "as_graph", "as_hypergraph"),
    [
        (pd.DataFrame({"a": [1], "b": [2], "c": [3]}), "select the two", "to_numpy"),
        (pd.DataFrame({"a": [1, 1, 0], "b": [0, 1, 1]}), "incidence matrix", "is a matrix"),
        ({"source": [1, 2], "target": [2, 3]}, "pandas.DataFrame", "pandas.DataFrame"),
        (np.array([[1, 2, 0.5], [2, 3, 1], [3, 4, 1]]), "weights", "looks like a weight"),
        (np.array([[1, 2, -1], [2, 3, 4], [1, 4, -1]]), "pair", "masked_equal"),
        (np.array([(1, 2, 0.5)], "i4,i4,f8"), "fields", "fields"),
        (UNTOLD.to_dict("records"), "for r in records", "for r in records"),
        (list(UNTOLD.itertuples()), "index=False", "index=False"),
        (UNTOLD.to_records(), "index=False", "index=False"),
        (EDGE_LIST.to_dict("index"), "table.values", "table.values"),
        (EDGE_LIST.T, r"frame\.T", r"frame\.T"),
        (EDGE_LIST[:2].T, r"frame\.T", r"frame\.T"),
        (["1 2", "2 3"], "split it", "split it"),
        (GRAPH.degree, "G.edges", "G.edges"),
        (GRAPH.nodes, "G.edges", "G.edges"),
        (Path("f.txt"), "read_graph", "read_hypergraph"),
        (io.StringIO("ab\n"), "read_graph", "read_hypergraph"),
        ([(1, np.nan)], "edge 0 must be a pair", None),
        (np.array(PAIRS).T, r"edges\.T", None),
        (pd.Series(nx.to_dict_of_lists(nx.cycle_graph(4))), "to_dict", None),
        (DENSE, None, r"networkx.Graph\(M\).edges"),
    ],
)
def test_what_would_iterate_as_something_else(given, as_graph, as_hypergraph):
    for builder, message in ((BUILDERS[0], as_graph), (build.Hypergraph, as_hypergraph)):
        if message:
            with pytest.raises(lll.InputError, match=message):
                builder(given)


@pytest.mark.parametrize("form", [np.array, np.float64, np.ndarray.tolist, pd.DataFrame])
@pytest.mark.parametrize("graph", [GRAPH, nx.complete_graph(3), nx.path_graph(9)])
def test_a_laplacian_is_refused_with_a_conversion_that_works(form, graph):
    laplacian = nx.laplacian_matrix(graph)
    M = laplacian.toarray()
    for builder in (build.hypergraph_coloring, BUILDERS[0]):
        with pytest.raises(lll.InputError, match=r"Graph\(M < 0\).edges"):
            builder(form(M))
        assert builder(nx.Graph(M < 0).edges) == builder(graph.edges)
    with pytest.raises(lll.InputError, match="Laplacian"):
        BUILDERS[0](laplacian)


def test_colours_stay_uniform():
    assert build.graph_coloring(GRAPH, {"r": 0, "g": 1}) == build.graph_coloring(GRAPH, "rg")


def models(instance, names):
    """The solutions, by brute force, as values of these variables."""
    assignments = (
        dict(zip(instance.variables, values, strict=True))
        for values in product((False, True), repeat=len(instance.variables))
    )
    return {tuple(a[name] for name in names) for a in assignments if not instance.violated(a)}


@pytest.mark.parametrize(
    ("make", "holds"),
    [
        (lambda x, y: x & ~x, lambda x, y: False),
        (lambda x, y: ~x, lambda x, y: not x),
        (lambda x, y: (x | y) & ~(x & y), lambda x, y: x != y),
        (lambda x, y: (x >> y) @ x, lambda x, y: x and y),
        (lambda x, y: x & pysat.PYSAT_FALSE, lambda x, y: False),
    ],
)
def test_a_pysat_formula_goes_in_whole(make, holds):
    pysat.Formula.cleanup()
    formula = make(pysat.Atom(1), pysat.Atom(2))
    n = max(2, len(build.cnf(formula).variables))
    wanted = {values for values in product((False, True), repeat=2) if holds(*values)}
    assert models(build.cnf(formula, n), (1, 2)) == wanted


def test_other_kinds_of_clauses():
    clauses = [[1, -2, 3], [2, 4]]

    class LikeCNFgen(list):
        def clauses(self):
            return iter(self)

        def number_of_variables(self):
            return 6

    assert build.cnf(LikeCNFgen(clauses)) == build.cnf(clauses, 6)
    padded = np.ma.masked_equal([[1, -2, 3], [2, 4, 0]], 0)
    for form in (pysat.CNF(from_clauses=clauses), pd.DataFrame(map(pd.Series, clauses)), padded):
        assert build.cnf(form) == build.cnf(clauses)
    assert build.cnf(np.matrix([[1, -2]])) == build.cnf([[1, -2]])


def test_a_mapping_is_not_its_keys():
    with pytest.raises(lll.InputError, match=r"\.values\(\)"):
        build.cnf({(1, 2): [3, -4]})
    with pytest.raises(lll.InputError, match="clause 0 is a mapping"):
        build.cnf([{1: True, 2: False}])
    assert build.cnf(dict.fromkeys([(1, -2)])) == build.cnf([[1, -2]])


@pytest.mark.parametrize("form", [list, np.array, np.float64, pd.DataFrame])
def test_a_matrix_of_signs_is_no_formula(form):
    signs = [[1, -1, 1], [-1, -1, 1]]
    for matrix in (signs, [[1, 0, -1], [0, 1, 1]]):
        with pytest.raises(lll.InputError, match="signs"):
            build.cnf(form(matrix))
    assert build.cnf(form(signs), n_variables=1).probability(0) == 0
    assert build.cnf(form([[1, -1]])).probability(0) == 0
    assert build.cnf(form([[1, 1, 1], [-1, -1, -1]])) == build.cnf([[1], [-1]])


def test_no_library_is_loaded_to_recognise_its_objects():
    script = (
        "import sys, lllkit as lll; lll.build.graph_coloring(['ab'], 2); lll.build.cnf([[1]]); "
        "lll.build.Hypergraph(['abc']); lll.Variable('x', {0: 1}); lll.read_graphs; "
        "assert not {'pandas', 'pysat', 'scipy', 'networkx'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
