"""Drawing witness trees."""

from collections.abc import Collection, Sequence
from typing import Any

from lllkit.display.picture import SOFT, Line, Picture, Words, chip_width, text_width
from lllkit.model.instance import Instance
from lllkit.witness.construction import Vertex
from lllkit.witness.layout import tidy
from lllkit.witness.tree import WitnessTree

MOST_VERTICES = 80
_MOST_LEVELS = 14
_LEVEL = 46


def draw_tree(tree: WitnessTree, most: int = MOST_VERTICES) -> Picture:
    """The top of a tree, if it is too large to show whole."""
    vertices, parents, depths = [tree], [-1], [0]
    for i, vertex in enumerate(vertices):
        if depths[i] + 1 < max(_MOST_LEVELS, most // 6):
            children = vertex.children[: most - len(vertices)]
            vertices += children
            parents += [i] * len(children)
            depths += [depths[i] + 1] * len(children)
    rest = f"and {tree.size - len(vertices):,} more vertices" if tree.size > len(vertices) else ""
    return _draw([vertex.label for vertex in vertices], parents, [""] * len(parents), (), rest)


def draw_construction(
    instance: Instance, vertices: Sequence[Vertex], marked: Collection[int] = (), rest: str = ""
) -> Picture:
    """The tree of a step, with the step q(v) beside each vertex; ``marked`` steps stand out."""
    order = sorted(range(len(vertices)), key=lambda i: (vertices[i].depth, vertices[i].event))
    place = {-1: -1} | {i: position for position, i in enumerate(order)}
    labels = [instance.events[vertices[i].event] for i in order]
    parents = [place[vertices[i].parent] for i in order]
    bold = {place[i] for i in order if vertices[i].step in marked}
    return _draw(labels, parents, [str(vertices[i].step) for i in order], bold, rest)


def _draw(
    labels: Sequence[Any],
    parents: Sequence[int],
    notes: Sequence[str],
    bold: Collection[int],
    rest: str,
) -> Picture:
    widths = [
        chip_width(name) + 12 + 2 * text_width(note, 10)
        for name, note in zip(labels, notes, strict=True)
    ]
    across, depths = tidy(parents, widths)
    picture = Picture(f"a witness tree of size {len(labels)}")
    for v, parent in enumerate(parents[1:], 1):
        picture.add(Line(across[parent], depths[parent] * _LEVEL, across[v], depths[v] * _LEVEL))
    for v, (name, note) in enumerate(zip(labels, notes, strict=True)):
        x, y = across[v], depths[v] * _LEVEL
        picture.chip(x, y, name, bold=v in bold)
        if note:
            picture.add(Words(x + chip_width(name) / 2 + 4, y, note, SOFT, 10, "start"))
    if rest:
        picture.add(Words(0, (max(depths) + 0.7) * _LEVEL, rest, SOFT, 11))
    return picture
