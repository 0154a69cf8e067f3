"""What a formula is: a ``Fraction``, or a ``Node`` with a head and arguments.

Make formulas with ``algebra.py`` and ``functions.py``, which simplify them, or with the operators
``+ - * /``. There is no ``**``, because Python would turn a power of two fractions into a float.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, Protocol, TypeAlias

Symbol: TypeAlias = Any  # the user's SymPy symbol, which is only a name here


class Unknown(Protocol):
    """The head of a function that lllkit cannot compute, such as ``sin``."""

    @property
    def name(self) -> str: ...

    def applied(self, args: Sequence[Formula]) -> Formula: ...

    def written(self, args: Sequence[str], latex: bool) -> str: ...


class Node:
    """The head is a key of ``FUNCTIONS`` in ``evaluation.py``, or an ``Unknown``.

    ``exp(x)`` is a "Pow" whose base is the node "E". A symbol is a ``Leaf``.
    """

    def __init__(self, head: str | Unknown, args: Iterable[Formula] = ()) -> None:
        self.head, self.args = head, tuple(args)
        self.symbols: frozenset[Symbol] = frozenset().union(*map(symbols_of, self.args))
        name = head if isinstance(head, str) else f"? {head.name}"
        self.order: tuple[Any, ...] = (2, name, tuple(map(order_of, self.args)))
        self._hash = hash((head, self.args))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Node) or self._hash != other._hash:
            return False
        return self.head == other.head and self.args == other.args

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return Node, (self.head, self.args)  # hashes differ between processes

    def __add__(self, other: Formula | int) -> Formula:
        from lllkit.profiles.formulas.algebra import add

        return add(self, as_formula(other))

    def __mul__(self, other: Formula | int) -> Formula:
        from lllkit.profiles.formulas.algebra import multiply

        return multiply(self, as_formula(other))

    def __truediv__(self, other: Formula | int) -> Formula:
        from lllkit.profiles.formulas.algebra import raised

        return self * raised(as_formula(other), Fraction(-1))

    def __rtruediv__(self, other: Fraction | int) -> Formula:
        from lllkit.profiles.formulas.algebra import raised

        return raised(self, Fraction(-1)) * other

    def __neg__(self) -> Formula:
        return self * -1

    def __sub__(self, other: Formula | int) -> Formula:
        return self + -other

    def __rsub__(self, other: Fraction | int) -> Formula:
        return -self + other

    __radd__, __rmul__ = __add__, __mul__


class Leaf(Node):
    """A symbol, as a formula."""

    def __init__(self, symbol: Symbol) -> None:
        super().__init__("Symbol")
        self.symbol, self.symbols, self._hash = symbol, frozenset([symbol]), hash(symbol)
        # Two symbols of one name differ in their assumptions, or are dummies.
        assumed = sorted(symbol.assumptions0.items())
        self.order = (1, symbol.name, assumed, getattr(symbol, "dummy_index", -1))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Leaf) and bool(self.symbol == other.symbol)

    __hash__ = Node.__hash__

    def __reduce__(self) -> tuple[Any, ...]:
        return Leaf, (self.symbol,)


Formula: TypeAlias = Fraction | Node


def as_formula(value: Formula | int) -> Formula:
    return Fraction(value) if isinstance(value, int) else value


def symbols_of(formula: Formula) -> frozenset[Symbol]:
    return formula.symbols if isinstance(formula, Node) else frozenset()


def head_of(formula: Formula) -> str | Unknown:
    return formula.head if isinstance(formula, Node) else "Number"


def args_of(formula: Formula) -> tuple[Formula, ...]:
    return formula.args if isinstance(formula, Node) else ()


def order_of(formula: Formula) -> tuple[Any, ...]:
    """A key that sorts the terms of a sum, or the factors of a product, with a fraction first."""
    return formula.order if isinstance(formula, Node) else (0, formula)


def terms_of(formula: Formula) -> tuple[Formula, ...]:
    return args_of(formula) if head_of(formula) == "Add" else (formula,)


def factors_of(formula: Formula) -> tuple[Formula, ...]:
    return args_of(formula) if head_of(formula) == "Mul" else (formula,)


def base_and_exponent(formula: Formula) -> tuple[Formula, Formula]:
    if head_of(formula) != "Pow":
        return formula, Fraction(1)
    base, exponent = args_of(formula)
    return base, exponent


def coefficient_and_rest(formula: Formula) -> tuple[Fraction, Formula]:
    """3·x·y gives 3 and x·y."""
    first, *others = factors_of(formula)
    if not isinstance(first, Fraction):
        return Fraction(1), formula
    return first, joined("Mul", others)


def joined(head: str, parts: Sequence[Formula]) -> Formula:
    """A sum or a product of parts that need no simplifying."""
    if not parts:
        return Fraction(head == "Mul")
    return parts[0] if len(parts) == 1 else Node(head, sorted(parts, key=order_of))


def as_integer(formula: Formula) -> int | None:
    return int(formula) if isinstance(formula, Fraction) and formula.denominator == 1 else None


def parts_of(formula: Formula) -> Iterator[Formula]:
    """The formula, its arguments, their arguments, and so on."""
    yield formula
    for argument in args_of(formula):
        yield from parts_of(argument)


def length_in_bits(formula: Formula) -> int:
    """That of the longest number in the formula."""
    numbers = (part for part in parts_of(formula) if isinstance(part, Fraction))
    return max((max(abs(n.numerator), n.denominator).bit_length() for n in numbers), default=1)


E = Node("E")
