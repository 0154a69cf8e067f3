"""Hypergraphs as users give them, and instances with one event for each edge."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from lllkit.model.core import Core
from lllkit.model.domain import Domain
from lllkit.model.event import Event, declaration_of
from lllkit.model.events.condition import MAX_TABLE, Condition, Reduced
from lllkit.model.events.declaration import Reducer
from lllkit.model.events.elementary import ALWAYS
from lllkit.model.family import ELEMENTARY, Family
from lllkit.model.instance import Instance, instance_with
from lllkit.model.size import check_size
from lllkit.model.space import Space
from lllkit.model.variable import Variable, variable_with
from lllkit.support.arguments import ordered, require_hashable
from lllkit.support.arrays import Array, owners, starts
from lllkit.support.errors import InputError
from lllkit.support.views import ByName, Names, distinct_names
from lllkit.support.wording import brief, count

Edges: TypeAlias = "Hypergraph | Iterable[Iterable[Hashable]] | Mapping[Any, Iterable[Hashable]]"


class Hypergraph:
    """Vertices and named edges. It is needed only to keep vertices that lie in no edge.

    Parameters
    ----------
    edges : iterable, mapping, array or Hypergraph
        A list of edges, which are then named 0, 1, …, or a mapping from names to edges, or a
        2-D integer array. An edge is a set of vertices.
    vertices : iterable, optional
        These come first, then the others by first use.

    Attributes
    ----------
    vertices : sequence
        All the vertices, in order.
    edges : mapping
        From each edge's name to the tuple of its distinct vertices.

    Examples
    --------
    >>> import lllkit as lll
    >>> lll.build.Hypergraph(["aab", "bc"], vertices="z").edges
    {0: ('a', 'b'), 1: ('b', 'c')}

    References
    ----------
    The manual, "Spaces" (docs/spaces.md).
    """

    def __init__(self, edges: Edges, vertices: Iterable[Hashable] = ()) -> None:
        first_vertices = distinct_names(ordered(vertices, "vertices"), "vertex")
        place = {v: i for i, v in enumerate(first_vertices)}
        # The edge views of XGI and HyperNetX list the names of the edges, not their vertices.
        foreign = type(edges).__module__.partition(".")[0] in ("xgi", "hypernetx")
        if foreign or (hasattr(edges, "edges") and not isinstance(edges, Hypergraph)):
            raise InputError(
                f"expected the vertices of each edge, not a {type(edges).__name__}: G.edges in "
                "NetworkX, H.edges.members(dtype=dict) in XGI, H.incidence_dict in HyperNetX"
            )
        given: Any = edges.edges if isinstance(edges, Hypergraph) else edges
        if isinstance(given, np.ndarray) and given.ndim == 2 and given.dtype.kind in "iu":
            labels, inverse = _distinct(given.ravel())
            first = np.full(len(labels), given.size)
            np.minimum.at(first, inverse, np.arange(given.size))
            order, positions = np.argsort(first), np.empty(len(labels), np.int32)
            positions[order] = [place.setdefault(v, len(place)) for v in labels[order].tolist()]
            start = np.arange(len(given) + 1) * given.shape[1]
            self._hold(tuple(place), range(len(given)), start, positions[inverse])
            return
        if isinstance(given, str):
            raise InputError(
                f"expected edges, not {brief(given)}; lll.read_hypergraph reads a file"
            )
        given = [edge[:2] for edge in given] if is_edge_view(given) else given
        named = isinstance(given, Mapping)
        listed = ordered(given.values() if named else given, "edges")
        names = tuple(given) if named else range(len(listed))
        lengths, members = [], []
        for name, edge in zip(names, listed, strict=True):
            row = edge if type(edge) is tuple else ordered(edge, f"edge {brief(name)}")
            try:
                members += [place.setdefault(v, len(place)) for v in row]
            except TypeError:
                require_hashable(row, f"the vertices of edge {brief(name)}")
            lengths.append(len(row))
        self._hold(tuple(place), names, starts(lengths), np.array(members, np.int32))

    def _hold(
        self, vertices: Sequence[Hashable], names: Sequence[Hashable], start: Array, members: Array
    ) -> None:
        keys = owners(start).astype(np.int64) << 32 | members
        if (np.diff(np.sort(keys)) == 0).any():  # an edge is a set
            kept = np.sort(np.unique(keys, return_index=True)[1])
            start, members = kept.searchsorted(start), members[kept]
        self._vertices, self._names = Names(vertices, "vertex"), Names(names, "edge")
        self._start, self._members = start, members

    @property
    def vertices(self) -> Sequence[Any]:
        return self._vertices

    @property
    def edges(self) -> Mapping[Any, tuple[Any, ...]]:
        return ByName(self._names, self._edge)

    def _arrays(self) -> tuple[Names, Array, Array]:
        return self._names, self._start, self._members

    def _edge(self, e: int) -> tuple[Any, ...]:
        members = self._members[self._start[e] : self._start[e + 1]]
        return tuple(self._vertices[v] for v in members.tolist())

    def __repr__(self) -> str:
        vertices = f"{len(self._vertices):,} {'vertex' if len(self._vertices) == 1 else 'vertices'}"
        return f"<Hypergraph: {vertices}, {count(len(self._names), 'edge')}>"


def hypergraph_with(
    vertices: Sequence[Hashable], names: Sequence[Hashable], start: Array, members: Array
) -> Hypergraph:
    """Edge ``e`` has the vertices at the positions ``members[start[e]:start[e + 1]]``."""
    hypergraph = Hypergraph.__new__(Hypergraph)
    hypergraph._hold(vertices, names, start, members)  # noqa: SLF001
    return hypergraph


def arrays_of(hypergraph: Hypergraph) -> tuple[Names, Array, Array]:
    """The ``names``, ``start`` and ``members`` of ``hypergraph_with``."""
    return hypergraph._arrays()  # noqa: SLF001


def _distinct(numbers: Array) -> tuple[Array, Array]:
    """``np.unique`` with its inverse, but with no sort where the numbers are small."""
    if not len(numbers) or numbers.min() < 0 or numbers.max() > 2 * len(numbers):
        return np.unique(numbers, return_inverse=True)
    used = np.bincount(numbers.astype(np.intp)) > 0
    return np.flatnonzero(used), (np.cumsum(used, dtype=np.int32) - 1)[numbers]


def is_edge_view(edges: object) -> bool:
    """NetworkX's ``G.edges`` is a mapping too, and may list keys or data after the ends."""
    return type(edges).__module__.startswith("networkx") and "Edge" in type(edges).__name__


