"""How a builder says what its object looks like. The pictures themselves are in ``display``."""

from collections.abc import Sized
from typing import Any

from lllkit.model.core import Drawing, Look
from lllkit.model.instance import Instance, core_of

# A larger graph is not worth keeping, or indexing for a picture of a few dozen of its vertices.
_LARGEST_GRAPH = 200_000  # vertices and edges


def drawn_as(instance: Instance, drawing: Drawing, data: Any = None) -> Instance:
    """For an instance that has just been built. It only refers to ``data``, and copies nothing."""
    core_of(instance).look = Look(drawing, data)
    return instance


def drawn_on_graph(instance: Instance, drawing: Drawing, data: Sized) -> Instance:
    """The same, unless the graph is too large."""
    if len(data) + len(instance.variables) > _LARGEST_GRAPH:
        return drawn_as(instance, Drawing.VALUES)
    return drawn_as(instance, drawing, data)
