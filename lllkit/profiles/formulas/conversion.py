"""The border with SymPy: reading its trees on the way in, and building them on the way out.

Neither direction lets SymPy evaluate. The one exception is ``_Function.applied``, for a function
that only SymPy knows, at small fractions, where its arithmetic is exact.
"""

import math
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cmp_to_key
from typing import Any

from lllkit.profiles.formulas.algebra import logarithm, raised
from lllkit.profiles.formulas.facts import is_doubtful, sign_of
from lllkit.profiles.formulas.functions import applied, substituted
from lllkit.profiles.formulas.tree import (
    E,
    Formula,
    Leaf,
    Node,
    Symbol,
    coefficient_and_rest,
    symbols_of,
)
from lllkit.support.arguments import exact
from lllkit.support.errors import InputError
from lllkit.support.latex.text import escape
from lllkit.support.rationals import in_lowest_terms
from lllkit.support.wording import brief

_SAME_NAME = "Add Mul Pow floor ceiling Abs Max Min factorial gamma binomial".split()  # noqa: SIM905
_SMALL = 10_000  # for the arguments of a function that SymPy is asked about, multiplied together


def is_symbolic(value: object) -> bool:
    sympy = sys.modules.get("sympy")  # if it was never imported, nothing comes from it
    return sympy is not None and isinstance(value, sympy.Basic)


def has_float(expression: Any) -> bool:
    return any(atom.is_Float for atom in expression.atoms())


def from_sympy(value: Any, what: str) -> Formula:
    """A float means its decimal spelling. ``what`` is the place to name in an error."""
    import sympy

    scalar = isinstance(value, sympy.Expr) and value.is_commutative
    if not scalar or value.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.I):
        raise InputError(f"{what} must be a finite real number or a formula; got {brief(value)}")
    return _read(value, what)


def _read(value: Any, what: str) -> Formula:
    import sympy

    if isinstance(value, sympy.Symbol):
        return Leaf(value)
    if isinstance(value, sympy.Rational):
        return in_lowest_terms(int(value.p), int(value.q))
    if isinstance(value, sympy.Float):
        return exact(value, what)
    # By the class itself, since a user's Function("gamma") has only the name of SymPy's.
    known = _known().get(type(value))
    if known or (value.is_Function and all(isinstance(a, sympy.Expr) for a in value.args)):
        args = [_read(argument, what) for argument in value.args]
        return known(*args) if known else _Function(type(value)).applied(args)
    symbols = tuple(sorted((s for s in value.free_symbols if s.is_Symbol), key=str))
    return _Expression(value, symbols).applied(list(map(Leaf, symbols)))


@cache
def _known() -> dict[type, Callable[..., Formula]]:
    import sympy

    def function(head: str) -> Callable[..., Formula]:
        return lambda *args: applied(head, args)

    return {getattr(sympy, head): function(head) for head in _SAME_NAME} | {
        sympy.exp: lambda x: raised(E, x),
        sympy.log: lambda x, base=E: logarithm(x) * raised(logarithm(base), Fraction(-1)),
        sympy.UnevaluatedExpr: lambda x: x,
        type(sympy.E): lambda: E,
        type(sympy.pi): function("pi"),
        type(sympy.EulerGamma): function("EulerGamma"),
        type(sympy.GoldenRatio): lambda: (1 + raised(Fraction(5), Fraction(1, 2))) / 2,
    }


def to_sympy(formula: Formula) -> Any:
    """The same formula for the user, with nothing evaluated."""
    import sympy

    if isinstance(formula, Fraction):
        return sympy.Rational(formula.numerator, formula.denominator)
    if isinstance(formula, Leaf):
        return formula.symbol
    head, args = formula.head, list(map(to_sympy, formula.args))
    if isinstance(head, _Function | _Expression):
        return head.built(args)
    assert isinstance(head, str)
    if not args:
        return getattr(sympy, head)
    if head == "Pow" and args[0] is sympy.E:
        return sympy.exp(args[1], evaluate=False)
    if head in ("Max", "Min"):  # their constructors compare numbers, even if told not to evaluate
        return sympy.Expr.__new__(getattr(sympy, head), *sympy.ordered(args))
    if head in ("Add", "Mul"):  # in SymPy's own order, so that equal formulas compare equal
        numbers = [argument for argument in args if argument.is_Rational]
        others = [argument for argument in args if not argument.is_Rational]
        args = numbers + sorted(others, key=cmp_to_key(sympy.Basic.compare))
    return getattr(sympy, head)(*args, evaluate=False)


def assumptions_of(value: Fraction | Mapping[str, bool]) -> Callable[[str], bool | None]:
    """Tells whether a fact such as "even" is true of a fraction, or follows from some facts."""
    import sympy

    subject = to_sympy(value) if isinstance(value, Fraction) else sympy.Dummy(real=True, **value)
    return lambda fact: getattr(subject, f"is_{fact}", None)


