"""One row of a profile."""

import sys
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from lllkit.profiles.arithmetic.evaluation import Formula, Symbol, evaluate, symbols_of
from lllkit.profiles.arithmetic.reals import Real, Unclear, Undefined, precision
from lllkit.profiles.entries import is_symbolic, read_entry, read_start, written
from lllkit.support.arguments import require_hashable
from lllkit.support.errors import InputError
from lllkit.support.terminal import printable_repr, warn
from lllkit.support.views import ByName, Names
from lllkit.support.wording import brief


@dataclass(frozen=True, repr=False)
class EventType:
    """Upper bounds that hold for every event of one type: a row of a `Profile`.

    Give either ``size`` and ``per_variable``, or ``neighbors``. Each entry is a number or a SymPy
    expression. A float means its decimal spelling.

    Parameters
    ----------
    name : hashable
        The name of the type.
    p : number or expression
        No such event is more likely than this.
    size : number or expression, optional
        No such event has more variables than this. Here and in ``per_variable``, each position and
        each value of a permutation counts as one.
    per_variable : number or expression, optional
        No variable lies in more events of this type than this.
    neighbors : mapping, optional
        For each type by name, no such event has more neighbours of that type than this. A type
        that is left out counts as 0.
    each : mapping, optional
        ``{k: 2}`` makes this a series, with a type ``(name, k)`` for each k = 2, 3, …. It goes
        with ``size`` and ``per_variable``.

    Examples
    --------
    >>> import lllkit as lll, sympy
    >>> k = sympy.Symbol("k")
    >>> lll.EventType("square", p=20**-k, size=2 * k, per_variable=2 * k, each={k: 1})
    EventType('square', p=20**(-k), size=2*k, per_variable=2*k, each={k: 1})

    References
    ----------
    Moser and Tardos (2010), *A constructive proof of the general Lovász Local Lemma*, Theorem 1.2.
    """

    name: Hashable
    p: Any
    size: Any = None
    per_variable: Any = None
    neighbors: Mapping[Any, Any] | None = None
    each: Mapping[Any, int] | None = None

    def __post_init__(self) -> None:
        require_hashable(self.name, "the name of a type")
        _require_one_form(self)
        read = {"p": read_probability(self.p, place(self, "p"))}
        if self.neighbors is None:
            read["size"] = read_bound(self.size, place(self, "size"))
            read["per_variable"] = read_bound(self.per_variable, place(self, "per_variable"))
        else:
            counts = self.neighbors.items()
            read["neighbors"] = _frozen(
                {j: read_bound(n, place(self, neighbors_label(j))) for j, n in counts}
            )
        if self.each is not None:
            read["each"] = _frozen(_read_each(self.each, place(self, "each")))
        for field, value in read.items():
            object.__setattr__(self, field, value)  # the class is frozen

    def __hash__(self) -> int:
        return hash((self.name, self.p, self.size, self.per_variable))

    @printable_repr
    def __repr__(self) -> str:
        parts = [brief(self.name), f"p={written(self.p)}"]
        if self.neighbors is None:
            parts += [f"size={written(self.size)}", f"per_variable={written(self.per_variable)}"]
        else:
            counts = (f"{brief(name)}: {written(n)}" for name, n in self.neighbors.items())
            parts.append(f"neighbors={{{', '.join(counts)}}}")
        if self.each:
            parts.append(f"each={dict(self.each)}")
        return f"EventType({', '.join(parts)})"


def place(kind: EventType, entry: str) -> str:
    """An entry as messages name it."""
    return f"{entry} of type {brief(kind.name)}"


def entries_of(kind: EventType) -> Iterator[tuple[str, Formula]]:
    """Each entry with its label."""
    yield "p", kind.p
    if kind.neighbors is None:
        yield "size", kind.size
        yield "per_variable", kind.per_variable
    else:
        yield from ((neighbors_label(name), count) for name, count in kind.neighbors.items())


def index_of(kind: EventType) -> tuple[Symbol, int]:
    """The index of a series, and its first value."""
    assert kind.each
    return next(iter(kind.each.items()))


def value_of(entry: Formula, what: str, point: Mapping[Symbol, int]) -> Real:
    """The value of an entry. One that is negative or does not exist is the user's mistake."""
    used = [f"{symbol} = {brief(n)}" for symbol, n in point.items() if symbol in symbols_of(entry)]
    where = f" at {' and '.join(used)}" if used else ""
    try:
        value = evaluate(entry, point)
    except Undefined as error:
        raise InputError(
            f"{what} is {written(entry)}, which has no value{where}: {error}"
        ) from None
    if value < 0:
        raise InputError(f"{what} is {written(entry)}, which is negative{where}")
    return value


def neighbors_label(name: Hashable) -> str:
    return f"neighbors[{brief(name)}]"


def read_bound(value: Any, what: str) -> Formula:
    entry = read_entry(value, what)
    if not symbols_of(entry):
        try:
            with precision(192):
                value_of(entry, what, {})
        except Unclear:
            pass  # certify gives this as its reason for "undecided"
    return entry


def read_probability(value: Any, what: str) -> Formula:
    entry = read_bound(value, what)
    if isinstance(value, float) and value < sys.float_info.min:
        warn(
            f"{what} is the float {value}, which may have underflowed, as 2 ** -1100 does; "
            "write Fraction(1, 2**1100), or 0 if the event is impossible"
        )
    return entry


def _frozen(items: dict[Any, Any]) -> Mapping[Any, Any]:
    return ByName(Names(tuple(items), "key"), tuple(items.values()).__getitem__)


def _require_one_form(kind: EventType) -> None:
    name, sizes = brief(kind.name), {"size": kind.size, "per_variable": kind.per_variable}
    given = [label for label, value in sizes.items() if value is not None]
    if kind.neighbors is None:
        if missing := [label for label in sizes if label not in given]:
            lacks = " and ".join(missing)
            raise InputError(f"type {name} lacks {lacks}; give size and per_variable, or neighbors")
    elif given:
        raise InputError(f"type {name} mixes the two forms of table: neighbors and {given[0]}")
    elif not isinstance(kind.neighbors, Mapping):
        raise InputError(
            f"neighbors of type {name} must map types to counts; got {brief(kind.neighbors)}"
        )
    elif kind.each is not None:
        raise InputError(
            f"type {name} is a series, so it needs size and per_variable: a count in neighbors "
            "would depend on two indices, the event's and the neighbour's"
        )


def _read_each(each: Any, what: str) -> dict[Symbol, int]:
    if isinstance(each, Mapping) and len(each) == 1:
        ((index, first),) = each.items()
        if is_symbolic(index) and index.is_Symbol:
            return {index: read_start(index, first, what)}
    raise InputError(
        f"{what} must map one SymPy symbol to its first value, as in {{k: 2}}; got {brief(each)}"
    )
