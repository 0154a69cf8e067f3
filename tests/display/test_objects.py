"""Each builder's object is drawn as what it is, with its violated events in red."""

import io
import math
import pickle
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import lllkit as lll
from lllkit.display.colors import ALERT, VALUE_COLORS
from lllkit.display.objects import draw_object
from lllkit.display.objects.scene import Scene
from lllkit.display.picture import Box, Dots, Line, Room, Words
from lllkit.model.instance import core_of
from tests.display.looking import NASTY, html_of, nasty, pictures, texts

build, petersen = lll.build, nx.petersen_graph()
PAINTS = ["gold", "teal", "#123", "C3"]
BOARD = [[(i, j) for j in range(20)] for i in range(20)]
SQUARE = [[(i * j + i) % 11 for j in range(7)] for i in range(7)]
GRAPH, ARRAY, STRIP = "the coloured graph", "the array of values", "the values in a strip"
BUILT = {
    "graph_coloring": (build.graph_coloring(petersen, PAINTS), GRAPH),
    "list_coloring": (build.list_coloring(petersen, dict.fromkeys(petersen, PAINTS)), GRAPH),
    "frugal_coloring": (build.frugal_coloring(nx.grid_2d_graph(4, 4), 14, 2), GRAPH),
    "star_coloring": (build.star_coloring(nx.cycle_graph([*"abcdefg", NASTY]), 4), GRAPH),
    "domatic_partition": (build.domatic_partition(petersen, 2), GRAPH),
    "sink_free_orientation": (build.sink_free_orientation(petersen), "the directed graph"),
    "independent_transversal": (
        build.independent_transversal(nx.cycle_graph(12), [range(i, 12, 4) for i in range(4)]),
        "the parts of the graph",
    ),
    "ramsey_coloring": (build.ramsey_coloring(7, 4), "the complete graph"),
    "hypergraph_coloring": (build.hypergraph_coloring(["abc", "cde", "efa"]), "the hypergraph"),
    "hypergraph_discrepancy": (build.hypergraph_discrepancy(BOARD, 6), ARRAY),
    "van_der_waerden_coloring": (build.van_der_waerden_coloring(20, 5), STRIP),
    "nonrepetitive_sequence": (build.nonrepetitive_sequence(8, "abcd"), STRIP),
    "covering_array": (build.covering_array(8, 4, 2, 2), ARRAY),
    "perfect_hash_family": (build.perfect_hash_family(2, 5, 2, 3), ARRAY),
    "latin_transversal": (build.latin_transversal(SQUARE), "the array with its transversal"),
    "cnf": (build.cnf([[1, 2], [-2, 3]]), "the clauses"),
    "random_ksat": (build.random_ksat(60, 90, seed=1), "the clauses"),
    "bounded_ksat": (build.bounded_ksat(30, 20, 3, 2, seed=1), "the clauses"),
}


def repaired(instance):
    runs = (lll.solve(instance, seed=seed, max_steps=2000) for seed in range(99))
    return next(run for run in runs if run.steps and run.solved)


def drawing(run, t):
    return draw_object(Scene.of(run, t))


def red(picture):
    """The marks, without the caption."""
    lines = [s for s in picture.shapes if isinstance(s, Line) and s.color == ALERT]
    return lines, [s for s in picture.shapes if isinstance(s, Box) and s.edge == ALERT]


def words(picture):
    return [shape for shape in picture.shapes if isinstance(shape, Words)]


def test_every_builder_is_here():
    assert set(BUILT) == set(build.__all__) - {"Hypergraph"}


@pytest.mark.parametrize("name", BUILT)
def test_red_at_first_and_none_at_the_end(name):
    instance, about = BUILT[name]
    run = repaired(instance)
    first, last = drawing(run, 0), drawing(run, run.steps)
    assert first.about.startswith(about) and next(iter(pictures(html_of(run)))) == last.about
    assert any(red(first)) and not any(red(last))
    assert words(first)[-1].text.startswith(f"✗ {len(instance.violated(run.state(0)))} event")
    assert drawing(pickle.loads(pickle.dumps(run)), 0) == first


