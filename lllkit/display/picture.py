"""A picture as plain shapes, so that one layout serves both SVG and matplotlib."""

import base64
import html
import unicodedata
import zlib
from dataclasses import dataclass, field
from numbers import Integral
from typing import NamedTuple

from lllkit.support.wording import brief

INK = "#1f2328"
SOFT = "#6a737d"
FAINT = "#d0d7de"
PAPER = "#ffffff"
ALERT = "#cf222e"
GOOD = "#1a7f37"
FONT = 13  # pixels, like every length here
_MARGIN = 8
_PALETTE = (
    *("#9ecbf5", "#f7a1a8", "#a9e2a5", "#c9b3f2", "#fbc57f", "#8fe3dd", "#f5b5e4"),
    *("#f1ec8a", "#d2b89b", "#c3cad2", "#9da8f0", "#c5d66e", "#f59e72"),
)


class Box(NamedTuple):
    """Centred on (x, y), with y growing downward."""

    x: float
    y: float
    width: float
    height: float
    fill: str = PAPER
    edge: str = SOFT
    weight: float = 1
    radius: float = 0


class Line(NamedTuple):
    x1: float
    y1: float
    x2: float
    y2: float
    color: str = INK
    weight: float = 1.2
    dashed: bool = False


class Words(NamedTuple):
    x: float
    y: float
    text: str
    color: str = INK
    size: float = FONT
    anchor: str = "middle"  # or "start", or "end"


@dataclass
class Picture:
    """Shapes are painted in order. ``about`` says in words what they show."""

    about: str
    shapes: list[Box | Line | Words] = field(default_factory=list)

    def add(self, *shapes: Box | Line | Words) -> None:
        self.shapes += shapes

    def chip(self, x: float, y: float, event: object, bold: bool = False) -> None:
        """An event, in its colour."""
        edge, weight = (INK, 3) if bold else (SOFT, 1)
        box = Box(x, y, chip_width(event), 26, color_of(event), edge, weight, 13)
        self.add(box, Words(x, y, label(event)))

    def frame(self) -> tuple[int, int, int, int]:
        """The left, top, width and height."""
        xs, ys = [0.0], [0.0]
        for shape in self.shapes:
            if isinstance(shape, Line):
                xs += (shape.x1, shape.x2)
                ys += (shape.y1, shape.y2)
                continue
            if isinstance(shape, Box):
                width, height, share = shape.width, shape.height, 0.5
            else:
                width, height = text_width(shape.text, shape.size), shape.size
                share = {"start": 0, "middle": 0.5, "end": 1}[shape.anchor]
            xs += [shape.x - share * width, shape.x + (1 - share) * width]
            ys += [shape.y - height / 2, shape.y + height / 2]
        xs, ys = xs[1:] or xs, ys[1:] or ys
        left, top = round(min(xs)) - _MARGIN, round(min(ys)) - _MARGIN
        return left, top, round(max(xs)) + _MARGIN - left, round(max(ys)) + _MARGIN - top

    def svg(self) -> str:
        left, top, width, height = self.frame()
        paper = (
            f'<rect x="{left}" y="{top}" width="{width}" height="{height}" rx="6" fill="{PAPER}"/>'
        )
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{left} {top} {width} {height}" '
            f'width="{width}" height="{height}" font-family="DejaVu Sans, Verdana, sans-serif">'
            f"{paper}{''.join(map(_element, self.shapes))}</svg>"
        )

    def img(self) -> str:
        """An untrusted notebook strips inline SVG, but keeps an image."""
        data = base64.b64encode(self.svg().encode()).decode()
        source = f"data:image/svg+xml;base64,{data}"
        return f'<img src="{source}" alt="{escape(self.about)}" style="max-width:100%;margin:0">'


def _element(s: Box | Line | Words) -> str:
    if isinstance(s, Box):
        return (
            f'<rect x="{s.x - s.width / 2:.0f}" y="{s.y - s.height / 2:.0f}" width="{s.width:.0f}" '
            f'height="{s.height:.0f}" rx="{s.radius}" fill="{s.fill}" stroke="{s.edge}" '
            f'stroke-width="{s.weight}"/>'
        )
    if isinstance(s, Line):
        dashes = ' stroke-dasharray="4 4"' if s.dashed else ""
        ends = f"M{s.x1:.0f} {s.y1:.0f}L{s.x2:.0f} {s.y2:.0f}"
        return f'<path d="{ends}" stroke="{s.color}" stroke-width="{s.weight}"{dashes}/>'
    return (
        f'<text x="{s.x:.0f}" y="{s.y + 0.35 * s.size:.0f}" fill="{s.color}" font-size="{s.size}" '
        f'text-anchor="{s.anchor}">{escape(s.text)}</text>'
    )


def escape(text: str) -> str:
    return html.escape(printable(text))


def printable(text: str) -> str:
    """Control characters would break XML."""
    return "".join(c if c.isprintable() else " " for c in text)


def label(name: object, longest: int = 18) -> str:
    if isinstance(name, tuple):
        text = f"({', '.join(label(part, longest) for part in name[:longest])})"
    elif isinstance(name, float):
        text = f"{name:.3g}"
    else:
        text = printable(name if isinstance(name, str) else brief(name))
    return text if len(text) <= longest else text[: longest - 1] + "…"


def text_width(text: str, size: float = FONT) -> float:
    wide = sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    narrow = sum(c in " ,.:;()il'" for c in text)
    return size * (0.62 * len(text) + 0.4 * wide - 0.26 * narrow)


def chip_width(event: object) -> float:
    return max(26, round(text_width(label(event)) + 14))


def color_of(event: object) -> str:
    """It follows from the name alone, so an event looks the same everywhere.

    Names in a row, such as 0, 1, 2 or A, B, C, get different colours until the palette repeats.
    """
    return _PALETTE[_number(event) % len(_PALETTE)]


def _number(name: object) -> int:
    if isinstance(name, Integral):
        return int(name) % 100_003
    if isinstance(name, tuple):
        return sum(_number(part) * 7**i for i, part in enumerate(name[:20])) % 100_003
    if isinstance(name, frozenset):
        name = sorted(map(repr, name))
    text = name if isinstance(name, str) else repr(name)
    return (
        zlib.crc32(text[:-1].encode(errors="replace")) + sum(map(ord, text[-1:])) - ord("A")
    ) % 100_003
