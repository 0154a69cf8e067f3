"""A user's own events are drawn on the user's graph, at the user's places."""

import math
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import lllkit as lll
from lllkit.display.colors import ALERT
from tests.display.looking import NASTY, page_data, pictures, texts

PAINTS = ["gold", "teal", "navy"]
house = nx.house_graph()
POS = {0: (0, 0), 1: (2, 0), 2: (0, 2), 3: (2, 2), 4: np.array([1, 3])}


def at(assignment, values, events=()):
    """A run of no steps that stands at this assignment. Each event says that two values agree."""
    x = {name: lll.Variable(name, values) for name in assignment}
    clashes = [lll.Event.all_equal(pair, [x[name] for name in pair]) for pair in events]
    instance = lll.Instance(clashes, x.values())
    table = {name: [value] for name, value in assignment.items()}
    return lll.replay(instance, lll.Source(instance, table=table), [])


def drawn(run, **options):
    return lll.plot.assignment(run, ax=Figure().subplots(), **options)


def places(ax):
    return {int(t.get_text()): t.get_position() for t in ax.texts if t.get_text().isdigit()}


def edges_in(ax, color):
    vertex = {place: name for name, place in places(ax).items()}
    paths = (line.get_xydata() for line in ax.lines if to_hex(line.get_color()) == to_hex(color))
    return {frozenset(vertex[tuple(path[i])] for i in (0, -1)) for path in paths}


def test_variables_on_vertices_at_given_places():
    colors = dict(enumerate(["gold", "gold", "teal", "navy", "teal"]))
    ax = drawn(at(colors, PAINTS, house.edges), graph=house, pos=POS)
    assert edges_in(ax, ALERT) == {frozenset((0, 1)), frozenset((2, 4))}
    found = places(ax)
    unit = (found[1][0] - found[0][0]) / 2
    for v, (x, y) in POS.items():  # the axes run downward
        assert np.subtract(found[v], found[0]) == pytest.approx((unit * x, -unit * y), abs=1.5)


@pytest.mark.parametrize("spelled", [tuple, frozenset, lambda edge: edge[::-1]])
def test_variables_on_edges(spelled):
    colors = {spelled(edge): PAINTS[sum(edge) % 3] for edge in house.edges}
    touching = [(a, b) for a, b in combinations(colors, 2) if set(a) & set(b)]
    ax = drawn(at(colors, PAINTS, touching), graph=list(house.edges))
    for paint in PAINTS:
        assert edges_in(ax, paint) == {frozenset(e) for e in colors if colors[e] == paint}
    bad = {frozenset(e) for pair in touching for e in pair if colors[pair[0]] == colors[pair[1]]}
    assert edges_in(ax, ALERT) == bad != set()


def test_a_total_colouring_and_vertices_with_no_variable():
    ax = drawn(at({0: "gold", (1, 0): "teal", (3, 4): "navy"}, PAINTS), graph=house)
    assert len(places(ax)) == 5 and edges_in(ax, "navy") == {frozenset((3, 4))}


@pytest.mark.parametrize(
    ("graph", "names"),
    [
        (nx.DiGraph([(0, 1), (1, 0)]), [(1, 0), (0, 1)]),
        (nx.MultiGraph([(0, 1), (0, 1)]), [(0, 1, 0), (1, 0, 1)]),
    ],
)
def test_parallel_edges_keep_their_own_variables(graph, names):
    ax = drawn(at(dict(zip(names, PAINTS, strict=False)), PAINTS), graph=graph)
    assert len({line.get_color() for line in ax.lines}) == 2
    assert len({line.get_xydata().tobytes() for line in ax.lines}) == 2


@pytest.mark.parametrize(
    "instance",
    [
        lll.build.graph_coloring(house, PAINTS),
        lll.build.sink_free_orientation(house),
        lll.build.ramsey_coloring(5, 3, PAINTS),
    ],
)
def test_a_builder_needs_only_the_places(instance):
    found = places(drawn(lll.solve(instance, seed=1), pos=POS))
    assert found[0][0] == found[2][0] < found[4][0] < found[1][0] and found[4][1] < found[2][1]


@pytest.mark.parametrize("point", [(0, 0), (1e308, -1e308), (1e-320, 0)])
def test_odd_places(point):
    pos = {v: point if v % 2 else (-point[0], 0) for v in house}
    ax = drawn(at(dict.fromkeys(house, "gold"), PAINTS), graph=house, pos=pos)
    assert len(places(ax)) == 5 and np.ptp(ax.get_xlim()) < 600


def test_of_a_large_graph_it_shows_the_step():
    graph = nx.cycle_graph(3000)
    run = at(
        {v: v % 2 if v < 2000 else (v + 1) % 2 for v in range(1, 2900)}, (0, 1), [(1999, 2000)]
    )
    ax = drawn(run, graph=graph, pos={v: (v % 50, v // 50) for v in graph})
    assert "40 of 3,000 vertices" in [text.get_text() for text in ax.texts]
    assert ALERT in [line.get_color() for line in ax.lines]


def test_the_explorer_and_its_page(tmp_path):
    explorer = lll.explore(at({NASTY: "gold", "b": "gold"}, PAINTS), graph=[(NASTY, "b")])
    assert "b" in texts(pictures(explorer.view.value)["the coloured graph"])
    explorer.to_html(tmp_path / "run.html")
    assert any("the coloured graph" in tag for tag in page_data(tmp_path / "run.html")["tags"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"graph": nx.path_graph(4)}, "variable 4 is neither a vertex nor an edge"),
        ({"pos": POS}, "give that graph too"),
        ({"graph": house, "pos": {0: (0, 0)}}, "no point for vertex 1"),
        ({"graph": house, "pos": [(0, 0)] * 5}, "pos must map"),
        *(
            ({"graph": house, "pos": POS | {3: bad}}, "vertex 3 two finite numbers")
            for bad in (None, (1, 2, 3), (0, math.nan), "12", (10**400, 0))
        ),
    ],
)
@pytest.mark.parametrize("draw", [drawn, lll.explore])
def test_what_does_not_fit_is_named(draw, options, message):
    with pytest.raises(lll.InputError, match=message):
        draw(at(dict.fromkeys(house, "gold"), PAINTS), **options)


def test_only_a_run_has_an_assignment_to_draw():
    with pytest.raises(lll.InputError, match="go with a run"):
        lll.explore(lll.build.graph_coloring(house, 3), graph=house)
