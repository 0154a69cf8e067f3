"""Whether a picture of bare values should suggest ``graph=``.

Any name could be a vertex, so the hint asks for some sign of a graph in the names or the events.
"""

from collections.abc import Hashable

from lllkit.display.objects.arrays import array_of
from lllkit.model.core import Core, Drawing

GRAPH_HINT = (
    "Are the variables vertices or edges of a graph G?",
    "Pass graph=G to lll.plot.assignment or lll.explore.",
)
_FEWEST = 6  # variables; fewer are easily read as they are
_SAMPLE = 500  # variables or events, so that a large instance is drawn as quickly


def suggests_graph(core: Core) -> bool:
    """Whether the instance has no picture of its own, and seems to be about a graph."""
    if core.look.drawing != Drawing.VALUES or len(core.space) < _FEWEST or array_of(core):
        return False
    return _named_by_edges(core) or _events_on_edges(core) or _events_on_neighborhoods(core)


def _named_by_edges(core: Core) -> bool:
    """Each variable is named by an edge, or, as in a total colouring, by an end of one."""
    names = core.space.names[:_SAMPLE]
    ends = {end for name in names for end in _ends(name)}
    return all(_ends(name) or name in ends for name in names)


def _ends(name: Hashable) -> tuple[Hashable, ...]:
    """The two ends, if the name could be an edge. A tagged name such as ("x", 1) is no edge."""
    if isinstance(name, tuple | frozenset) and len(name) == 2:
        u, v = name
        if isinstance(u, str) == isinstance(v, str):
            return u, v
    return ()


def _events_on_edges(core: Core) -> bool:
    """Each event depends on two variables, as in a proper colouring."""
    return {len(core.family.vbl(e)) for e in _some_events(core)} == {2}


def _events_on_neighborhoods(core: Core) -> bool:
    """Each event is named by a variable, and if event v uses variable u, then event u uses v."""
    variables, events, vbl = core.space.names, core.names, core.family.vbl
    found = False
    for e in _some_events(core):
        if events[e] not in variables:
            return False
        v = variables.index(events[e])
        for u in vbl(e)[:_FEWEST]:
            if variables[u] not in events or v not in vbl(events.index(variables[u])):
                return False
            found |= u != v
    return found


def _some_events(core: Core) -> range:
    return range(min(len(core.names), _SAMPLE))
