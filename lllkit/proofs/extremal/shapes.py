"""Graphs as the local search holds them, and its moves from one to the next."""

from collections.abc import Iterable, Iterator, Sequence
from contextvars import ContextVar
from itertools import combinations
from random import Random
from typing import NamedTuple

Edge = tuple[int, int]  # the lower end first


class Shape(NamedTuple):
    """A graph on the vertices 0 to n − 1, where n must stay within ``sizes``."""

    sizes: range
    n: int
    edges: frozenset[Edge]

    @classmethod
    def random(cls, sizes: range, rng: Random) -> "Shape":
        """Often as large as it may be, and of any density, since a score may allow only few."""
        n, density = rng.choice([sizes[-1], rng.choice(sizes)]), rng.random() ** 2
        edges = (pair for pair in combinations(range(n), 2) if rng.random() < density)
        return cls(sizes, n, frozenset(edges))

    def moved(self, rng: Random) -> "Shape":
        """A graph nearby, or this one if the move that is drawn has no room."""
        moves = (_add_edge, _drop_edge, _move_edge, _switch, _copy_vertex, _grow, _drop_vertex)
        (move,) = rng.choices(moves, weights=(6, 2, 3, 2, 4, 2, 1))
        return move(self, rng)

    def simpler(self) -> Iterator["Shape"]:
        """With a vertex less, with two vertices made one, or with an edge less."""
        if self.n - 1 in self.sizes:
            yield from map(self.without, range(self.n))
        for edge in sorted(self.edges):
            yield self.with_edges(self.edges - {edge})
        for a, b in sorted(self.edges) if self.n - 1 in self.sizes else ():
            yield self.with_edges(self.edges | _star(a, self.around(b))).without(b)

    def around(self, v: int) -> list[int]:
        return sorted(a + b - v for a, b in self.edges if v in (a, b))

    def with_edges(self, edges: Iterable[Edge]) -> "Shape":
        return self._replace(edges=frozenset(edges))

    def without(self, v: int) -> "Shape":
        """The later vertices move down by one."""
        edges = ((a - (a > v), b - (b > v)) for a, b in self.edges if v not in (a, b))
        return Shape(self.sizes, self.n - 1, frozenset(edges))


def _star(center: int, others: Iterable[int]) -> set[Edge]:
    return {(min(center, v), max(center, v)) for v in others if v != center}


def _add_edge(shape: Shape, rng: Random) -> Shape:
    free = [pair for pair in combinations(range(shape.n), 2) if pair not in shape.edges]
    return shape.with_edges(shape.edges | {rng.choice(free)}) if free else shape


def _drop_edge(shape: Shape, rng: Random) -> Shape:
    if not shape.edges:
        return shape
    return shape.with_edges(shape.edges - {rng.choice(sorted(shape.edges))})


def _move_edge(shape: Shape, rng: Random) -> Shape:
    return _add_edge(_drop_edge(shape, rng), rng)


def _switch(shape: Shape, rng: Random) -> Shape:
    """Two edges trade ends, which keeps every degree."""
    if len(shape.edges) < 2:
        return shape
    old = rng.sample(sorted(shape.edges), 2)
    (a, b), (c, d) = old[0], rng.sample(old[1], 2)
    new = (_star(a, [c]) | _star(b, [d])) - shape.edges
    return shape.with_edges(shape.edges.difference(old) | new) if len(new) == 2 else shape


def _copy_vertex(shape: Shape, rng: Random) -> Shape:
    """One vertex takes the neighbours of another. Extremal graphs are often full of such twins."""
    if shape.n < 2:
        return shape
    v, model = rng.sample(range(shape.n), 2)
    kept = {edge for edge in shape.edges if v not in edge}
    return shape.with_edges(kept | _star(v, shape.around(model)))


def _grow(shape: Shape, rng: Random) -> Shape:
    """A new vertex: alone, or attached to an old one, or with its neighbours, or both."""
    if shape.n + 1 not in shape.sizes:
        return shape
    neighbors: list[int] = []
    if shape.n:
        model = rng.randrange(shape.n)
        twin = shape.around(model)
        neighbors = rng.choice([[], [model], twin, [model, *twin]])
    return Shape(shape.sizes, shape.n + 1, shape.edges | _star(shape.n, neighbors))


def _drop_vertex(shape: Shape, rng: Random) -> Shape:
    return shape.without(rng.randrange(shape.n)) if shape.n - 1 in shape.sizes else shape


class Dealer:
    """Hands the search's graphs to ``strategies.graphs``, one each time that it is drawn from.

    So a user's ``map``, ``filter`` and ``flatmap`` still apply to every graph that is tried.
    """

    def __init__(self, shapes: Sequence[Shape], rng: Random) -> None:
        self._shapes, self._rng = shapes, rng
        self.dealt: list[Shape] = []

    def deal(self, sizes: range) -> Shape:
        # A filter that rejects a moved graph asks again. It gets the same one, so that the move
        # fails at no cost, where a random graph would waste a call of the score.
        waiting = self._shapes[len(self.dealt) :] or self._shapes[-1:]
        if waiting and waiting[0].n in sizes:
            self.dealt.append(waiting[0]._replace(sizes=sizes))
        else:
            self.dealt.append(Shape.random(sizes, self._rng))
        return self.dealt[-1]


DEALER: ContextVar[Dealer | None] = ContextVar("dealer", default=None)