def test_a_coloured_graph_has_its_colours_and_its_bad_edges():
    run = repaired(BUILT["graph_coloring"][0])
    picture, state = drawing(run, 0), run.state(0)
    vertex = {(w.x, w.y): int(w.text) for w in words(picture) if w.text.isdigit()}
    fills = {
        vertex[s.x, s.y]: s.fill for s in picture.shapes if isinstance(s, Box) and s.width == 24
    }
    meant = dict(zip(PAINTS, ["#FFD700", "#008080", "#112233", "#D62728"], strict=True))
    assert fills == {v: meant[state[v]] for v in petersen}

    def ends(lines):
        return sorted((vertex[line.points[0]], vertex[line.points[-1]]) for line in lines)

    assert ends(s for s in picture.shapes if isinstance(s, Line)) == sorted(petersen.edges)
    assert ends(red(picture)[0]) == sorted(run.instance.violated(state))
    assert ends(line for line in red(picture)[0] if line.weight == 4) == [run.log[0]]


def test_past_ten_colours_a_vertex_keeps_its_name():
    run = repaired(build.graph_coloring(petersen, 14))
    picture, state = drawing(run, 0), run.state(0)
    discs = {(s.x, s.y) for s in picture.shapes if isinstance(s, Box) and s.width == 24}
    vertex = {(w.x, w.y): int(w.text) for w in words(picture) if (w.x, w.y) in discs}
    assert {vertex[ring.x, ring.y] for ring in red(picture)[1] if ring.weight == 4} == {*run.log[0]}
    tags = [w for w in words(picture) if w.text.isdigit() and (w.x, w.y) not in discs]
    beside = {vertex[min(discs, key=lambda p: math.dist(p, w[:2]))]: int(w.text) for w in tags}
    assert beside == state and "each small box holds a value" in [w.text for w in words(picture)]


def test_each_progression_has_its_own_line():
    instance = build.van_der_waerden_coloring(9, 3)
    table = {n: [int(bit)] for n, bit in enumerate("000010011", 1)}
    picture = drawing(lll.replay(instance, lll.Source(instance, table=table), []), 0)
    dots = [s.centers for s in picture.shapes if isinstance(s, Dots) and s.color == ALERT]
    found = {tuple(round(x / 26) + 1 for x, _ in centers): centers[0][1] for centers in dots}
    assert set(found) == {(1, 2, 3), (2, 3, 4), (2, 4, 6), (1, 4, 7)}
    assert len(set(found.values())) == 4


def test_an_array_whose_columns_have_names():
    levels = {"os": ["linux", "mac", "windows"], "db": ["postgres", "sqlite"], "tls": [1.2, 1.3]}
    cells = {(r, c): lll.Variable((r, c), levels[c]) for r in range(60) for c in levels}
    run = lll.solve(lll.Instance([], cells.values()), seed=1)
    written = [w.text for w in words(drawing(run, 0))]
    assert written[:3] == list(levels)
    values = {str(value) for column in levels.values() for value in column}
    assert [text for text in written if text in values] == list(map(str, run.assignment.values()))


def test_only_the_head_of_a_lone_edge_is_a_sink():
    run = lll.solve(build.sink_free_orientation([(0, 1)]), seed=1, max_steps=0)
    picture = drawing(run, 0)
    vertex = {(w.x, w.y): w.text for w in words(picture)}
    assert [vertex[ring.x, ring.y] for ring in red(picture)[1]] == [str(run.assignment[0, 1][1])]


def test_arrows_point_the_way_of_the_values():
    run = repaired(BUILT["sink_free_orientation"][0])
    picture = drawing(run, 0)
    vertex = {(w.x, w.y): int(w.text) for w in words(picture) if w.text.isdigit()}
    heads = [s.points[1] for s in picture.shapes if isinstance(s, Line)][1::2]
    nearest = [vertex[min(vertex, key=lambda point: math.dist(point, tip))] for tip in heads]
    assert sorted(nearest) == sorted(head for _, head in run.state(0).values())
    assert {vertex[ring.x, ring.y] for ring in red(picture)[1]} == set(
        run.instance.violated(run.state(0))
    )


@pytest.mark.parametrize("name", ["independent_transversal", "graph_coloring", "frugal_coloring"])
def test_no_edge_passes_through_a_vertex(name):
    picture = drawing(repaired(BUILT[name][0]), 0)
    discs = [(s.x, s.y) for s in picture.shapes if isinstance(s, Box) and s.width == 24]
    edges = [s.points for s in picture.shapes if isinstance(s, Line) and s.weight < 5]
    assert discs and edges
    for path in edges:
        along = np.concatenate([np.linspace(a, b, 20) for a, b in pairwise(path)])
        for disc in set(discs) - {path[0], path[-1]}:
            assert np.hypot(*(along - disc).T).min() > 12