def as_hypergraph(edges: Edges) -> Hypergraph:
    return edges if isinstance(edges, Hypergraph) else Hypergraph(edges)


def declared(make: Callable[[list[Variable]], Event]) -> Callable[[tuple[Domain, ...]], Reduced]:
    """For ``event_for_each_edge``: the event that ``make`` declares on an edge's variables."""

    def event(domains: tuple[Domain, ...]) -> Reduced:
        variables = [variable_with(slot, domain) for slot, domain in enumerate(domains)]
        return Reducer(MAX_TABLE)(declaration_of(make(variables)), domains)

    return event


def event_for_each_edge(
    hypergraph: Hypergraph,
    domain: Domain,
    event: Callable[[tuple[Domain, ...]], Reduced],
    max_size: int,
) -> Instance:
    """``event`` is asked once for each size. Either all of an edge's vertices matter, or none."""
    names, start, members = arrays_of(hypergraph)
    check_size(len(hypergraph.vertices), len(names), len(members), max_size)
    sizes = np.diff(start)
    distinct, which = np.unique(sizes, return_inverse=True)
    conditions: dict[Condition, int] = {}
    kinds, matters = [], []
    for size in distinct.tolist():
        kept, condition = event((domain,) * size)
        plain = condition == ALWAYS
        kinds.append(ELEMENTARY if plain else conditions.setdefault(condition, len(conditions)))
        matters.append(bool(kept))
    keep = np.array(matters, bool)[which]
    var = members[np.repeat(keep, sizes)]
    space = Space.alike(Names(hypergraph.vertices, "variable"), domain)
    code, kind = np.zeros(len(var), np.int32), np.array(kinds, np.int32)[which]
    family = Family(space, starts(sizes * keep), var, code, kind, list(conditions))
    return instance_with(Core(Names(names, "event"), family))
