"""Drawing the dependency graph, or a part of it."""

import math
from collections.abc import Collection, Sequence
from functools import lru_cache
from itertools import combinations

import numpy as np

from lllkit.display.picture import ALERT, INK, SOFT, Box, Line, Picture, Words, chip_width
from lllkit.model.instance import Instance, core_of
from lllkit.support.arrays import Array

MOST_EVENTS = 30


def events_near(instance: Instance, center: int, most: int = MOST_EVENTS) -> list[int]:
    """All events if they are few, else the nearest to ``center``."""
    if len(instance.events) <= most:
        return list(range(len(instance.events)))
    found, seen = [center], {center}
    for e in found:
        if len(found) < most:
            found += [
                b for b in core_of(instance).dependencies.neighbors(e)[: 2 * most] if b not in seen
            ]
            seen.update(found)
    return sorted(found[:most])


def draw_graph(
    instance: Instance,
    events: Sequence[int],
    violated: Collection[int] = (),
    current: int | None = None,
) -> Picture:
    """Edges of Γ′ are solid, the rest of Γ dashed; violated events have a red ring."""
    adjacent = core_of(instance).dependencies.adjacent
    names = [instance.events[e] for e in events]
    pairs = combinations(range(len(events)), 2)
    edges = tuple((i, j) for i, j in pairs if adjacent(events[i], events[j]))
    points = _spread(_layout(len(events), edges), list(map(chip_width, names)))
    picture = Picture(f"the dependency graph on {len(events)} events")
    solid = {(i, j): adjacent(events[i], events[j], lopsided=True) for i, j in edges}
    thin = 0.7 if len(edges) > 3 * len(events) else 1.3
    for i, j in sorted(edges, key=solid.__getitem__):
        (x1, y1), (x2, y2) = points[i], points[j]
        picture.add(Line(x1, y1, x2, y2, INK if solid[i, j] else SOFT, thin, not solid[i, j]))
    for e, name, (x, y) in zip(events, names, points, strict=True):
        if e in violated:
            picture.add(Box(x, y, chip_width(name) + 10, 36, "none", ALERT, 2, 18))
        picture.chip(x, y, name, bold=e == current)
    keys = []
    if not all(solid.values()):
        keys.append(("solid: Γ′, dashed: Γ only", SOFT))
    if violated:
        keys.append(("ringed: violated", ALERT))
    if len(events) < len(instance.events):
        keys.append((f"{len(events)} of {len(instance.events):,} events", SOFT))
    for row, (text, color) in enumerate(keys):
        picture.add(Words(0, max(y for _, y in points) + 36 + 15 * row, text, color, 11))
    return picture


@lru_cache(maxsize=64)
def _layout(n: int, edges: tuple[tuple[int, int], ...]) -> Array:
    """Stress majorisation from a fixed start, so that the same graph always looks the same."""
    distance = np.full((n, n), np.inf)
    for i, j in edges:
        distance[i, j] = distance[j, i] = 1
    np.fill_diagonal(distance, 0)
    for k in range(n):
        distance = np.minimum(distance, distance[:, k, None] + distance[k])
    distance[np.isinf(distance)] = distance[np.isfinite(distance)].max(initial=1) * 0.7 + 1
    weight = (1 - np.eye(n)) / np.maximum(distance, 1) ** 2

    def settled(turn: float) -> tuple[float, Array]:
        angles = [turn * (i + 0.1 * (i * i % 7) / 7) for i in range(n)]
        points = np.round([(-2 * math.cos(a), -math.sin(a)) for a in angles], 3).reshape(n, 2)
        for _ in range(60 if n > 1 else 0):
            apart = points[:, None] - points
            length = np.maximum(np.sqrt((apart * apart).sum(axis=2)), 1e-6)
            wanted = points + apart * (distance / length)[:, :, None]
            points = (
                points + 3 * (weight[:, :, None] * wanted).sum(axis=1) / weight.sum(axis=1)[:, None]
            ) / 4
        stress = (weight * (length - distance) ** 2).sum() if n > 1 else 0
        return round(float(stress), 2), points

    return min(map(settled, (2 * math.pi / max(n, 1), 2.4, 1.1)), key=lambda pair: pair[0])[1]


def _spread(layout: Array, widths: list[float]) -> list[tuple[int, int]]:
    """Pixels, with the long way across, and room enough that labels do not overlap."""
    if not len(layout):
        return []
    z = (layout - layout.mean(axis=0)) @ [1, 1j]
    z = z * np.exp(-0.5j * np.angle(np.round((z * z).sum(), 3)))
    across = (max(widths) + 44) / 70
    gaps = [
        max(
            abs((z[i] - z[j]).real) * across / ((widths[i] + widths[j]) / 2 + 14),
            abs((z[i] - z[j]).imag) / 40,
        )
        for i, j in combinations(range(len(z)), 2)
    ]
    unit = round(min(max(64, 1 / max(min(gaps, default=1), 1e-3)), 220))
    return [
        (round(round(p.real, 2) * unit * across), round(round(p.imag, 2) * unit))
        for p in z.tolist()
    ]
