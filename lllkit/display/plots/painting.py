"""Putting a picture on matplotlib axes, at any size and under any style."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.colors import to_hex, to_rgba
from matplotlib.patches import Circle, Polygon, Rectangle

from lllkit.display.colors import ALERT, FAINT, GOOD, INK, PAPER, SOFT, is_dark
from lllkit.display.picture import Box, Dots, Line, Picture, Words

AS_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}

_PIXELS = 84  # to the inch
_WIDEST, _TALLEST = 6.5, 8.0  # inches: the text of a page
_ON_DARK = {INK: "#e6edf3", SOFT: "#9ba5b0", FAINT: "#484f58", ALERT: "#ff6b6b", GOOD: "#56d364"}


def new_axes(width: float = 5.6, height: float = 3.3) -> Axes:
    import matplotlib.pyplot as plt

    return plt.subplots(figsize=(width, height), layout="constrained")[1]


def themed(color: str, ax: Axes) -> str:
    """On a dark ground, ink is light and paper is that ground. Other colours stay as they are."""
    red, green, blue, alpha = to_rgba(ax.figure.get_facecolor())
    if alpha:
        ground = to_hex((red, green, blue))
    else:  # transparent, so go by the colour of the text
        ground = PAPER if is_dark(to_hex(mpl.rcParams["text.color"])) else "#000000"
    return (_ON_DARK | {PAPER: ground}).get(color, color) if is_dark(ground) else color


def paint(picture: Picture, ax: Axes | None, margin: float = 0.1) -> Axes:
    """A new figure has the picture's own size, and ``margin`` inches more, but fits a page."""
    left, top, width, height = picture.frame()
    if ax is None:
        inch = max(_PIXELS, width / (_WIDEST - margin), height / (_TALLEST - margin))
        ax = new_axes(width / inch + margin, height / inch + margin)
    scaler = _Scaler()
    ax.add_artist(scaler)
    for z, s in enumerate(picture.shapes):
        artist: Artist
        if isinstance(s, Box):
            if s.fill == s.edge == "none":  # it only keeps room
                continue
            artist = ax.add_artist(_patch(s, ax))
            scaler.strokes.append((artist, s.weight))
        elif isinstance(s, Line):
            xs, ys = zip(*s.points, strict=True)
            style: dict[str, Any] = {"color": themed(s.color, ax), "solid_capstyle": "butt"}
            (artist,) = ax.plot(xs, ys, "--" if s.dashed else "-", **style)
            scaler.strokes.append((artist, s.weight))
        elif isinstance(s, Dots):
            artist = ax.add_collection(_marks(s, ax))
        else:
            artist = _text(s, ax)
            scaler.texts.append((artist, s.size))
        artist.set(zorder=z, in_layout=False)
    ax.set(
        xlim=(left, left + width), ylim=(top + height, top), aspect="equal", xticks=[], yticks=[]
    )
    ax.set_frame_on(False)
    return ax


class _Scaler(Artist):
    """Text and lines are sized in points. Drawn first, this fits them to the axes as they are."""

    def __init__(self) -> None:
        super().__init__()
        self.texts: list[tuple[Any, float]] = []
        self.strokes: list[tuple[Any, float]] = []
        self.set(zorder=-1, in_layout=False)

    def draw(self, renderer: Any) -> None:
        assert self.axes is not None
        (x0, _), (x1, _) = self.axes.transData.transform([(0, 0), (1, 0)])
        points = abs(x1 - x0) / renderer.points_to_pixels(1)
        for text, size in self.texts:
            text.set_fontsize(max(1, size * points))
        for stroke, weight in self.strokes:
            stroke.set_linewidth(weight * points)


def _patch(box: Box, ax: Axes) -> Polygon:
    """With true arcs at its corners, so that a box can be a disc."""
    radius = min(box.radius, box.width / 2, box.height / 2)
    dx, dy = box.width / 2 - radius, box.height / 2 - radius
    arc = radius * np.exp(0.5j * np.pi * np.linspace(0, 1, 13 if radius else 1))
    corners = (dx + dy * 1j, -dx + dy * 1j, -dx - dy * 1j, dx - dy * 1j)
    outline = np.concatenate([corner + arc * 1j**k for k, corner in enumerate(corners)])
    points = np.column_stack([box.x + outline.real, box.y + outline.imag])
    return Polygon(points, facecolor=themed(box.fill, ax), edgecolor=themed(box.edge, ax))


def _marks(dots: Dots, ax: Axes) -> PatchCollection:
    size = dots.size
    marks = [
        Rectangle((x - size / 2, y - size / 2), size, size)
        if dots.square
        else Circle((x, y), size / 2)
        for x, y in dots.centers
    ]
    return PatchCollection(marks, facecolor=themed(dots.color, ax), linewidth=0)


def _text(words: Words, ax: Axes) -> Artist:
    align = {"start": "left", "middle": "center", "end": "right"}[words.anchor]
    options: dict[str, Any] = {"ha": align, "va": "center_baseline", **AS_TEXT}
    return ax.text(words.x, words.y, words.text, color=themed(words.color, ax), **options)
