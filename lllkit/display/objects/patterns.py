"""The usual drawings of familiar graphs."""

import math
from collections.abc import Sequence
from typing import Any

from lllkit.display.layout import on_circle
from lllkit.display.picture import Point, Room

_LEAST_PITCH = 30  # between the vertices of a grid


def on_lattice(
    names: Sequence[Any], pairs: Sequence[tuple[int, int]], room: Room
) -> tuple[Point, ...]:
    """Where a grid's vertices are, going by their names (row, column); nothing for other graphs."""
    if not all(type(name) is tuple and list(map(type, name)) == [int, int] for name in names):
        return ()
    height, width = (max(axis) - min(axis) + 1 for axis in zip(*names, strict=True))
    pitch = min(52, room.width // width, room.height // height)
    if pitch < _LEAST_PITCH or any(math.dist(names[i], names[j]) > 1.5 for i, j in pairs):
        return ()
    return tuple(((j - names[0][1]) * pitch, (i - names[0][0]) * pitch) for i, j in names)


def on_one_ring(n: int, pairs: Sequence[tuple[int, int]], room: Room) -> tuple[Point, ...]:
    """Paths and cycles, one after another, each in its own order."""
    around: list[list[int]] = [[] for _ in range(n)]
    for i, j in pairs:
        around[i].append(j)
        around[j].append(i)
    position: dict[int, int] = {}
    for start in sorted(range(n), key=lambda v: len(around[v])):  # a path starts at an end
        ahead = [start]
        while ahead := [v for v in ahead if v not in position]:
            position[ahead[0]] = len(position)
            ahead = around[ahead[0]]
    radius = min(min(room) / 2 - 14, 30 + 8 * n)
    return tuple(on_circle((position[v] / n for v in range(n)), radius))


def on_two_rings(n: int, pairs: Sequence[tuple[int, int]], room: Room) -> tuple[Point, ...]:
    """The usual drawing of the Petersen graph and its kind, which one turn maps to themselves.

    Any other graph gets no points.
    """
    half, edges = n // 2, set(map(frozenset, pairs))
    if n % 2 or not 3 <= half <= 12 or frozenset((0, half)) not in edges:
        return ()
    turned = {frozenset(v - v % half + (v + 1) % half for v in edge) for edge in edges}
    if turned != edges or len(edges) > 2 * n:
        return ()
    radius, turns = min(min(room) / 2 - 14, 70 + 10 * half), [i / half for i in range(half)]
    return (*on_circle(turns, radius), *on_circle(turns, radius * (0.42 + 0.02 * half)))
