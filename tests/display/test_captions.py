"""What the caption of an assignment says, and when it suggests ``graph=``."""

from itertools import combinations, product

import networkx as nx
import pytest
from matplotlib.figure import Figure

import lllkit as lll
from tests.display.looking import html_of, pictures, texts

GRID, PETERSEN = nx.grid_2d_graph(8, 8), nx.petersen_graph()


def start(names, events=()):
    """A run of no steps in which all is red. Each event says that its variables agree."""
    x = {name: lll.Variable(name, ["red", "green", "blue"]) for name in names}
    bad = [lll.Event.all_equal(e, [x[v] for v in used]) for e, used in dict(events).items()]
    instance = lll.Instance(bad, x.values())
    return lll.replay(instance, lll.Source(instance, table={v: ["red"] for v in x}), [])


def said(run, **options):
    return [t.get_text() for t in lll.plot.assignment(run, ax=Figure().subplots(), **options).texts]


def hinted(lines):
    return any("graph=" in line for line in lines)


ON_GRAPHS = {
    "edges": (GRID, GRID.edges, {}),
    "edges as sets": (PETERSEN, list(map(frozenset, PETERSEN.edges)), {}),
    "vertices and edges": (PETERSEN, [*PETERSEN, *PETERSEN.edges], {}),
    "events on edges": (PETERSEN, PETERSEN, enumerate(PETERSEN.edges)),
    "events on neighbourhoods": (PETERSEN, PETERSEN, {v: [v, *PETERSEN[v]] for v in PETERSEN}),
}
ELSEWHERE = {
    "beads": start(range(80), {i: range(i, i + 8) for i in range(73)}),
    "a necklace": start(range(9), {i: [i, (i + 1) % 9, (i + 2) % 9] for i in range(9)}),
    "triples": start("abcdefg", enumerate(combinations("abcdefg", 3))),
    "few variables": start("xyz", {"A": "xy", "B": "yz"}),
    "no events": start(range(9)),
    "an array": start(product(range(3), range(4))),
    "tagged names": start([*product("x", range(4)), *product("y", range(5))]),
    "a builder's graph": lll.solve(lll.build.graph_coloring(PETERSEN, 13), seed=1),
    "a formula": lll.solve(lll.build.cnf([[i, i + 1] for i in range(1, 9)]), seed=1),
}


@pytest.mark.parametrize("case", ON_GRAPHS)
def test_a_graph_is_suggested_until_it_is_given(case):
    graph, names, events = ON_GRAPHS[case]
    run = start(names, events)
    assert hinted(said(run)) and said(run)[-1].endswith("violated")
    assert hinted(texts(next(iter(pictures(html_of(run)).values()))))
    assert not hinted(said(run, graph=graph))


@pytest.mark.parametrize("case", ELSEWHERE)
def test_no_graph_is_suggested_without_a_sign_of_one(case):
    assert not hinted(said(ELSEWHERE[case]))


def test_the_count_of_violated_events_names_no_colour():
    assert said(start("xyz", {"A": "xy"}))[-1] == "✗ 1 event is violated"
    assert said(start("xyz", {"A": "xy", "B": "yz"}))[-1] == "✗ 2 events are violated"


def test_a_strip_of_edges_uses_its_width_so_that_the_caption_is_not_shrunk():
    ax = lll.plot.assignment(start(GRID.edges), ax=Figure().subplots())
    rows = {t.get_position()[1] for t in ax.texts if t.get_text() == "red"}
    assert len(rows) <= GRID.number_of_edges() / 8
