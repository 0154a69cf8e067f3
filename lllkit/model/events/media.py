"""Where an event goes outside Python's objects: into kernels, saved files and scripts.

The layers above provide these, so that each kind of event can say in its own file how it gets
there.
"""

from collections.abc import Sequence
from enum import IntEnum
from typing import Any, NamedTuple, Protocol

from lllkit.model.domain import Domains
from lllkit.support.arrays import Array


class Form(IntEnum):
    """What a kernel does with the terms of an event's slots."""

    ALL_EQUAL = 0  # the event happens if they are all equal
    LINEAR = 1  # if their sum leaves [low, high]
    TABLE = 2  # if ``data`` is not 0 at their sum


class Packed(NamedTuple):
    """A condition for the kernels. Each slot has an integer term for each of its codes."""

    form: Form
    terms: Sequence[Sequence[int]]
    low: int = 0
    high: int = 0
    data: bytes = b""


class Saver(Protocol):
    def value(self, value: Any) -> Any:
        """A number, a name or a container of those, as JSON."""

    def bits(self, truth: Array) -> Any:
        """An array of Booleans, as JSON."""


class Loader(Protocol):
    """Nothing in a file is trusted: kernels have no bounds checks."""

    def value(self, node: Any, *kinds: type) -> Any:
        """What ``Saver.value`` wrote, which must have one of the types."""

    def bits(self, node: Any, length: int) -> Array:
        """What ``Saver.bits`` wrote."""


class Place(NamedTuple):
    """The event that a saved condition belongs to."""

    event: Any
    variables: tuple[Any, ...]
    domains: Domains


class Script(Protocol):
    def expression(self, value: Any) -> str:
        """Python source for a value or a variable."""