def test_true_literals_are_filled():
    formula = build.cnf([[1, -2], [2, 3], [-1, -3]])
    source = lll.Source(formula, table={1: [True], 2: [False], 3: [False]})
    picture = drawing(lll.replay(formula, source, []), 0)
    filled = {
        (s.x, s.y) for s in picture.shapes if isinstance(s, Box) and s.fill == VALUE_COLORS[0]
    }
    assert [w.text for w in words(picture) if (w.x, w.y) in filled] == ["1", "¬2", "¬3"]
    assert len(red(picture)[1]) == 1


def test_the_look_survives_splitting():
    graph = BUILT["graph_coloring"][0]
    assert drawing(repaired(graph.elementary()), 0).about == GRAPH


@pytest.mark.parametrize("name", BUILT)
def test_a_saved_run_keeps_its_picture(name, tmp_path):
    run = repaired(BUILT[name][0])
    lll.save(run, tmp_path / "run.lll")
    loaded = lll.load(tmp_path / "run.lll")
    assert loaded.instance == run.instance and hash(loaded.instance) == hash(run.instance)
    assert drawing(loaded, 0) == drawing(run, 0) and html_of(loaded) == html_of(run)


LARGE = [
    lambda: build.graph_coloring(nx.cycle_graph(3000), 3),
    lambda: build.graph_coloring(nx.complete_graph(70), 200),
    lambda: build.sink_free_orientation(nx.star_graph(500)),
    lambda: build.independent_transversal(
        nx.cycle_graph(900), [range(i, 900, 300) for i in range(300)]
    ),
    lambda: build.ramsey_coloring(30, 3),
    lambda: build.van_der_waerden_coloring(1300, 400),
    lambda: build.covering_array(4, 150, 2, 2),
    lambda: build.hypergraph_coloring([range(i, i + 50) for i in range(100)]),
    lambda: build.random_ksat(3000, 5000, seed=1),
]


@pytest.mark.parametrize("make", LARGE)
def test_a_large_object_shows_a_part_with_the_step_in_it(make):
    run = lll.solve(make(), seed=1, max_steps=40)
    picture = drawing(run, run.steps // 2)
    assert picture.fits(Room(640, 560)) and len(picture.img()) < 60_000
    assert any(" of " in w.text for w in words(picture))
    assert any(red(picture)) or not run.steps


def test_a_huge_graph_is_not_kept():
    assert core_of(build.graph_coloring([(0, v) for v in range(1, 100_002)], 2)).look.data is None


ODD = [
    build.graph_coloring([], 2),
    build.graph_coloring([(0, 0), (0, 1)], 2),
    build.graph_coloring(nx.empty_graph(1), 1),
    build.sink_free_orientation(nx.MultiGraph([(0, 1), (0, 1), (1, 1)])),
    build.sink_free_orientation({0: [1], 2: []}),
    build.independent_transversal([(0, 0)], [[0], [1]]),
    build.ramsey_coloring(2, 3),
    build.hypergraph_coloring([[], [1]]),
    build.cnf([[1, -1], []]),
    build.cnf([], 3),
    build.latin_transversal([[NASTY]]),
    lll.Instance([], [lll.Variable.continuous("x", math.sqrt), lll.Permutation("p", 3)]),
    nasty(),
]


@pytest.mark.parametrize("instance", ODD)
def test_odd_objects(instance):
    run = lll.solve(instance, seed=1, max_steps=3)
    assert all(texts(svg) for svg in pictures(html_of(run)).values())
    assert "Error" not in lll.explore(run).view.value
    assert not any(
        t.get_parse_math() for t in lll.plot.assignment(run, ax=Figure().subplots()).texts
    )


@pytest.mark.parametrize(
    "instance", [instance for instance in ODD if "x" not in instance.variables]
)
def test_odd_objects_keep_their_pictures(instance, tmp_path):
    run = lll.solve(instance, seed=1, max_steps=3)
    lll.save(run, tmp_path / "run.lll")
    assert html_of(lll.load(tmp_path / "run.lll")) == html_of(run)


def test_the_plot():
    run = repaired(BUILT["graph_coloring"][0])
    ax = Figure().subplots()
    assert lll.plot.assignment(run, 0, ax=ax) is ax
    ax.figure.savefig(io.BytesIO(), format="pdf")
    bad = [line for line in ax.lines if to_hex(line.get_color()) == ALERT]
    assert len(bad) == len(run.instance.violated(run.state(0)))
    with pytest.raises(lll.InputError, match="there is no step"):
        lll.plot.assignment(run, run.steps + 1)
    with pytest.raises(lll.InputError, match="expected a Run"):
        lll.plot.assignment(run.assignment)
