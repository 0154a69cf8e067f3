"""Objects that are made of cells: a strip, an array, a Latin transversal, or just the values."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any

from lllkit.display.colors import ALERT, FAINT, INK, PAPER, SOFT, ink_on
from lllkit.display.labels import labels, value_label
from lllkit.display.objects.scene import Scene, ValueColors, page
from lllkit.display.picture import Box, Dots, Line, Picture, Point, Words, text_width
from lllkit.model.core import Core

_CELL = 26
_TILE = 8  # the side of the smallest cell, which has no text
_WRITTEN = 150  # cells; more have only their colours, if those tell the values
_MOST_TILES = 1200


def values(scene: Scene) -> Picture:
    """Each value below its variable's name; an array, if the names are its (row, column)s."""
    names = scene.core.space.names
    if (array := array_of(scene.core)) is not None:
        return _array(scene, *array)
    if len(names) > 60 and scene.colors.telling:
        return strip(scene)
    shown = page(len(names), 60, scene.center[0])
    titles = labels([names[v] for v in shown], 12)
    width = max([_width([scene.text(v) for v in shown]), *(text_width(t, 10) for t in titles)]) + 8
    columns = max(1, int(scene.room.width // width))
    if len(shown) > (most := columns * (scene.room.height // 50)):
        shown = page(len(names), most, scene.center[0])
        titles = labels([names[v] for v in shown], 12)
    centers = {v: (i % columns * width, i // columns * 50) for i, v in enumerate(shown)}
    picture = Picture("the value of each variable")
    for (x, y), title in zip(centers.values(), titles, strict=True):
        picture.add(Words(x, y - 22, title, SOFT, 10))
    _cells(picture, scene, centers, width - 8, _CELL)
    _say_part(picture, len(shown), len(names))
    return picture


def strip(scene: Scene) -> Picture:
    """The variables in their order, line after line."""
    names, room = scene.core.space.names, scene.room
    written = len(names) <= _WRITTEN or not scene.colors.telling
    if written:
        sample = page(len(names), _WRITTEN, scene.center[0])
        width, height, gap = _width([scene.text(v) for v in sample]), _CELL, 8
    else:
        side = math.isqrt((room.width - 50) * room.height // len(names)) - 3
        width = height = max(_TILE, min(20, side))
        gap = 3
    columns = max(1, (room.width - 40) // width)
    columns -= columns % 5 if columns > 5 else 0  # so that the lines begin at round numbers
    rows = min(room.height // (height + gap), (_WRITTEN if written else _MOST_TILES) // columns)
    if written and len(names) <= _WRITTEN:
        rows = len(names)
    lines = page(-(-len(names) // columns), max(rows, 1), scene.center[0] // columns)
    shown = range(lines.start * columns, min(lines.stop * columns, len(names)))
    centers = {v: (i % columns * width, i // columns * (height + gap)) for i, v in enumerate(shown)}
    picture = Picture("the values in a strip")
    firsts = shown[:: columns * (1 if written else 2)]
    for v, text in zip(firsts, labels([names[v] for v in firsts], 10), strict=True):
        picture.add(Words(-width / 2 - 6, centers[v][1], text, SOFT, 10, "end"))
    _cells(picture, scene, centers, width, height, written)
    _say_part(picture, len(shown), len(names))
    return picture


def array_of(core: Core) -> tuple[range, range] | None:
    """The rows and the columns, if the variables are named by all pairs of them."""
    if "array" not in core.derived:
        core.derived["array"] = _rectangle(core.space.names)
    found: tuple[range, range] | None = core.derived["array"]
    return found


def _rectangle(names: Sequence[Any]) -> tuple[range, range] | None:
    def is_cell(name: object) -> bool:
        if not isinstance(name, tuple) or len(name) != 2:
            return False
        return all(isinstance(part, int | Integral) for part in name)

    if not names or not all(map(is_cell, names)):
        return None
    rows, columns = (range(min(axis), max(axis) + 1) for axis in zip(*names, strict=True))
    cells = (rows.stop - rows.start) * (columns.stop - columns.start)
    return (rows, columns) if cells == len(names) else None


def _array(scene: Scene, rows: range, columns: range) -> Picture:
    names, room = scene.core.space.names, scene.room
    written = not scene.colors.telling
    width, height = _width([scene.text(v) for v in range(min(len(names), 200))]), _CELL
    fits = len(columns) * width <= room.width and len(rows) * height <= room.height
    written |= fits and len(names) <= _WRITTEN
    if not written:
        side = min((room.width - 30) // len(columns), (room.height - 20) // len(rows))
        width = height = max(_TILE, min(_CELL, side))
    i, j = names[scene.center[0]]
    across = page(len(columns), max(1, room.width // width), j - columns.start)
    most = (_WRITTEN if written else _MOST_TILES) // len(across)
    down = page(len(rows), max(1, min(room.height // height, most)), i - rows.start)
    rows, columns = rows[down.start : down.stop], columns[across.start : across.stop]
    centers = {
        names.index((i, j)): (x * width, y * height)
        for y, i in enumerate(rows)
        for x, j in enumerate(columns)
    }
    picture = Picture("the array of values")
    _number_sides(picture, rows, columns, width, height)
    _cells(picture, scene, centers, width, height, written)
    _say_part(picture, len(centers), len(names))
    return picture


def latin(scene: Scene) -> Picture:
    """The chosen cells have their colours. A red line joins two that have the same."""
    numbers, symbols = scene.core.look.data
    height, width = numbers.shape
    colors = ValueColors(symbols)
    texts = [value_label(symbol, 4) for symbol in symbols[:200]]
    side = max(22, _width(texts) - 4)
    row = scene.center[0]
    written = width * side <= scene.room.width + 40 and height * 22 <= scene.room.height + 40
    if written:
        rows, columns, dx, dy = range(height), range(width), float(side), 22.0
    else:  # only the chosen cells, as dots
        rows, columns = page(height, _MOST_TILES, row), range(width)
        dx = dy = min(scene.room.width / width, scene.room.height / len(rows))
    chosen = {i: (scene.value(i) * dx, (i - rows.start) * dy) for i in rows}
    picture = Picture("the array with its transversal")
    middle = (len(columns) - 1) * dx / 2, (len(rows) - 1) * dy / 2
    picture.add(Box(*middle, len(columns) * dx + 4, len(rows) * dy + 4, PAPER, FAINT))
    _number_sides(picture, rows, columns, dx, dy)
    for e in scene.violated[:200].tolist():
        pair = scene.core.family.vbl(e)
        if all(i in chosen for i in pair):
            picture.add(Line([chosen[i] for i in pair], ALERT, scene.weight(pair) / 2))
    if not written:
        for color, troubled in ((INK, False), (ALERT, True)):
            dots = [point for i, point in chosen.items() if scene.troubled[i] == troubled]
            picture.add(Dots(dots, round(max(3, dx - 1)), color, square=True))
        part = f", in {len(rows):,} of {height:,} rows" if len(rows) < height else ""
        picture.note(f"only the chosen cells{part}")
        return picture
    for i, (x, y) in chosen.items():
        for j in columns:
            symbol = symbols[numbers[i, j]]
            ink = SOFT
            if j == scene.value(i):
                fill = colors.fill(symbol)
                edge, weight = (ALERT, scene.weight([i])) if scene.troubled[i] else (INK, 1.5)
                picture.add(Box(x, y, dx, dy, fill, edge, weight, 3))
                ink = ink_on(fill)
            picture.add(Words(j * dx, y, value_label(symbol, 4), ink, 11))
    return picture


def _width(texts: Sequence[str]) -> int:
    return round(max([_CELL, *(text_width(text) + 10 for text in texts)]))


def _cells(
    picture: Picture,
    scene: Scene,
    centers: Mapping[int, Point],
    width: float,
    height: float,
    written: bool = True,
) -> None:
    """Red frames go around the variables of violated events."""
    tiles = defaultdict(list)
    for v, (x, y) in centers.items():
        fill = scene.fill(v)
        if written:
            picture.add(
                Box(x, y, width, height, fill, FAINT), Words(x, y, scene.text(v), ink_on(fill))
            )
        else:
            tiles[fill].append((x, y))
    picture.add(*(Dots(points, width - 1, fill, square=True) for fill, points in tiles.items()))
    troubled = [point for v, point in centers.items() if scene.troubled[v]]
    due = [point for v, point in centers.items() if v in scene.due]
    if written:
        picture.add(*(Box(x, y, width - 2, height - 2, "none", ALERT, 2) for x, y in troubled))
    else:  # a frame on each would hide the tiles
        picture.add(*(Line(loop, ALERT, 1.5) for loop in _border(troubled, width, height)))
    picture.add(*(Line(loop, ALERT, 5 if written else 3) for loop in _border(due, width, height)))
    if not written:
        scene.colors.add_key(picture, scene.room.width)


def _border(centers: Sequence[Point], width: float, height: float) -> list[list[Point]]:
    """The sides of these cells that no two of them share, joined up where they run on."""
    sides: dict[Point, list[Point]] = defaultdict(list)  # clockwise, from corner to corner
    for x, y in centers:
        turns = ((-1, -1), (1, -1), (1, 1), (-1, 1))
        corners = [(round(x + i * width / 2, 1), round(y + j * height / 2, 1)) for i, j in turns]
        for a, b in zip(corners, [*corners[1:], corners[0]], strict=True):
            if a in sides[b]:
                sides[b].remove(a)
            else:
                sides[a].append(b)
    loops = []
    for start in sides:
        loop = [start]
        while sides[loop[-1]]:
            loop.append(sides[loop[-1]].pop())
        if len(loop) > 1:
            loops.append([*loop, loop[1]])  # one side twice, to close the first corner
    return loops


def _number_sides(picture: Picture, rows: range, columns: range, dx: float, dy: float) -> None:
    def every(pitch: float, least: float) -> int:
        return 1 if pitch >= least else 5 * math.ceil(least / pitch / 5)

    widest = text_width(str(columns[-1]), 10) + 5
    for x in range(0, len(columns), every(dx, widest if dx > 4 else 40)):
        picture.add(Words(x * dx, -dy / 2 - 11, str(columns[x]), SOFT, 10))
    for y in range(0, len(rows), every(dy, 14 if dy > 4 else 30)):
        picture.add(Words(-dx / 2 - 7, y * dy, str(rows[y]), SOFT, 10, "end"))


def _say_part(picture: Picture, shown: int, total: int) -> None:
    if shown < total:
        picture.note(f"{shown:,} of {total:,} variables")
