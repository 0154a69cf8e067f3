"""NetworkX, SciPy, NumPy and pandas write drawn graphs; we give back that graph, or refuse."""

import io
import json
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st

import lllkit as lll

LABELS = {
    "ints": lambda i: i,
    "scattered": lambda i: 7 * i + 10,
    "words": lambda i: ["ann", "bo", "cy", "dée", "eve", "flo", "gus", "hal"][i],
    "tuples": lambda i: (i // 2, i % 2),
}


@st.composite
def graphs(draw):
    n = draw(st.integers(3, 8))
    graph = nx.gnm_random_graph(n, draw(st.integers(2, 2 * n)), seed=draw(st.integers(0, 999)))
    for i, (_, _, data) in enumerate(graph.edges(data=True)):
        data["weight"] = 1.5 + i
    return graph


def by(write, **options):
    def content(graph):
        stream = io.BytesIO()
        write(graph, stream, **options)
        return stream.getvalue()

    return content


def adjacency(graph, **options):
    return nx.to_scipy_sparse_array(graph, **options)


def market(matrix, **options):
    return by(lambda graph, stream: scipy.io.mmwrite(stream, matrix(graph), **options))


def savetxt(array, **options):
    return by(lambda graph, stream: np.savetxt(stream, array(graph), **options))


def metis(graph, code=0):
    number = {v: i for i, v in enumerate(graph, 1)}
    lead, weight = " 9" * (code // 100 + code // 10 % 10), " 4" * (code % 10)
    rows = [lead + "".join(f" {number[w]}{weight}" for w in graph[v]) for v in graph]
    return "\n".join([f"{len(graph)} {len(graph.edges)} {code or ''}", *rows, ""])


def pairs(graph):
    return nx.to_pandas_edgelist(graph)[["source", "target"]]


def incidence(graph):
    return nx.incidence_matrix(graph).toarray().astype(int)


def node_link(graph, section):
    nodes, links = [{"id": v} for v in graph], [{"source": u, "target": v} for u, v in graph.edges]
    return json.dumps({"directed": False, "nodes": nodes, section: links})


ALL, FLAT, INTS = tuple(LABELS), ("ints", "scattered", "words"), ("ints", "scattered")
# How it is written, with which labels, and what the file keeps of the vertices: "all", only those
# "in edges", or only their order, numbered from 0 or from 1.
READ = {
    "graph6": (by(nx.write_graph6), ["ints"], 0),
    "bare graph6": (by(nx.write_graph6, header=False), ["ints"], 0),
    "sparse6": (by(nx.write_sparse6), ["ints"], 0),
    "bare sparse6": (by(nx.write_sparse6, header=False), ["ints"], 0),
    "graphml": (by(nx.write_graphml), ALL, "all"),
    "latin-1 graphml": (by(nx.write_graphml, encoding="iso-8859-1"), ["words"], "all"),
    "gml": (by(nx.write_gml), ALL, "all"),
    "pajek": (by(nx.write_pajek), ALL, "all"),
    "adjlist": (by(nx.write_adjlist), ALL, "all"),
    "adjlist with commas": (by(nx.write_adjlist, delimiter=","), FLAT, "all"),
    "multiline adjlist": (by(nx.write_multiline_adjlist), ALL, "all"),
    "node-link": (lambda g: node_link(g, "edges"), ALL, "all"),
    "d3": (lambda g: node_link(g, "links"), ALL, "all"),
    "edgelist": (by(nx.write_edgelist), ALL, "in edges"),
    "bare edgelist": (by(nx.write_edgelist, data=False), ALL, "in edges"),
    "edgelist with commas": (by(nx.write_edgelist, delimiter=","), ALL, "in edges"),
    "printed edges": (lambda g: "\n".join(map(str, g.edges)), [*INTS, "tuples"], "in edges"),
    "market": (market(adjacency), ["ints"], 1),
    "general market": (market(adjacency, symmetry="general"), ["ints"], 1),
    "pattern market": (market(adjacency, field="pattern"), ["ints"], 1),
    "dense market": (market(nx.to_numpy_array), ["ints"], 1),
    **{f"metis {c}": (lambda g, c=c: metis(g, c), ["ints"], 1) for c in (0, 1, 10, 11, 111)},
    "savetxt": (savetxt(lambda g: list(g.edges)), INTS, "in edges"),
    "savetxt with a header": (
        savetxt(nx.to_pandas_edgelist, header="source target weight"),
        INTS,
        "in edges",
    ),
    "frame": (lambda g: nx.to_pandas_edgelist(g).to_csv(), FLAT, "in edges"),
    "frame with spaces": (lambda g: pairs(g).to_csv(sep=" "), FLAT, "in edges"),
    "printed frame": (lambda g: pairs(g).to_string(), FLAT, "in edges"),
    "like R": (lambda g: pairs(g).to_csv(sep=" ", index_label=False, quoting=1), FLAT, "in edges"),
    "adjacency frame": (lambda g: nx.to_pandas_adjacency(g).to_csv(), FLAT, "all"),
    "boolean frame": (lambda g: (nx.to_pandas_adjacency(g) > 0).to_csv(sep="\t"), FLAT, "all"),
    "printed adjacency": (lambda g: nx.to_pandas_adjacency(g).to_string(), FLAT, "all"),
}
# These do not say enough about themselves.
READ_OR_REFUSED = {
    "weighted edgelist": (by(nx.write_weighted_edgelist), ALL, "in edges"),
    "bare adjlist": (lambda g: "\n".join(nx.generate_adjlist(g)), FLAT, "all"),
    "bare multiline": (lambda g: "\n".join(nx.generate_multiline_adjlist(g)), FLAT, "all"),
    "gexf": (by(nx.write_gexf), FLAT, "all"),
    "network text": (lambda g: "\n".join(nx.generate_network_text(g)), FLAT, "all"),
    "latex": (nx.to_latex, FLAT, "all"),
    "adjacency json": (lambda g: json.dumps(nx.adjacency_data(g)), FLAT, "all"),
    "cytoscape": (lambda g: json.dumps(nx.cytoscape_data(g)), FLAT, "all"),
    "dict of lists": (lambda g: str(nx.to_dict_of_lists(g)), FLAT, "all"),
    "list of edges": (lambda g: str(list(g.edges)), FLAT, "in edges"),
    "matrix": (savetxt(nx.to_numpy_array), ["ints"], 0),
    "0/1 matrix": (savetxt(lambda g: nx.to_numpy_array(g, weight=None), fmt="%d"), ["ints"], 0),
    "printed matrix": (lambda g: str(nx.to_numpy_array(g)), ["ints"], 0),
    "laplacian": (savetxt(lambda g: nx.laplacian_matrix(g).toarray()), ["ints"], 0),
    "incidence matrix": (savetxt(incidence, fmt="%d", delimiter=","), ["ints"], 0),
    "incidence frame": (lambda g: pd.DataFrame(incidence(g), index=list(g)).to_csv(), FLAT, "all"),
    "matrix, no index": (lambda g: nx.to_pandas_adjacency(g).to_csv(index=False), FLAT, "all"),
    "matrix, no header": (lambda g: nx.to_pandas_adjacency(g).to_csv(header=False), FLAT, "all"),
    "frame as json": (lambda g: pairs(g).to_json(), FLAT, "in edges"),
    "frame as html": (lambda g: pairs(g).to_html(), FLAT, "in edges"),
}


def stream_of(content):
    return io.BytesIO(content.encode() if isinstance(content, str) else content)


def check(way, graph, data):
    write, labels, kept = way
    graph = nx.relabel_nodes(graph, LABELS[data.draw(st.sampled_from(labels))])
    content = write(graph)
    with warnings.catch_warnings(action="ignore"):
        got = lll.read_hypergraph(stream_of(content))
    if kept == "in edges":
        graph = graph.edge_subgraph(graph.edges)
    elif kept != "all":
        graph = nx.convert_node_labels_to_integers(graph, kept)
    assert set(got.vertices) == set(graph), content
    assert sorted(map(sorted, got.edges.values())) == sorted(map(sorted, graph.edges)), content


@pytest.mark.parametrize("way", READ)
@settings(max_examples=settings().max_examples // 7)
@given(graphs(), st.data())
def test_what_says_what_it_is_comes_back(way, graph, data):
    check(READ[way], graph, data)


@pytest.mark.parametrize("way", READ_OR_REFUSED)
@settings(max_examples=settings().max_examples // 7)
@given(graphs(), st.data())
def test_the_rest_never_becomes_another_graph(way, graph, data):
    try:
        check(READ_OR_REFUSED[way], graph, data)
    except lll.InputError as error:
        assert "the input" in str(error)


@settings(max_examples=settings().max_examples // 7)
@given(graphs())
def test_a_matrix_is_read_once_its_kind_is_given(graph):
    files = [
        ("adjacency-matrix", savetxt(nx.to_numpy_array), 0),
        (
            "adjacency-matrix",
            market(lambda g: adjacency(nx.DiGraph(list(g.edges)), nodelist=None)),
            None,
        ),
        ("incidence-matrix", savetxt(incidence, fmt="%d"), 0),
        ("incidence-matrix", market(nx.incidence_matrix), 1),
    ]
    for format, write, first in files:
        got = lll.read_graph(stream_of(write(graph)), format)
        if first is None:
            assert nx.is_isomorphic(got, nx.Graph(list(graph.edges)))
        else:
            wanted = nx.convert_node_labels_to_integers(graph, first)
            assert list(got) == list(wanted) and nx.utils.edges_equal(got.edges, wanted.edges)


@pytest.mark.parametrize("encode", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
def test_many_graphs_in_one_file(encode):
    # With 28, 33 and 60 vertices a line begins with [, ` and {. From 63 on, the count is longer.
    many = [nx.gnp_random_graph(n, 0.3, seed=n) for n in (0, 1, 2, 4, 8, 16, 28, 33, 60, 63, 70)]
    lines = [encode(graph, header=False) for graph in many]
    for graph, got, line in zip(
        many, lll.read_graphs(stream_of(b"".join(lines))), lines, strict=True
    ):
        assert nx.utils.graphs_equal(got, graph)
        size = len(graph) + 3 * len(graph.edges)
        assert nx.utils.graphs_equal(lll.read_graph(stream_of(line), max_size=size), graph)
    with pytest.raises(lll.InputError, match="read_graphs"):
        lll.read(stream_of(b"".join(lines)))


def test_a_frame_whose_rows_are_not_its_edges_is_refused():
    graph = nx.cycle_graph(4)
    with pytest.raises(lll.InputError, match="transpose"):
        lll.read(io.StringIO(nx.to_pandas_edgelist(nx.star_graph(3)).T.to_csv()))
    with pytest.raises(lll.InputError, match="stacked"):
        lll.read(io.StringIO(nx.to_pandas_adjacency(graph, dtype=int).stack().to_csv()))


def test_row_numbers_with_no_header_are_reported():
    written = nx.to_pandas_edgelist(nx.cycle_graph(range(10, 15))).to_csv(header=False)
    with pytest.warns(UserWarning, match="counts the rows"):
        lll.read(io.StringIO(written))
    with pytest.warns(UserWarning, match="ignored"):
        assert len(lll.read_graph(io.StringIO(f"index,source,target\n{written}")).edges) == 5


def test_a_round_number_from_r_is_the_same_vertex():
    graph = lll.read_graph(io.StringIO("from,to\n1e+05,7\n8,100000\n"))
    assert set(graph) == {7, 8, 100_000}
