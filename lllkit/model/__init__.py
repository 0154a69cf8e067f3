"""Variables, events, instances, their steps and dependency relations, and the random source."""

from lllkit.model.event import Event
from lllkit.model.instance import Instance
from lllkit.model.permutation import Permutation
from lllkit.model.source import Source
from lllkit.model.variable import Variable

__all__ = ["Event", "Instance", "Permutation", "Source", "Variable"]