@dataclass(frozen=True)
class _Function:
    """A function of SymPy's, or of the user's, that lllkit has no bounds for."""

    function: Any

    @property
    def name(self) -> str:
        return str(self.function.__name__)

    def applied(self, args: Sequence[Formula]) -> Formula:
        import sympy
        from sympy.functions.elementary.trigonometric import TrigonometricFunction

        unknown = Node(self, args)
        if unknown.symbols or any(map(is_doubtful, args)):
            return unknown
        if meaning := _meanings().get(self.function):
            value = meaning(*args)
            return unknown if value is None else value
        units = (1, Node("pi")) if issubclass(self.function, TrigonometricFunction) else (1,)
        split = list(map(coefficient_and_rest, args))
        height = math.prod(max(abs(n.numerator), n.denominator) for n, _ in split)
        if height > _SMALL or any(unit not in units for _, unit in split):
            return unknown
        try:
            value = sympy.sympify(self.function(*map(to_sympy, args)))
            if value.has(self.function) or has_float(value):
                return unknown
            return from_sympy(value, self.name)
        except (ArithmeticError, TypeError, ValueError):  # it has no value there
            return unknown

    def built(self, args: Sequence[Any]) -> Any:
        return self.function(*args, evaluate=False)

    def written(self, args: Sequence[str], latex: bool) -> str:
        listed = ", ".join(args)
        if latex:
            return rf"\text{{{escape(self.name)}}}\left({listed}\right)"
        return f"{self.name}({listed})"


@cache
def _meanings() -> dict[type, Callable[..., Formula | None]]:
    """Functions that our own arithmetic computes at numbers of any size."""
    import sympy

    def modulo(a: Formula, b: Formula) -> Formula:
        return a - b * applied("floor", [a * raised(b, Fraction(-1))])

    def falling(n: Formula, m: Formula) -> Formula | None:
        counts = isinstance(m, Fraction) and m.denominator == 1 and m >= 0
        return applied("binomial", [n, m]) * applied("factorial", [m]) if counts else None

    return {
        sympy.Mod: modulo,
        sympy.frac: lambda x: modulo(x, Fraction(1)),
        sympy.sign: lambda x: None if (sign := sign_of(x)) is None else Fraction(sign),
        sympy.ff: falling,
        sympy.rf: lambda n, m: falling(n + m - 1, m),
    }


@dataclass(frozen=True)
class _Expression:
    """Anything else, such as a ``Sum``. Its arguments are the values of its free symbols.

    So nothing is ever put into the expression itself, and the index of a sum is left alone.
    """

    expression: Any
    symbols: tuple[Symbol, ...]

    @property
    def name(self) -> str:
        return brief(self.expression)

    def applied(self, args: Sequence[Formula]) -> Formula:
        import sympy

        values = dict(zip(self.symbols, args, strict=True))
        cases = self.expression.args if type(self.expression) is sympy.Piecewise else ()
        for value, condition in cases:
            truth = _truth(condition, values)
            if truth:
                return substituted(from_sympy(value, "a case of Piecewise"), values)
            if truth is None:
                break
        return Node(self, args)

    def built(self, args: Sequence[Any]) -> Any:
        import sympy

        changed = {s: value for s, value in zip(self.symbols, args, strict=True) if s != value}
        if not changed:
            return self.expression
        return sympy.Subs(self.expression, tuple(changed), tuple(changed.values()))

    def written(self, args: Sequence[str], latex: bool) -> str:
        pairs = zip(self.symbols, args, strict=True)
        changed = [(symbol.name, value) for symbol, value in pairs if symbol.name != value]
        if latex:
            at = "".join(rf", \text{{{escape(name)}}} = {value}" for name, value in changed)
            return rf"\left[\text{{{escape(self.name)}}}{at}\right]"
        at = ", ".join(f"{name} = {value}" for name, value in changed)
        return f"({self.name} at {at})" if at else self.name


def _truth(condition: Any, values: Mapping[Symbol, Formula]) -> bool | None:
    """Of a condition in a ``Piecewise``; ``None`` if it is still open, or too close to tell."""
    import sympy

    if condition is sympy.true or condition is sympy.false:
        return bool(condition)
    if isinstance(condition, sympy.And | sympy.Or | sympy.Not):
        truths = [_truth(part, values) for part in condition.args]
        return None if None in truths else bool(type(condition)(*truths))
    if not isinstance(condition, sympy.Rel):
        return None
    left, right = (substituted(_read(side, "a condition"), values) for side in condition.args)
    sign = None if symbols_of(left - right) else sign_of(left - right)
    return None if sign is None else bool(type(condition)(sign, 0))
