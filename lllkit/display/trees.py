"""Drawing witness trees: with labels as far as they fit, or whole as an outline."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from lllkit.display.colors import FAINT, INK, SOFT
from lllkit.display.labels import CHIP_HEIGHT, Chips, chips_of
from lllkit.display.picture import SMALL, Box, Dots, Line, Picture, Point, Room, Words, text_width
from lllkit.model.instance import Instance
from lllkit.witness.construction import Vertex
from lllkit.witness.layout import child_lists, tidy
from lllkit.witness.tree import WitnessTree

MOST_VERTICES = 80
MOST_DOTS = 400
ROOM = Room(1000, 680)
_LEVEL = 43
_FAN = 4  # more children than this hang from a bar, since their edges would run together
_ROW = 8  # more leaves than this on one vertex are packed in rows


class Sketch(NamedTuple):
    """A tree's vertices, level by level. ``notes`` stand beside them."""

    names: Sequence[Any]
    parents: Sequence[int]
    notes: Sequence[str]
    bold: Collection[int]
    chips: Chips


def draw_tree(
    tree: WitnessTree, most: int = MOST_VERTICES, room: Room = ROOM, chips: Chips | None = None
) -> Picture:
    """The top of a tree, if it is too large to show whole."""
    vertices, parents = [tree], [-1]
    for i, vertex in enumerate(vertices):
        children = vertex.children[: most - len(vertices)] if len(vertices) < most else ()
        vertices += children
        parents += [i] * len(children)
    names = [vertex.label for vertex in vertices]
    sketch = Sketch(names, parents, [""] * len(names), (), chips or Chips(names))
    picture, shown = draw_top(sketch, room)
    if shown < tree.size:
        picture.note(f"the top {shown} of {tree.size:,} vertices; the depth is {tree.depth:,}")
    return picture


def sketch_of(
    instance: Instance, vertices: Sequence[Vertex], marked: Collection[int] = ()
) -> Sketch:
    """The tree of a step, with the step q(v) beside each vertex; ``marked`` steps stand out."""
    order = sorted(range(len(vertices)), key=lambda i: (vertices[i].depth, vertices[i].event))
    order = order[:MOST_DOTS]
    place = {-1: -1} | {i: position for position, i in enumerate(order)}
    names = [instance.events[vertices[i].event] for i in order]
    return Sketch(
        names,
        parents=[place[vertices[i].parent] for i in order],
        notes=[str(vertices[i].step) for i in order],
        bold={place[i] for i in order if vertices[i].step in marked},
        chips=chips_of(instance, names),
    )


def draw_top(sketch: Sketch, room: Room, most: int | None = None) -> tuple[Picture, int]:
    """As many of the first vertices as fit, and their number."""
    low, high = 1, min(len(sketch.names), most or len(sketch.names))
    if (picture := _labelled(sketch, high)).fits(room):
        return picture, high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if _labelled(sketch, middle).fits(room) else (low, middle)
    return _labelled(sketch, low), low


def draw_outline(sketch: Sketch, room: Room) -> Picture:
    """Every vertex as a dot in its event's colour."""
    across, depths = tidy(sketch.parents, [1] * len(sketch.parents))
    dx = min(18, (room.width - 30) / max(max(across) - min(across), 1))
    dy = min(24, (room.height - 30) / max(*depths, 1))
    points = [(round(x * dx), round(y * dy)) for x, y in zip(across, depths, strict=True)]
    size = round(max(4, min(10, dx - 2, dy - 1)))
    picture = Picture(f"a witness tree of size {len(points)}")
    for v, children in enumerate(child_lists(sketch.parents)):
        if children:  # one stroke, out to each child and back
            picture.add(Line([p for u in children for p in (points[v], points[u])], SOFT, 0.8))
    by_color = defaultdict(list)
    for name, point in zip(sketch.names, points, strict=True):
        by_color[sketch.chips.color[name]].append(point)
    if sketch.bold:
        picture.add(Dots([points[v] for v in sorted(sketch.bold)], size + 5, INK))
    picture.add(Dots(points, size + 1.5, SOFT))  # a rim, since the colours of events are pale
    picture.add(*(Dots(centers, size, color) for color, centers in by_color.items()))
    return picture


def _labelled(sketch: Sketch, n: int) -> Picture:
    """The first ``n`` vertices."""
    chips, parents = sketch.chips, sketch.parents[:n]
    widths = [
        chips.width(sketch.names[v]) + 12 + 2 * text_width(sketch.notes[v], 10) for v in range(n)
    ]
    groups, above = _groups(parents)
    # A tray's margin keeps its neighbours off.
    spans = [sum(widths[v] for v in group) + 12 * (len(group) > 1) for group in groups]
    across, depths = tidy(above, spans)
    centers = [(x, depth * _LEVEL) for x, depth in zip(across, depths, strict=True)]
    picture = Picture(f"a witness tree of size {n}")
    below = child_lists(above)
    for g, parent in enumerate(above[1:], 1):
        if len(groups[parent]) > 1:
            continue  # a later row of a tray
        picture.add(_edge(centers[parent], centers[g], len(below[parent]) > _FAN))
        if len(groups[g]) > 1:
            rows = [g]
            while below[rows[-1]]:
                rows += below[rows[-1]]
            (x, top), extra = centers[g], (len(rows) - 1) * _LEVEL
            width = max(spans[row] for row in rows) - 8
            picture.add(Box(x, top + extra / 2, width, extra + 36, edge=FAINT, weight=2, radius=8))
    for group, (x, y) in zip(groups, centers, strict=True):
        x -= sum(widths[v] for v in group) / 2
        for v in group:
            name, middle = sketch.names[v], x + widths[v] / 2
            chips.draw(picture, middle, y, name, bold=v in sketch.bold)
            if sketch.notes[v]:
                start = middle + chips.width(name) / 2 + 6
                picture.add(Words(start, y, sketch.notes[v], SOFT, 10, "start"))
            x += widths[v]
    unfinished = set(sketch.parents[n:])
    for group, (x, y) in zip(groups, centers, strict=True):
        if len(group) == 1 and group[0] in unfinished and group[0] not in parents:
            picture.add(Words(x, y + 21, "⋮", SOFT, SMALL))
    if len(groups) < n:
        picture.note("the vertices in a box are all children of the one above it")
    return picture


def _groups(parents: Sequence[int]) -> tuple[list[list[int]], list[int]]:
    """The tree to lay out: single vertices, and a chain of rows for the many leaves of one."""
    children = child_lists(parents)
    groups, above = [[0]], [-1]
    for g, group in enumerate(groups):
        leaves = [v for v in children[group[0]] if not children[v]]
        packed = leaves if len(leaves) > _ROW else []
        for v in children[group[0]]:
            if children[v] or not packed:
                groups.append([v])
                above.append(g)
        for first in range(0, len(packed), _ROW):
            above.append(len(groups) - 1 if first else g)
            groups.append(packed[first : first + _ROW])
    return groups, above


def _edge(parent: Point, child: Point, from_bar: bool) -> Line:
    """It stays in the gap between two levels, clear of the numbers beside the vertices."""
    (x1, y1), (x2, y2) = parent, child
    y1, y2 = y1 + CHIP_HEIGHT / 2, y2 - CHIP_HEIGHT / 2
    corners = [(x1, y1 + 8), (x2, y1 + 8)] if from_bar else []
    return Line([(x1, y1), *corners, (x2, y2)])
