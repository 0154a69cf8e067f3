"""The parts of a long run's pictures agree, and fit a screen."""

import re

import pytest

import lllkit as lll
from lllkit.display.labels import labels
from lllkit.display.picture import Box, Line, Room, Words
from lllkit.display.screens import frames
from lllkit.display.trees import draw_top, draw_tree, sketch_of
from lllkit.solvers.run import record_of
from lllkit.witness.construction import grow
from tests.display.looking import html_of, page_data, pictures, shapes, texts

run = lll.solve(lll.build.random_ksat(150, 300, seed=1), seed=43)
TABLE = "the random table: a row for each variable"


def test_the_display_is_about_the_end():
    shown = pictures(html_of(run))
    assert list(shown)[1] == "the number of violated events at each step"
    assert "206" in texts(shown["the log"]) and "0" not in texts(shown["the log"])
    assert len({cell.get("y") for cell in shapes(shown[TABLE], "rect")[1:]}) == 14
    assert set(map(str, run.instance.vbl(run.log[-1]))) <= set(texts(shown[TABLE]))
    assert f"a witness tree of size {run.witness_tree(-1).size}" in shown


def test_a_huge_tree_has_its_size():
    shown = pictures(html_of(lll.solve(lll.build.cnf([[1], [-1]]), seed=1, max_steps=4321)))
    assert "the top 8 of 4,321 vertices" in texts(shown["a witness tree of size 8"])


def test_the_check_of_a_large_tree_moves_and_passes():
    explorer = lll.explore(run)
    step, _, checked, _ = explorer.controls.values()
    step.value = 195
    tree = run.witness_tree(195)
    assert checked.max == tree.size and "The τ-check passed" in explorer.view.value
    graph = pictures(explorer.view.value)["the dependency graph on 10 events"]
    assert str(tree.children[0].label) in texts(graph)
    seen = set()
    for checked.value in (0, 1, 80, 81):
        assert "passed" not in explorer.view.value
        seen.add(tuple(re.findall(r"<img [^>]*>", explorer.view.value)[-2:]))
    assert len({table for table, _ in seen}) == len({outline for _, outline in seen}) == 4


def test_a_tree_past_the_budget_is_not_checked(monkeypatch):
    monkeypatch.setattr(frames, "MOST_VERTICES", 50)
    explorer = lll.explore(run)
    explorer.controls["step"].value = 195
    assert "over 50 vertices" in explorer.view.value and explorer.controls["checked"].disabled


@pytest.mark.parametrize(("most", "words"), [(999, "No event is"), (5, "still violated")])
def test_play_reaches_the_end(most, words):
    explorer = lll.explore(lll.solve(run.instance, seed=43, max_steps=most))
    play = explorer.children[0].children[1]
    play.value = play.max
    assert "The end:" in explorer.view.value and words in explorer.view.value


@pytest.mark.parametrize(
    "obj", [run, lll.build.cnf([[1]]), lll.GaltonWatson(lll.build.cnf([[1]]), 0.1)]
)
def test_every_explorer_has_a_still(obj):
    explorer = lll.explore(obj)
    assert pictures(html_of(explorer)).keys() == pictures(explorer.view.value).keys() != set()


def test_the_budget_of_a_page(tmp_path):
    path = tmp_path / "run.html"
    with pytest.raises(lll.TooLarge, match="208 frames, over max_frames=100"):
        lll.explore(run).to_html(path, max_frames=100)
    for steps in (range(0), range(209), range(5, 0, -1), [1, 2]):
        with pytest.raises(lll.InputError, match="steps must be"):
            lll.explore(run).to_html(path, steps=steps)
    with pytest.raises(lll.InputError, match="explorer of a run"):
        lll.explore(lll.build.cnf([[1]])).to_html(path)
    with pytest.raises(lll.InputError, match="cannot be written"):
        lll.explore(run).to_html(tmp_path / "missing" / "run.html")
    assert not list(tmp_path.iterdir())
    for most, frames_written in ((10, 10), (9, 2)):
        lll.explore(run).to_html(path, steps=range(2), max_frames=most)
        assert len(page_data(path)["frames"]) == frames_written


def test_a_page_takes_under_ten_kilobytes_a_step(tmp_path):
    lll.explore(run).to_html(tmp_path / "run.html", steps=range(150, 200))
    assert (tmp_path / "run.html").stat().st_size < 50 * 10_000


def test_forty_children_can_be_read():
    picture = draw_tree(lll.WitnessTree("root", [lll.WitnessTree(i) for i in range(40)]))
    chips = [s for s in picture.shapes if isinstance(s, Box) and s.height == 26]
    assert len(chips) == 41 and picture.fits(Room(420, 320))


def test_no_edge_is_level_with_a_step_number():
    sketch = sketch_of(run.instance, grow(record_of(run).history, 103))
    picture, _ = draw_top(sketch, Room(9999, 9999))
    levels = {s.y for s in picture.shapes if isinstance(s, Words)}
    for edge in (s for s in picture.shapes if isinstance(s, Line)):
        top, bottom = edge.points[0][1], edge.points[-1][1]
        assert not any(top - 6 < y < bottom + 6 for y in levels)


def test_long_names_stay_apart():
    names = [f"the triangle number {i} of the {j} graph of all" for i in (1, 2, 31) for j in "ab"]
    names += [(*range(20), i, *range(20)) for i in range(3)] + [1, "1", "x" * 99, "x" * 98]
    short = labels(names)
    assert len(set(short)) == len(names) and max(map(len, short)) <= 21
    assert "31" in short[4]
