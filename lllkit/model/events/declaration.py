"""An event as its user declared it, before an instance finds its minimal vbl."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from lllkit.model.domain import Domains, sharing_key
from lllkit.model.events.condition import Reduced
from lllkit.model.variable import Variable, domain_of
from lllkit.support.arguments import exact, ordered
from lllkit.support.bindings import Bindings
from lllkit.support.errors import InputError
from lllkit.support.wording import brief


@dataclass(slots=True)
class Declaration(ABC):
    """Declarations with one ``key`` reduce alike on the same domains."""

    variables: tuple[Variable, ...]
    key: Hashable

    @abstractmethod
    def reduce(self, domains: Domains, reducer: "Reducer") -> Reduced:
        """The result on the domains that the instance has for the variables."""

    def particular(self, shared: Reduced, domains: Domains, reducer: "Reducer") -> Reduced:
        """This event's own result, from the one for its key."""
        return shared

    def bindings(self) -> list[Bindings]:
        """What the outer names of the user's functions meant when the event was declared."""
        return []

    def functions(self) -> list[str]:
        """The names of the user's functions in it."""
        return []


@dataclass(slots=True)
class Plain(Declaration):
    """A declaration that holds no function of a user's, and no other declaration."""

    function: Callable[[Domains], Reduced]

    def reduce(self, domains: Domains, reducer: "Reducer") -> Reduced:
        return self.function(domains)


class Reducer:
    """Reduces the events of one instance, doing the work once for each shape."""

    def __init__(self, max_table: int) -> None:
        self.max_table = max_table
        self._known: dict[Hashable, Reduced] = {}

    def __call__(self, declaration: Declaration, domains: Domains) -> Reduced:
        key = declaration.key, sharing_key(domains)
        if (shared := self._known.get(key)) is None:
            shared = self._known[key] = declaration.reduce(domains, self)
        return declaration.particular(shared, domains, self)


def listed(variables: Iterable[Variable], what: str) -> tuple[Variable, ...]:
    """A user's variables. ``what`` names the event, here and below."""
    items = ordered(variables, f"the variables of {what}")
    for item in items:
        if not isinstance(item, Variable):
            raise InputError(f"{what} takes Variable objects; got {brief(item)}")
    return items


def in_order(variables: Iterable[Variable], what: str) -> tuple[Variable, ...]:
    """The same, where their places matter."""
    if isinstance(variables, set | frozenset):
        raise InputError(f"{what} reads its variables place by place, but a set has no order")
    return listed(variables, what)


def distinct_variables(variables: Iterable[Variable], what: str) -> tuple[Variable, ...]:
    items, seen = listed(variables, what), set()
    for variable in items:
        if variable.name in seen:
            raise InputError(f"{what} lists two variables named {brief(variable.name)}")
        seen.add(variable.name)
    return items


def finite(variables: Iterable[Variable], what: str) -> tuple[Variable, ...]:
    """The distinct variables of a built-in kind."""
    items = distinct_variables(variables, what)
    for variable in items:
        if not domain_of(variable).finite:
            raise InputError(
                f"{what} is of a built-in kind, which takes finite variables, but "
                f"{brief(variable.name)} is continuous; use Event(name, variables, predicate)"
            )
    return items


def slots_of(
    lists: Iterable[Sequence[Variable]], what: str
) -> tuple[tuple[Variable, ...], list[tuple[int, ...]]]:
    """The variables of some lists in order of first mention, and each list as positions in that."""
    slots: dict[Variable, int] = {}
    positions = [tuple(slots.setdefault(v, len(slots)) for v in variables) for variables in lists]
    return distinct_variables(slots, what), positions


def keys_of(mapping: Mapping[Variable, Any], what: str, values: str) -> Sequence[Variable]:
    if not isinstance(mapping, Mapping):
        raise InputError(f"{what} takes a mapping from variables to {values}; got {brief(mapping)}")
    return list(mapping)


def interval(allowed: Any, what: str) -> tuple[Fraction | None, Fraction | None]:
    if not isinstance(allowed, tuple | list) or len(allowed) != 2:
        raise InputError(f"`allowed` of {what} must be a pair (low, high); got {brief(allowed)}")
    low, high = (
        None if end is None or end == unlimited else exact(end, f"each end of `allowed` of {what}")
        for end, unlimited in zip(allowed, (-math.inf, math.inf), strict=True)
    )
    if low is not None and high is not None and low > high:
        raise InputError(f"`allowed` of {what} is {brief(allowed)}: its low end is above its high")
    return low, high
