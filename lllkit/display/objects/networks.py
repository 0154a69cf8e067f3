"""Objects on a graph: a colouring of its vertices, and an orientation."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import combinations, pairwise
from typing import Any, NamedTuple

from lllkit.display.colors import ALERT, INK, PAPER, SOFT, ink_on
from lllkit.display.labels import label, labels
from lllkit.display.layout import nearest, place, routes
from lllkit.display.objects.patterns import on_lattice, on_one_ring, on_two_rings
from lllkit.display.objects.scene import Scene
from lllkit.display.picture import SMALL, Box, Line, Picture, Point, Words, text_width

VERTEX = 24
_AREA = 2000  # of the room, for each vertex that is shown
MOST_EDGES = 200


class _Part(NamedTuple):
    """Some vertices of a graph, laid out. ``paths`` has each edge's course, by its number."""

    points: dict[Hashable, Point]
    paths: dict[int, list[Point]]
    size: int  # of a vertex
    note: str


def colored_vertices(scene: Scene) -> Picture:
    names, edges = scene.core.space.names, scene.core.look.data
    part = _part(scene, names, edges, [names[v] for v in scene.center])
    position = {name: names.index(name) for name in part.points}
    bad = set()  # pairs of vertices in one violated event
    for e in scene.violated[:2000].tolist():
        inside = [v for v in scene.core.family.vbl(e) if names[v] in position]
        bad |= {frozenset(pair) for pair in combinations(inside, 2)}
    picture = Picture("the coloured graph")
    for k, path in part.paths.items():
        ends = frozenset(position[name] for name in edges[k])
        picture.add(Line(path, ALERT, scene.weight(ends)) if ends in bad else Line(path, SOFT))
    for (name, point), title in zip(part.points.items(), labels(list(position), 99), strict=True):
        v = position[name]
        # Where there are too many colours for a key, the value matters more than the name.
        text = title if scene.colors.telling else scene.text(v)
        ring = scene.weight([v]) if scene.troubled[v] else 0
        draw_vertex(picture, point, part.size, text, scene.fill(v), ring)
    scene.colors.add_key(picture, scene.room.width)
    return noted(picture, part.note)


def orientation(scene: Scene) -> Picture:
    """A sink is red, and so are the arrows into it."""
    edges, vertices = scene.core.space.names, scene.core.look.data
    part = _part(scene, vertices, edges, scene.value(scene.center[0])[::-1])
    picture = Picture("the directed graph")
    around = incident_edges(scene, edges)
    sinks = {
        name: scene.weight(around[name]) if around[name] else 2
        for name in part.points
        if all(scene.value(k)[0] != name for k in around[name])
    }
    for k, path in part.paths.items():
        tail, head = scene.value(k)
        color, weight = (ALERT, sinks[head] / 2 + 0.5) if head in sinks else (INK, 1.2)
        path = path if tail == edges[k][0] else path[::-1]
        picture.add(
            Line(path, color, weight), Line(_arrowhead(path, part.size), color, weight + 0.6)
        )
    for (name, point), text in zip(part.points.items(), labels(list(part.points), 99), strict=True):
        draw_vertex(picture, point, part.size, text, PAPER, sinks.get(name, 0))
    return noted(picture, part.note)


def incident_edges(scene: Scene, edges: Sequence[Any]) -> dict[Hashable, list[int]]:
    """The numbers of the edges at each vertex."""
    if "incident" not in scene.core.derived:
        found = defaultdict(list)
        for k, edge in enumerate(edges):
            for end in dict.fromkeys(edge[:2]):
                found[end].append(k)
        scene.core.derived["incident"] = found
    incident: dict[Hashable, list[int]] = scene.core.derived["incident"]
    return incident


def _part(
    scene: Scene, vertices: Sequence[Any], edges: Sequence[Any], first: Iterable[Any]
) -> _Part:
    """The whole graph if there is room, and else the vertices nearest to the ``first``."""
    around, most = incident_edges(scene, edges), scene.room.width * scene.room.height // _AREA

    def neighbors(name: Any) -> list[Any]:
        return [end for k in around[name][: 2 * most] for end in edges[k][:2]]

    # Paths and cycles go on a ring, which holds fewer vertices than the whole room.
    thin = len(edges) <= len(vertices) and all(len(ks) <= 2 for ks in around.values())
    whole = len(vertices) <= (most // 2 if thin else max(most, 64)) and len(edges) <= MOST_EDGES
    shown: list[Any] = list(vertices) if whole else nearest(first, neighbors, most // 2)
    number: dict[Any, int] = {}
    inside: list[int] = []
    for name in shown:  # until there are too many edges
        new = [k for k in around[name] if all(u == name or u in number for u in edges[k][:2])]
        if len(inside) + len(new) > MOST_EDGES and len(number) > 1:
            break
        number[name] = len(number)
        inside += new
    pairs = tuple((number[edges[k][0]], number[edges[k][1]]) for k in inside)
    size = VERTEX if len(number) <= (30 if thin else 40) else 18
    widths = (size,) * len(number)
    points = (
        on_lattice(list(number), pairs, scene.room)
        or on_two_rings(len(number), pairs, scene.room)
        or (on_one_ring(len(number), pairs, scene.room) if thin and len(number) > 6 else ())
        or place(widths, size, pairs, scene.room)
    )
    paths = dict(zip(inside, routes(points, widths, size, pairs), strict=True))
    note = f"{len(number)} of {len(vertices):,} vertices" if len(number) < len(vertices) else ""
    return _Part(dict(zip(number, points, strict=True)), paths, size, note)


def draw_vertex(
    picture: Picture, point: Point, size: int, text: str, fill: str, ring: float
) -> None:
    """A name that is too long for the disc stands below it, unless it is a tuple's."""
    x, y = point
    outer = size + 5 + ring
    # Every vertex has room for a ring, so that the picture keeps its size as rings come and go.
    picture.add(Box(x, y, size + 9, size + 9, "none", "none"))
    if ring:
        picture.add(Box(x, y, outer, outer, PAPER, ALERT, ring, outer / 2))
    picture.add(Box(x, y, size, size, fill, SOFT, 1, size / 2))
    fonts = [font for font in (SMALL, 9) if text_width(text, font) <= size - 1]
    if fonts:
        picture.add(Words(x, y, text, ink_on(fill), fonts[0]))
    elif size == VERTEX and not text.startswith("("):
        text = label(text, 12)
        below = y + size / 2 + 11
        picture.add(
            Box(x, below, text_width(text, 10), 11, PAPER, "none"), Words(x, below, text, INK, 10)
        )


def _arrowhead(path: Sequence[Point], size: int) -> list[Point]:
    """At the place where the path reaches the rim of its last vertex."""
    end, rim = complex(*path[-1]), size / 2 + 5
    steps = [(complex(*a), complex(*b)) for a, b in pairwise(path)]
    a, b = next((step for step in reversed(steps) if abs(step[0] - end) > rim), steps[0])
    ahead = (b - a) / (abs(b - a) or 1)
    tip = b - ahead * max(0, rim - abs(b - end))
    return [(z.real, z.imag) for z in (tip - ahead * (8 + 4j), tip, tip - ahead * (8 - 4j))]


def noted(picture: Picture, note: str) -> Picture:
    if note:
        picture.note(note)
    return picture
