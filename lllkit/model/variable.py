"""The independent random variables 𝒫, as users declare them."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from fractions import Fraction
from numbers import Integral
from typing import Any

from lllkit.model.domain import Domain
from lllkit.support.arguments import Number, exact, ordered, require_hashable
from lllkit.support.errors import InputError, TooLarge
from lllkit.support.rationals import show
from lllkit.support.terminal import printable_repr
from lllkit.support.wording import brief

MAX_VALUES = 10_000_000


class Variable:
    """A random variable with finitely many values.

    The distribution is uniform unless ``weights`` are given. Two ``Variable`` objects with the same
    name and the same distribution are the same variable.

    Parameters
    ----------
    name : hashable
        The name of the variable in instances and assignments.
    values : iterable or mapping, default (0, 1)
        The values, which must be distinct and hashable. If they are given as a Python set, they are
        sorted first. A mapping from values to numbers gives both ``values`` and ``weights``.
    weights : iterable of numbers, optional
        Numbers proportional to the probabilities of the values, in the same order. They are divided
        exactly by their sum, and a value of probability 0 is dropped. A float means its decimal
        spelling, so 0.1 is 1/10. If you give a pandas series whose index holds the values, each
        number goes to the value in its index, whatever the order.

    Attributes
    ----------
    name : hashable
        The name of the variable.
    values : tuple or None
        The values of positive probability; ``None`` for a continuous variable.
    weights : tuple of Fraction, or None
        The probability of each value; ``None`` for a continuous variable.

    Examples
    --------
    >>> import lllkit as lll
    >>> lll.Variable("x", values="abc", weights=(0.1, 0, 0.3))
    Variable('x', values=('a', 'c'), weights=('1/4', '3/4'))
    >>> lll.Variable("coin", {"heads": 0.9, "tails": 0.1}).weights
    (Fraction(9, 10), Fraction(1, 10))

    References
    ----------
    Moser and Tardos (2010), Section 1.
    """

    __slots__ = ("_domain", "_dropped", "_name")
    _name: Hashable
    _domain: Domain
    _dropped: tuple[Hashable, ...]

    def __init__(
        self,
        name: Hashable,
        values: Iterable[Hashable] = (0, 1),
        weights: Iterable[Number] | None = None,
    ) -> None:
        require_hashable(name, "a variable's name")
        self._hold(name, *_finite_law(f"variable {brief(name)}", values, weights))

    def _hold(self, name: Hashable, domain: Domain, dropped: tuple[Hashable, ...] = ()) -> None:
        self._name, self._domain, self._dropped = name, domain, dropped

    @classmethod
    def continuous(cls, name: Hashable, quantile: Callable[[float], Any]) -> "Variable":
        """Make the variable ``quantile(U)``, where U is uniform on the open interval (0, 1).

        A continuous variable can be used only in an event with a predicate, or in ``Event.fold``.

        Parameters
        ----------
        name : hashable
            The name of the variable in instances and assignments.
        quantile : callable
            The inverse of the variable's cumulative distribution function.

        Returns
        -------
        Variable
            A variable whose ``values`` and ``weights`` are ``None``.

        Examples
        --------
        >>> import lllkit as lll
        >>> import math
        >>> lll.Variable.continuous("wait", lambda u: -math.log(1 - u))  # exponential, of mean 1
        Variable.continuous('wait', …)
        """
        require_hashable(name, "a variable's name")
        if not callable(quantile):
            raise InputError(
                f"the quantile of variable {brief(name)} must be a function; got {brief(quantile)}"
            )
        return variable_with(name, Domain(quantile=quantile))

    @property
    def name(self) -> Hashable:
        """The name of the variable."""
        return self._name

    @property
    def values(self) -> tuple[Any, ...] | None:
        """The values of positive probability; ``None`` for a continuous variable."""
        return self._domain.values if self._domain.finite else None

    @property
    def weights(self) -> tuple[Fraction, ...] | None:
        """The probability of each value; ``None`` for a continuous variable."""
        domain = self._domain
        return tuple(map(domain.weight, range(domain.size))) if domain.finite else None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Variable):
            return NotImplemented
        return self._name == other.name and self._domain == domain_of(other)

    def __hash__(self) -> int:
        return hash(self._name)

    @printable_repr
    def __repr__(self) -> str:
        if self.weights is None:
            return f"Variable.continuous({brief(self._name)}, …)"
        uniform = self._domain.total == self._domain.size
        weights = "" if uniform else f", weights={brief(tuple(map(show, self.weights)))}"
        return f"Variable({brief(self._name)}, values={brief(self.values)}{weights})"


def variable_with(name: Hashable, domain: Domain) -> Variable:
    variable = Variable.__new__(Variable)
    variable._hold(name, domain)  # noqa: SLF001
    return variable


def domain_of(variable: Variable) -> Domain:
    return variable._domain  # noqa: SLF001


def code_of(variable: Variable, value: Any, what: str) -> int | None:
    """The code of a value that an event names; ``None`` if it was declared with weight 0."""
    if value in variable._dropped:  # noqa: SLF001
        return None
    try:
        return int(domain_of(variable).encode(value, variable.name))
    except InputError as error:
        raise InputError(f"in {what}, {error}") from None


def _finite_law(
    what: str, values: Iterable[Hashable], weights: Any
) -> tuple[Domain, tuple[Hashable, ...]]:
    """The domain, and the values that were declared with weight 0."""
    if isinstance(values, range) and values[MAX_VALUES:]:
        raise TooLarge(f"{what} has over {MAX_VALUES:,} values; use Variable.continuous")
    if isinstance(weights, Mapping | set | frozenset):
        raise InputError(
            f"the weights of {what} must be a list, in the order of its values; or give a mapping "
            "from values to weights in place of both"
        )
    if weights is None:
        weights = _own_weights(what, values)
    if weights is None and isinstance(values, range) and values:  # which needs no checks
        return Domain(values), ()
    listed = ordered(values, f"the values of {what}")
    require_hashable(listed, f"the values of {what}")
    if not listed:
        raise InputError(f"{what} has no values")
    if len(set(listed)) < len(listed):
        last = {value: position for position, value in enumerate(listed)}
        repeated = next(value for position, value in enumerate(listed) if last[value] != position)
        raise InputError(f"{what} lists the value {brief(repeated)} twice")
    if weights is None:
        return Domain(listed), ()

    given = _in_order(what, values, listed, weights)
    if len(given) != len(listed):
        raise InputError(f"{what} has {len(listed)} values but {len(given)} weights")
    law = {}
    for value, weight in zip(listed, given, strict=True):
        place = f"the weight of value {brief(value)} of {what}"
        law[value] = exact(weight, place)
        if law[value] < 0:
            raise InputError(f"{place} is negative: {brief(weight)}")
    kept = [value for value in listed if law[value]]
    if not kept:
        raise InputError(f"all weights of {what} are 0")
    scale = math.lcm(*(law[value].denominator for value in kept))
    shares = [int(law[value] * scale) for value in kept]
    return Domain(kept, shares), tuple(value for value in listed if not law[value])


def _own_weights(what: str, values: Any) -> Mapping[Any, Any] | None:
    """The weights that come with the values, as in ``{"a": 0.9, "b": 0.1}``."""
    if isinstance(values, Mapping):
        return values if any(map(_is_number, values.values())) else None
    if _is_series(values) and values.dtype.kind in "iuf":
        labelled = not all(isinstance(label, Integral) for label in values.index)
        counted = values.name in ("count", "proportion")  # as value_counts() names its result
        shares = values.dtype.kind == "f" and math.isclose(values.sum(), 1)
        if labelled or counted or (shares and not _counts_rows(values)):
            raise InputError(
                f"the series given for {what} may hold its values, or their weights; give "
                "series.tolist() or series.to_dict()"
            )
    return None


def _in_order(
    what: str, values: Any, listed: tuple[Hashable, ...], weights: Any
) -> tuple[Any, ...]:
    """The weights, in the order of the values. Those that have labels go by their labels."""
    if _is_series(weights) and _goes_by_label(what, values, listed, weights):
        weights = dict(zip(weights.index, weights, strict=True))
    if isinstance(weights, Mapping):
        if unmatched := [value for value in listed if value not in weights]:
            raise InputError(f"{what} has no weight for its value {brief(unmatched[0])}")
        if len(weights) > len(listed):
            extra = next(key for key in weights if key not in listed)
            raise InputError(f"{what} has a weight for {brief(extra)}, which is not a value of it")
        return tuple(weights[value] for value in listed)
    if isinstance(values, set | frozenset):
        raise InputError(f"the values of {what} are a set, which has no order to match weights to")
    return ordered(weights, f"the weights of {what}")


def _goes_by_label(what: str, values: Any, listed: tuple[Hashable, ...], weights: Any) -> bool:
    """Whether the labels of a series are values, rather than the numbers of a table's rows."""
    labels = list(weights.index)
    if _is_series(values) and list(values.index) == labels:  # two columns of one table
        return False
    if not _counts_rows(weights):
        return len(set(labels)) == len(labels) and not set(labels).isdisjoint(listed)
    if set(labels) == set(listed) and labels != list(listed):
        raise InputError(
            f"the weights of {what} may go by position or by label; give weights.tolist(), or "
            "weights.to_dict() in place of the values"
        )
    return False


def _is_series(given: object) -> bool:
    return hasattr(given, "iloc") and getattr(given, "ndim", None) == 1


def _counts_rows(series: Any) -> bool:
    return list(series.index) == list(range(len(series)))


def _is_number(value: object) -> bool:
    try:
        exact(value, "a weight")
    except InputError:
        return False
    return True
