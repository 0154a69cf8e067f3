"""Graphs and the results of searches, in the file ``version-2/graphs.lll``, which never changes."""

import json
import zipfile
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest

import lllkit as lll

FIXTURE = Path(__file__).parent / "version-2" / "graphs.lll"


def test_the_fixture_opens_whole():
    saved = lll.load(FIXTURE)
    multigraph = nx.MultiDiGraph([("a", (1, 2), "key", {"w": 0.5}), ("a", (1, 2), 0, {})], name="M")
    multigraph.nodes["a"]["p"] = Fraction(1, 3)
    assert type(saved["graph"]) is nx.MultiDiGraph
    assert nx.utils.graphs_equal(saved["graph"], multigraph)
    assert saved["search"].listed and list(saved["search"].example.edges) == [
        (0, 1),
        (0, 2),
        (1, 2),
    ]
    best = saved["maximum"]
    assert best.score == best.history[-1][1] == Fraction(best.example.number_of_edges(), 4) == 1.5


def test_a_search_among_runs_is_still_version_1(tmp_path):
    lll.save(lll.exhaust(lambda run: False, lll.build.cnf([[1]]), 1), tmp_path / "saved")
    with zipfile.ZipFile(tmp_path / "saved") as archive:
        document = json.loads(archive.read("lllkit.json"))
    assert document["version"] == 1 and "listed" not in document["object"]["search"]


@pytest.mark.parametrize(
    "change",
    [
        {"class": "read_gml"},
        {"class": "MultiGraph"},
        {"names": [0, 1]},
        {"names": [0, 1, 1]},
        {"names": [0, 1, None]},
        {"edge_attributes": []},
        {"attributes": 3},
    ],
)
def test_a_damaged_graph_is_refused(change, tmp_path):
    lll.save(nx.path_graph(3), tmp_path / "good")
    with zipfile.ZipFile(tmp_path / "good") as old, zipfile.ZipFile(tmp_path / "bad", "w") as new:
        document = json.loads(old.read("lllkit.json"))
        document["object"]["graph"] |= change
        new.writestr("lllkit.json", json.dumps(document))
        new.writestr("arrays/0", old.read("arrays/0"))
    with pytest.raises(lll.InputError, match="damaged"):
        lll.load(tmp_path / "bad")
