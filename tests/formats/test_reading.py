import bz2
import contextlib
import gzip
import io
import json
import lzma
import warnings
from itertools import product

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lllkit as lll
from lllkit.formats import tokens
from lllkit.formats.catalog import FORMATS
from tests.spaces import instances

HIF = {"nodes": [{"node": "lone"}], "incidences": [{"edge": "e", "node": n} for n in (7, "7", "é")]}
EDGES = [(1, 2, 3), (3, 4), (1, 2, 3)]
PATH = [(1, 2), (2, 3)]
NAMED = nx.Graph({"ann": ["José"], "José": ["cy"], "lone": []})
LINKED = {"nodes": [{"id": v} for v in (1, 2, 3)], "links": [{"source": 1, "target": 2}]}
SAMPLES = {
    "cnf": ("c café\np cnf 4 2\n1 -2 0\n2 3 0\n", [(1, 2), (2, 3)], 4),
    "dimacs-graph": ("c path\np edge 4 3\ne 1 2\ne 3 2\ne 2 1\n", [(1, 2), (3, 2)], 4),
    "hmetis": ("% nets\n3 5\n1 2 3 3\n3 4\n1 2 3\n", EDGES, 5),
    "pace": ("c sets\np hs 5 3\n1 2 3\n3 4\n1 2 3\n", EDGES, 5),
    "hif": (json.dumps(HIF, indent=1, ensure_ascii=False), [(7, "7", "é")], 4),
    "edges": ("source,target\nann,José\nJosé,cy\ncy,José\n", [("ann", "José"), ("José", "cy")], 3),
    "metis": ("% path\n4 2\n2\n1 3\n2\n\n", PATH, 4),
    "graph6": ("Cg\n", [(0, 1), (1, 2)], 4),
    "sparse6": (
        nx.to_sparse6_bytes(nx.from_graph6_bytes(b"Cg"), header=False).decode(),
        [(0, 1), (1, 2)],
        4,
    ),
    "graphml": ("\n".join(nx.generate_graphml(NAMED)), list(NAMED.edges), 4),
    "gml": ("\n".join(nx.generate_gml(NAMED)), list(NAMED.edges), 4),
    "pajek": ("\n".join(nx.generate_pajek(NAMED)), list(NAMED.edges), 4),
    "node-link": (json.dumps(LINKED, indent=1), [(1, 2)], 3),
    "konect": ("% sym positive\n% 2 3 3\n1 2 5\n2 3 5\n", PATH, 3),
    "adjlist": ("# adjacency list\n2 1 3\n4\n", [(2, 1), (2, 3)], 4),
    "multiline-adjlist": ("# adjacency list\n1 1\n2 {}\n2 1\n3 {}\n4 0\n", PATH, 4),
    "incidences": ("edge,node\nx,1\nx,2\ny,2\ny,3\n", PATH, 3),
    "adjacency-matrix": (",1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n", PATH, 3),
    "matrix-market": (
        "%%MatrixMarket matrix coordinate real symmetric\n4 4 2\n2 1 1\n3 2 .5\n",
        PATH,
        4,
    ),
}
SAVED_AS = {
    "plain": str.encode,
    **{
        name: lambda s, name=name: s.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    },
    "crlf": lambda s: s.replace("\n", " \r\n\r\n").encode(),
    "cr": lambda s: s.replace("\n", "\r").rstrip().encode(),
    "fenced": lambda s: f"```text\n{s}\n```\n".encode(),
    "coloured": lambda s: f"\x1b[32m{s}\x1b[0m".encode(),
    "gzip": lambda s: gzip.compress(s.encode()),
    "bzip2": lambda s: bz2.compress(s.encode("utf-16")),
    "xz in two streams": lambda s: lzma.compress(s[:9].encode()) + lzma.compress(s[9:].encode()),
}


def read(content, name="input", reader=lll.read, **options):
    stream = io.BytesIO(content.encode() if isinstance(content, str) else content)
    stream.name = name
    return reader(stream, **options)


def scopes(instance):
    return [instance.vbl(event) for event in instance.events]


@pytest.mark.filterwarnings("ignore:.*cp1252")
@pytest.mark.parametrize(("format", "way"), list(product(SAMPLES, SAVED_AS)))
def test_each_format_however_it_was_saved(format, way):
    text, expected, n = SAMPLES[format]
    instance = read(SAVED_AS[way](text))
    assert (scopes(instance), len(instance.variables)) == (expected, n)
    assert instance == read(text, format=format)


