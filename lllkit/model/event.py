"""The bad events 𝒜, as users declare them."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, TypeAlias

from lllkit.model import minimal
from lllkit.model.domain import Domain, sharing_key
from lllkit.model.events.condition import MAX_STATES, NEVER, Predicate
from lllkit.model.minimal import Reduced
from lllkit.model.variable import Variable
from lllkit.support.arguments import Number, exact, ordered, require_hashable
from lllkit.support.bindings import Bindings
from lllkit.support.errors import InputError
from lllkit.support.rationals import show
from lllkit.support.terminal import printable_repr
from lllkit.support.wording import brief

Domains: TypeAlias = tuple[Domain, ...]


class Event:
    """A bad event: it happens when ``predicate``, given the values of ``variables``, is true.

    ``probability`` is an upper bound on Pr[A], for an event whose probability cannot be computed.
    Whatever rests on it is marked as assumed. Where the instance can tabulate the predicate, it
    checks the bound and uses the exact probability.

    >>> x, y = Variable("x"), Variable("y")
    >>> Event("A", [x, y], lambda x, y: x > y)
    <Event 'A' on ('x', 'y')>
    """

    __slots__ = ("_key", "_name", "_reduce", "_stated", "_variables")
    _stated: Fraction | None
    _key: Hashable  # events with the same key and domains reduce alike
    _reduce: Callable[[Domains], Reduced] | Predicate

    def __init__(
        self,
        name: Hashable,
        variables: Iterable[Variable],
        predicate: Callable[..., Any],
        probability: Number | None = None,
    ) -> None:
        what = self._declare(name, variables)
        if not callable(predicate):
            raise InputError(f"the predicate of {what} must be a function; got {brief(predicate)}")
        if probability is not None:
            self._stated = exact(probability, f"the probability of {what}")
            if not 0 <= self._stated <= 1:
                raise InputError(
                    f"the probability of {what} must lie in [0, 1]; got {brief(probability)}"
                )
        names = tuple(variable.name for variable in self._variables)
        self._key = id(predicate)
        domains = tuple(variable._domain for variable in self._variables)
        self._reduce = Predicate(domains, predicate, name, names, self._stated, Bindings(predicate))

    @classmethod
    def elementary(cls, name: Hashable, values: Mapping[Variable, Any]) -> "Event":
        """The event that every one of these variables takes the given value."""
        event, what = cls._built_in(name, _keys(values, name, "values"))
        try:
            codes = tuple(
                -1 if value in v._dropped else v._domain.encode(value, v.name)
                for v, value in values.items()
            )
        except InputError as error:
            raise InputError(f"in {what}, {error}") from None
        event._key = ("elementary", codes)
        event._reduce = _never if -1 in codes else partial(minimal.elementary, codes=codes)
        return event

    @classmethod
    def all_equal(cls, name: Hashable, variables: Iterable[Variable]) -> "Event":
        """The event that these variables all take the same value."""
        listed = _listed(variables, f"event {brief(name)}")
        event, _ = cls._built_in(name, dict.fromkeys(listed))
        event._key, event._reduce = "all_equal", minimal.all_equal
        return event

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
        event, what = cls._built_in(name, _keys(coefficients, name, "coefficients"))
        low, high = _interval(allowed, what)
        terms = []
        for variable, coefficient in coefficients.items():
            place = f"variable {brief(variable.name)} in linear {what}"
            factor = exact(coefficient, f"the coefficient of {place}")
            values = (exact(value, f"each value of {place}") for value in variable._domain.values)
            terms.append(tuple(factor * value for value in values))
        event._key = ("linear", tuple(terms), low, high)
        event._reduce = partial(minimal.linear, terms=terms, low=low, high=high)
        return event

    @property
    def name(self) -> Hashable:
        return self._name

    @property
    def variables(self) -> tuple[Variable, ...]:
        """The declared variables. ``Instance.vbl`` gives those that matter."""
        return self._variables

    @printable_repr
    def __repr__(self) -> str:
        return f"<Event {brief(self._name)} on {brief(tuple(v.name for v in self._variables))}>"

    def _declare(self, name: Hashable, variables: Iterable[Variable]) -> str:
        require_hashable(name, "an event's name")
        what = f"event {brief(name)}"
        self._name = name
        self._variables = _listed(variables, what)
        self._stated = None
        seen = set()
        for variable in self._variables:
            if variable.name in seen:
                raise InputError(f"{what} lists two variables named {brief(variable.name)}")
            seen.add(variable.name)
        return what

    @classmethod
    def _built_in(cls, name: Hashable, variables: Iterable[Variable]) -> tuple["Event", str]:
        event = cls.__new__(cls)
        what = event._declare(name, variables)
        for variable in event._variables:
            if not variable._domain.finite:
                raise InputError(
                    f"{what} is of a built-in kind, which takes finite variables, but "
                    f"{brief(variable.name)} is continuous; use Event(name, variables, predicate)"
                )
        return event, what

    def _rebound(self) -> str | None:
        """A warning, if a name that the predicate uses has changed since the event was made."""
        reduce = self._reduce
        return reduce.bindings.complaint(self._name) if isinstance(reduce, Predicate) else None

    def _reduced(self, domains: Domains, max_table: int, known: dict[Hashable, Reduced]) -> Reduced:
        """The slots that matter and the condition, on the ``domains`` that the instance has for the
        variables. ``known`` remembers it for events alike."""
        reduce = self._reduce
        if isinstance(reduce, Predicate) and reduce.states > max_table:
            return range(len(domains)), replace(reduce, domains=domains)
        key = (self._key, sharing_key(domains))
        if key not in known:
            if isinstance(reduce, Predicate):
                known[key] = minimal.table(domains, replace(reduce, domains=domains).tabulate())
            else:
                known[key] = reduce(domains)
        if self._stated is not None:
            actual = known[key][1].probability({}, MAX_STATES)
            if actual > self._stated:
                raise InputError(
                    f"event {brief(self._name)} has probability {show(actual)}, "
                    f"above its stated bound {show(self._stated)}"
                )
        return known[key]


def _never(domains: Domains) -> Reduced:
    return (), NEVER


def _listed(variables: Iterable[Variable], what: str) -> tuple[Variable, ...]:
    listed = ordered(variables, f"the variables of {what}")
    for item in listed:
        if not isinstance(item, Variable):
            raise InputError(f"{what} takes Variable objects; got {brief(item)}")
    return listed


def _keys(mapping: Mapping[Variable, Any], name: Hashable, what: str) -> list[Variable]:
    if not isinstance(mapping, Mapping):
        raise InputError(
            f"event {brief(name)} takes a mapping from variables to {what}; got {brief(mapping)}"
        )
    return list(mapping)


def _interval(allowed: Any, what: str) -> tuple[Fraction | None, Fraction | None]:
    if not isinstance(allowed, tuple | list) or len(allowed) != 2:
        raise InputError(f"`allowed` of {what} must be a pair (low, high); got {brief(allowed)}")
    low, high = (
        None if end is None or end == unlimited else exact(end, f"each end of `allowed` of {what}")
        for end, unlimited in zip(allowed, (-math.inf, math.inf), strict=True)
    )
    if low is not None and high is not None and low > high:
        raise InputError(f"`allowed` of {what} is {brief(allowed)}: its low end is above its high")
    return low, high
