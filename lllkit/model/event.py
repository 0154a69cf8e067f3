"""The bad events 𝒜, as users declare them. Each kind has its own file in ``events/``."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

from lllkit.model.events.all_equal import declare_all_equal
from lllkit.model.events.declaration import Declaration
from lllkit.model.events.elementary import declare_elementary
from lllkit.model.events.linear import declare_linear
from lllkit.model.events.predicate import declare_predicate
from lllkit.model.variable import Variable
from lllkit.support.arguments import Number, require_hashable
from lllkit.support.terminal import printable_repr, warn
from lllkit.support.wording import brief, count


class Event:
    """A bad event: it happens when ``predicate``, given the values of ``variables``, is true.

    ``probability`` is an upper bound on Pr[A], for an event whose probability cannot be computed.
    Whatever rests on it is marked as assumed. Where the instance can tabulate the predicate, it
    checks the bound and uses the exact probability.

    >>> x, y = Variable("x"), Variable("y")
    >>> Event("A", [x, y], lambda x, y: x > y)
    <Event 'A' on ('x', 'y')>
    """

    __slots__ = ("_declaration", "_name")

    def __init__(
        self,
        name: Hashable,
        variables: Iterable[Variable],
        predicate: Callable[..., Any],
        probability: Number | None = None,
    ) -> None:
        self._hold(name, declare_predicate(name, variables, predicate, probability))

    def _hold(self, name: Hashable, declaration: Declaration) -> None:
        require_hashable(name, "an event's name")
        self._name, self._declaration = name, declaration

    @classmethod
    def _declared(cls, name: Hashable, declare: Callable[..., Declaration], *given: Any) -> "Event":
        event = cls.__new__(cls)
        event._hold(name, declare(f"event {brief(name)}", *given))  # noqa: SLF001
        return event

    @classmethod
    def elementary(cls, name: Hashable, values: Mapping[Variable, Any]) -> "Event":
        """The event that every one of these variables takes the given value."""
        return cls._declared(name, declare_elementary, values)

    @classmethod
    def all_equal(cls, name: Hashable, variables: Iterable[Variable]) -> "Event":
        """The event that these variables all take the same value."""
        return cls._declared(name, declare_all_equal, variables)

    @classmethod
    def linear(
        cls,
        name: Hashable,
        coefficients: Mapping[Variable, Number],
        allowed: tuple[Number | None, Number | None],
    ) -> "Event":
        """The event that Σ coefficient · value leaves the closed interval ``allowed``.

        An end that is ``None`` or infinite is no limit.
        """
        return cls._declared(name, declare_linear, coefficients, allowed)

    @property
    def name(self) -> Hashable:
        return self._name

    @property
    def variables(self) -> tuple[Variable, ...]:
        """The declared variables. ``Instance.vbl`` gives those that matter."""
        return self._declaration.variables

    @printable_repr
    def __repr__(self) -> str:
        return f"<Event {brief(self._name)} on {brief(tuple(v.name for v in self.variables))}>"


def declaration_of(event: Event) -> Declaration:
    return event._declaration  # noqa: SLF001


def warn_of_rebinding(events: Iterable[Event]) -> None:
    """One warning for all, since a loop makes the same mistake in each of its events."""
    complaints = list(filter(None, (declaration_of(event).complaint() for event in events)))
    if len(complaints) > 1:
        warn(f"{complaints[0]} This concerns {count(len(complaints) - 1, 'more event')} too.")
    elif complaints:
        warn(complaints[0])
