"""Applying a function to formulas, and putting formulas in place of symbols."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial

from flint import fmpq

from lllkit.profiles.arithmetic.reals import fraction
from lllkit.profiles.formulas.algebra import add, logarithm, multiply, raised
from lllkit.profiles.formulas.facts import ANY_SIGN, enclosures, is_doubtful, is_whole, least_sign
from lllkit.profiles.formulas.tree import (
    Formula,
    Leaf,
    Node,
    Symbol,
    Unknown,
    args_of,
    as_formula,
    head_of,
    joined,
    terms_of,
)


def substituted(formula: Formula, values: Mapping[Symbol, Formula | int]) -> Formula:
    """All symbols are replaced at once."""
    if isinstance(formula, Fraction) or formula.symbols.isdisjoint(values):
        return formula
    if isinstance(formula, Leaf):
        return as_formula(values[formula.symbol])
    return applied(formula.head, [substituted(argument, values) for argument in formula.args])


def applied(head: str | Unknown, args: Sequence[Formula]) -> Formula:
    """The function of these arguments, simplified. It is a ``Fraction`` if balls prove it one."""
    if not isinstance(head, str):
        return head.applied(args)
    if any(map(is_doubtful, args)) or head not in _RULES:
        return _folded(Node(head, args))
    return _RULES[head](*args)


def _folded(node: Node) -> Formula:
    for value in () if node.symbols else enclosures(node):
        if isinstance(value, fmpq):
            return fraction(value)
        if node.head not in ("floor", "ceiling"):
            break  # only rounding can come out exact at a higher precision
    return node


def _rounded(head: str, x: Formula) -> Formula:
    whole = [term for term in terms_of(x) if is_whole(term)]
    rest = joined("Add", [term for term in terms_of(x) if term not in whole])
    return add(*whole, _folded(Node(head, (rest,))))


def _absolute(x: Formula) -> Formula:
    return next((y for y in (x, -x) if least_sign(y) != ANY_SIGN), Node("Abs", (x,)))


def _extreme(head: str, *args: Formula) -> Formula:
    """``Max`` or ``Min``, without the arguments that are proved not to matter."""

    def beats(a: Formula, b: Formula) -> bool:
        return least_sign(a - b if head == "Max" else b - a) != ANY_SIGN

    kept: list[Formula] = []
    for new in (x for a in args for x in (args_of(a) if head_of(a) == head else [a])):
        if not any(beats(old, new) for old in kept):
            kept = [*(old for old in kept if not beats(new, old)), new]
    return joined(head, kept)


def _binomial(n: Formula, m: Formula) -> Formula:
    return raised(n, m) if m in (0, 1) else _folded(Node("binomial", (n, m)))


_RULES: dict[str, Callable[..., Formula]] = {
    "Add": add,
    "Mul": multiply,
    "Pow": raised,
    "log": logarithm,
    "floor": partial(_rounded, "floor"),
    "ceiling": partial(_rounded, "ceiling"),
    "Abs": _absolute,
    "Max": partial(_extreme, "Max"),
    "Min": partial(_extreme, "Min"),
    "binomial": _binomial,
}
