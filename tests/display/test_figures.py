"""Figures are ready for a paper, and for readers who are colour-blind."""

import io
from functools import partial
from itertools import combinations, product

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure

import lllkit as lll
from lllkit.display.colors import ALERT, EVENT_COLORS, PAPER, VALUE_COLORS, is_dark, nth_color
from lllkit.display.labels import chips_of

formula = lll.build.cnf([[1, 2], [-2, 3, 4], [4, 5], [-5, 6, -1]])
run = lll.solve(formula, seed=160)

# Full protanopia, deuteranopia and tritanopia, in the model of Machado, Oliveira and Fernandes.
EYES = [
    np.eye(3),
    [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
]
XYZ = np.array([[0.434, 0.376, 0.190], [0.213, 0.715, 0.072], [0.018, 0.109, 0.873]])


def cielab(color, eye):
    x, y, z = np.cbrt(XYZ @ np.clip(eye @ np.array(to_rgb(color)) ** 2.2, 0, 1))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("eye", EYES)
@pytest.mark.parametrize("palette", [VALUE_COLORS, EVENT_COLORS])
def test_a_palette_stays_apart(palette, eye):
    for a, b in combinations((*palette, PAPER), 2):
        assert np.linalg.norm(cielab(a, eye) - cielab(b, eye)) > 12, (a, b)


def test_no_value_has_the_colour_of_an_event():
    for n, event in product(range(100), EVENT_COLORS):
        distance = np.linalg.norm(cielab(nth_color(n), EYES[0]) - cielab(event, EYES[0]))
        assert distance > (24 if n < len(VALUE_COLORS) else 10), (n, event)


def test_a_small_instance_has_distinct_colours():
    names = ["demo=proofs", "proofs=panel", "panel=outlook", "outlook=intro", "order", 0, 10, 20]
    x = lll.Variable("x")
    instance = lll.Instance(lll.Event.elementary(name, {x: 0}) for name in names)
    assert len(set(chips_of(instance, names).color.values())) == len(names)


def test_red_bars_are_trials_that_hit_the_budget():
    def red(result):
        bars = lll.plot.trials(result, ax=Figure().subplots()).patches
        return [bar.get_height() for bar in bars if to_hex(bar.get_facecolor()) == ALERT]

    assert red(lll.trials(formula, 50, seed=1)) == []
    short = lll.trials(formula, 50, seed=1, solver=partial(lll.solve, max_steps=1))
    assert red(short) == [short.unsolved]


def test_the_legend_of_resamplings_is_inside_and_above_the_bars():
    ax = Figure((8, 3), layout="constrained").subplots(1, 2)[0]
    lll.plot.resamplings(run, ax=ax).figure.draw_without_rendering()
    legend, room = ax.get_legend().get_window_extent(), ax.get_window_extent()
    assert room.contains(*legend.min) and room.contains(*legend.max)
    assert all(bar.get_window_extent().y1 < legend.y0 for bar in ax.patches)


def test_a_large_graph_fits_a_page():
    ax = lll.plot.dependency_graph(lll.build.random_ksat(150, 300, seed=1))
    plt.close(ax.figure)
    ax.figure.draw_without_rendering()
    assert ax.figure.get_figwidth() <= 6.5 and min(t.get_fontsize() for t in ax.texts) > 7


def test_text_follows_the_size_of_the_axes():
    ax = lll.plot.witness_tree(run.witness_tree(7), ax=Figure((4, 4)).subplots())
    sizes = []
    for side in (4, 2):
        ax.figure.set_size_inches(side, side)
        ax.figure.savefig(io.BytesIO(), format="pdf")
        sizes.append(ax.texts[0].get_fontsize())
    assert sizes[0] == pytest.approx(2 * sizes[1])


def test_the_table_has_titles_and_a_key():
    ax = lll.plot.random_table(run, 7, ax=Figure().subplots())
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("sample", "variable")
    key = {"the last value", "read by the τ-check", *(f"resampled by {e}" for e in run.log)}
    assert key <= {text.get_text() for text in ax.texts}


@pytest.mark.parametrize("style", ["default", "dark_background"])
def test_edges_show_under_a_style(style):
    with plt.style.context(style):
        ax = lll.plot.dependency_graph(formula, ax=Figure().subplots())
    assert {is_dark(to_hex(line.get_color())) for line in ax.lines} == {style == "default"}