@pytest.mark.parametrize("format", SAMPLES)
def test_the_limits_hold_for_each_format(format):
    for limit in ("max_bytes", "max_size"):
        with pytest.raises(lll.TooLarge, match=limit):
            read(
                SAMPLES[format][0],
                reader=lll.read_graph if format != "cnf" else lll.read,
                **{limit: 2},
            )


def test_paths_and_text_streams(tmp_path):
    text = SAMPLES["cnf"][0]
    (tmp_path / "not really.gz").write_text(text, encoding="utf-8")
    assert lll.read(tmp_path / "not really.gz") == lll.read(io.StringIO(text))
    with pytest.raises(FileNotFoundError, match="absent: there is no such file"):
        lll.read(tmp_path / "absent")
    with pytest.raises(lll.InputError, match="cannot be read"):
        lll.read(tmp_path)


@pytest.mark.parametrize(
    ("text", "expected", "warning"),
    [
        ("p cnf 3 2\n1\n2 c note\n0 -3 0c end\n%\n0\n", [(1, 2), (3,)], None),
        ("1 2 0\n-1 3 0\n", [(1, 2), (1, 3)], None),
        ("p cnf 2 1\n1 2 0\n0\n", [(1, 2)], "lone 0"),
        ("p cnf 2 1\n1 2", [(1, 2)], "line 2: the last clause has no closing 0"),
        ("My formula\np cnf 2 1\n1 2 0\n", [(1, 2)], "line 1.*title"),
        ("p edge 3 1\nn 1 9\ne 1 2\ne 2 1\n", [(1, 2)], None),
        ("2 3 11\n9 1 2\n9 2 3\n5\n5\n5\n", [(1, 2), (2, 3)], None),
        ("sep=;\n\n;;\na;b;c\n;;\nc;d;\n", [("a", "b", "c"), ("c", "d")], None),
        ('"a,b",c\nc,d\n', [("a,b", "c"), ("c", "d")], None),
        ("# note\nc d {}\nd e {'w': 1}\n", [("c", "d"), ("d", "e")], None),
        ("left\tright\n1\t2\n2.0\t3\n", [(1, 2), (2, 3)], None),
        ("node1,node2\nnode3,node4\n", [("node1", "node2"), ("node3", "node4")], None),
        ("v1,v2,v3\nx,y,z\n", [("x", "y", "z")], None),
        (",source,target\n0,a,b\n1,b,c\n", [("a", "b"), ("b", "c")], None),
        ("Friends,,\nfrom,to,since\na,b,1999\n", [("a", "b")], "title|since"),
        (
            "who,whom\nann,bo\nbo,cy\n",
            [("who", "whom"), ("ann", "bo"), ("bo", "cy")],
            "may be a header",
        ),
        ("1,2\n2,NaN\n", [("1", "2"), ("2", "NaN")], "line 2: 'NaN' is not a plain integer"),
        ("ann,bo\nAnn,bo\n", [("ann", "bo"), ("Ann", "bo")], "look alike"),
        ("Tom,Ann\nTom,Cy\n", [("Tom", "Ann"), ("Tom", "Cy")], None),
        ("Start,Home\nA,B\n", [("Start", "Home"), ("A", "B")], None),
        (",0,1\n0,5,6\n1,6,7\n", [(5, 6), (6, 7)], None),
        ("a\tb\t{}\nb\tc\t{'w': 1}\n", [("a", "b"), ("b", "c")], None),
        ("(1, 2),\n{2, 3}\n", [(1, 2), (2, 3)], None),
        ("7 8;\n8 9\t\n", [(7, 8), (8, 9)], None),
        ("a -- b # first\nb -- c\n", [("a", "b"), ("b", "c")], None),
        ("id1,id2,score\n1,2,5\n", [(1, 2)], "score"),
        ("u,v,w\n1,2,5\n", [(1, 2, 5)], "'w' is read as vertices"),
        ("source,target\nsource,sink\n", [("source", "sink")], "taken as a header"),
        ("7 8 1\n1 2 2\n", [(7, 8, 1), (1, 2)], "line 2: a vertex is repeated"),
        (b"caf\xe9,b\nb,c\n", [("café", "b"), ("b", "c")], "cp1252"),
        (b"c caf\xe9\x81\np cnf 1 1\n1 0\n", [(1,)], None),
    ],
)
def test_habits_of_real_files(text, expected, warning):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.warns(UserWarning, match=warning) if warning else contextlib.nullcontext():
            assert scopes(read(text)) == expected


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("f", "p cnf 3 4\n1 2 0\n", "f, line 1: the header says 4 clauses, but there are 1"),
        ("f", "p cnf 3 4\n1 2 0\n3", "line 3.*number 2 where the header says 4"),
        ("f", "p cnf 2 2\n1 0\n\n-3 0\n", "line 4: literal -3 is past"),
        ("f", "p cnf 2 1\n1 2.5 0\n", "line 2.*'2.5'"),
        ("f", "p cnf 2 1\n1 99999999999 0\n", "too large"),
        ("f", "p cnf 2 1\nx1 2 0\n", "line 2.*XOR"),
        ("f", "p cnf 2 1\n1 0\n%\n2 0\n", "line 3.*more follows"),
        ("f", "p cnf 2\n", "two counts"),
        ("f", "p;cnf;2;1\n1;2;0\n", "only spaces"),
        ("f", "p wcnf 1 1 9\n3 1 0\n", "weighted CNF"),
        ("f", "p cnf 99999999999999 1\n1 0\n", "line 1.*size limit"),
        ("f", "p edge 3 2\ne 1 2\n", "says 2 edges"),
        ("f", "p edge 3 1\ne 1 2 3\n", "line 2: expected an edge"),
        ("f", "p hs 2 1\n1 3\n", "line 2: vertex 3 is past"),
        ("f.hgr", "1 2\n0 1\n", "hMETIS vertices start at 1"),
        ("f.hgr", "1 2 10\n1 2\n5\n", "2 lines of one vertex weight"),
        ("f", "3 5\n1 2 3\n3 4\n", "says 3 edges.*format='edges'"),
        ("f", "2 3\n1 2\n2 3\n", "may be hMETIS"),
        ("f", "1 0\n2 0\n", "may be clauses"),
        ("f", '{"incidences": [{"edge": 1}]}', r'incidences\[0\] lacks the key "node"'),
        ("f", '{"incidences": [\n{', "line 2: it is not valid JSON"),
        ("f", "[" * 5000, "nested over"),
        ("f", "a b 0.5\nb c 2\n", "looks like a weight"),
        ("f", "id,source\n1,a\n2,b\n", "whole edge"),
        ("f", 'a,b\n"c,d\ne,f\n', "line 2: a quotation mark"),
        ("f", "", "no edges"),
        ("f", "3 4\n1 2 3\n2 3 4\n1 4 5\n", "vertex out of range"),
        ("f", "%%MatrixMarket matrix\n2 2 1\n2 1\n", "Matrix Market"),
        ("f", "<!DOCTYPE html>\n<p>not found", "HTML"),
        ("f", "0,1,1\n1,0,0\n1,0,0\n", "adjacency matrix"),
        ("f", "[0, 0] [0, 1]\n", "split in two"),
        ("f", "1-2\n2-3\n", "no row has two vertices"),
        ("f", bz2.compress(b"1 2\n") + bz2.compress(b"2 3\n")[1:], "damaged"),
        ("f", b"\x01\x02\x00\x00\x00", "not a text file|not utf"),
        ("f", b"PK\x03\x04", "zip archive"),
        (
            "f.gz",
            gzip.compress(b"p cnf 1 1\n1 0\n", mtime=0)[:-6],
            "f.gz: the .gz archive is damaged",
        ),
        ("f.xz", lzma.compress(b"p cnf 1 1\n1 0\n")[:-20], "damaged"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_faults_name_cause_and_place(name, content, message):
    with pytest.raises(lll.LLLError, match=message):
        read(content, name)


def test_options():
    with pytest.warns(UserWarning, match="header"):
        assert scopes(read("p cnf 1 5\n1 2 0\n", lenient=True)) == [(1, 2)]
    assert scopes(read("я,ты\n".encode("koi8-r"), encoding="koi8-r")) == [("я", "ты")]
    assert len(read("source,target\na,b\n", header=False).events) == 2
    assert len(read("a,b\nb,c\n", header=True).events) == 1
    path = read("a b\nb c\nc d\n")
    assert len(path.variable("a").values) == 9 and lll.certify(path, "symmetric")
    assert read("a b\n", colors=3).variable("a").values == (0, 1, 2)
    with pytest.raises(lll.TooLarge, match="max_bytes"):
        read(gzip.compress(b" " * 10**6), max_bytes=10**5)


def test_the_structure_itself():
    graph = read(SAMPLES["dimacs-graph"][0], reader=lll.read_graph)
    assert nx.utils.graphs_equal(graph, nx.Graph({1: [2], 2: [3], 4: []}))
    hypergraph = read(SAMPLES["pace"][0], reader=lll.read_hypergraph)
    assert len(lll.build.hypergraph_discrepancy(hypergraph, 1).variables) == 5
    with pytest.raises(lll.InputError, match="not a pair"):
        read(SAMPLES["pace"][0], reader=lll.read_graph)


def test_the_compiled_tokeniser_in_many_parts(tmp_path, monkeypatch):
    formula = lll.build.random_ksat(900, 3000, seed=1)
    lll.write_cnf(formula, tmp_path / "f.cnf")
    monkeypatch.setattr("lllkit.support.compiling.jit._PART", 7)
    monkeypatch.setattr(tokens._scan, "suited_to", lambda work: tokens._scan.compiled)
    assert lll.read(tmp_path / "f.cnf") == formula
    with pytest.raises(lll.InputError, match="line 3002"):
        read((tmp_path / "f.cnf").read_text() + "oops\n1 0\n")


@given(st.lists(st.lists(st.integers(-5, 5).filter(bool), max_size=4), max_size=6), st.data())
def test_formulas_round_trip(tmp_path_factory, clauses, data):
    path = tmp_path_factory.getbasetemp() / data.draw(
        st.sampled_from(["f", "f.gz", "f.xz", "f.bz2"])
    )
    lll.write_cnf(lll.build.cnf(clauses, 5), path)
    assert lll.read(path) == lll.build.cnf(clauses, 5)


@given(
    st.lists(
        st.lists(st.integers(1, 6), min_size=1, max_size=4, unique=True), min_size=1, max_size=6
    )
)
def test_hypergraphs_round_trip(edges):
    rows = "".join(" ".join(map(str, edge)) + "\n" for edge in edges)
    pairs = [{"edge": e, "node": v} for e, edge in enumerate(edges) for v in edge]
    files = {"a.hgr": f"{len(edges)} 6\n{rows}", "b.hgr": f"p hs 6 {len(edges)}\n{rows}"}
    files |= {"c.csv": rows.replace(" ", ","), "d": json.dumps({"incidences": pairs})}
    for name, text in files.items():
        with warnings.catch_warnings(action="ignore"):
            hypergraph = read(text, name, lll.read_hypergraph)
        assert list(hypergraph.edges.values()) == list(map(tuple, edges))


@settings(max_examples=40)
@given(instances(max_variables=3))
def test_any_finite_instance_as_cnf(tmp_path_factory, instance):
    path = tmp_path_factory.getbasetemp() / "any.cnf"
    literals, formula = lll.write_cnf(instance, path), lll.read(path)
    for values in product(*(instance.variable(name).values for name in instance.variables)):
        assignment = dict(zip(instance.variables, values, strict=True))
        true = {literals[name][value] for name, value in assignment.items()}
        model = {v: v in true for v in formula.variables}
        assert bool(formula.violated(model)) == bool(instance.violated(assignment))
    solvable = lll.exact.success_probability(instance) > 0
    assert solvable == (lll.exact.success_probability(formula) > 0)


@st.composite
def mangled(draw):
    data = bytearray(
        draw(st.just(str.encode) | st.sampled_from(list(SAVED_AS.values())))(
            SAMPLES[draw(st.sampled_from(list(SAMPLES)))][0]
        )
    )
    pieces = st.binary(max_size=3) | st.text('0-1 9\n,;"pe%#{[\t(<*:~]', max_size=5).map(str.encode)
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(data)))
        data[at : at + draw(st.integers(0, 8))] = draw(pieces)
    return bytes(data)


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=settings().max_examples * 15)
@given(mangled() | st.binary(), st.none() | st.sampled_from(FORMATS), st.booleans())
def test_any_bytes_give_an_instance_or_an_error(data, format, lenient):
    try:
        instance = read(data, format=format, lenient=lenient, max_size=10**5)
    except lll.LLLError as error:
        assert str(error)
    else:
        assert instance._family.var.max(initial=-1) < len(instance.variables)


@pytest.mark.parametrize("reader", [lll.read, lll.read_graph, lll.read_hypergraph])
@pytest.mark.parametrize(
    "content", [b"caf\xe9,b\nb,c\n", b"p edge 2 9\ne 1 2\n", b"from,to,weight\na,b,1\n"]
)
def test_warnings_point_at_the_call(reader, content):
    def call():
        reader(io.BytesIO(content), lenient=True)

    with pytest.warns(UserWarning) as caught:
        call()
    places = {(warning.filename, warning.lineno) for warning in caught}
    assert places == {(__file__, call.__code__.co_firstlineno + 1)}
