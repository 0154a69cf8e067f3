"""The symmetric criterion, with p = max p_i and d = max Σ_j d_ij."""

import re
from collections.abc import Iterator
from fractions import Fraction

from flint import arb, ctx, fmpq

from lllkit.criteria.numerics.dependency_graph import NEGLIGIBLE
from lllkit.criteria.numerics.verdict import TOO_CLOSE
from lllkit.criteria.symmetric import Symmetric, in_words
from lllkit.profiles.arithmetic.growth import Growth
from lllkit.profiles.arithmetic.reals import (
    INF,
    ONE,
    Real,
    Unclear,
    exp,
    fraction,
    log1p,
    rational,
    upper,
)
from lllkit.profiles.arithmetic.spans import Span, maximum, total
from lllkit.profiles.formulas.tree import E, Formula
from lllkit.profiles.kind import Kind
from lllkit.profiles.methods.method import Attempt, Method
from lllkit.profiles.methods.newton import charge
from lllkit.profiles.methods.products import Product
from lllkit.profiles.methods.rounding import above
from lllkit.profiles.proofs import Finding, Proof, SameWeight, Textbook
from lllkit.profiles.table import Table
from lllkit.support.budget import Budget
from lllkit.support.rationals import show

_FAR = fmpq(2) ** 20_000  # beyond it, a number is shown without being written out as a fraction


class SymmetricMethod(Method):
    name = Symmetric.name

    def decide(self, table: Table, budget: Budget) -> Finding:
        charge(budget, 40)
        p = maximum(table.peak(kind, kind.p) for kind in table.types)
        p, d = p * Span.of(rational(table.factor)), _degree(table)
        if d.low is INF and p.low > 0:
            return Finding(False, "an event may have infinitely many neighbours")
        if d.high is INF or p.high is INF:
            raise Unclear("the number of neighbours could not be bounded")
        if d.high == 0:
            proof = SameWeight(fraction(p.high) or NEGLIGIBLE)
            return Finding(True, in_words(shown(p.high)), proof=proof, short=proof)
        textbook = shown(exp(ONE) * p.high * (d.high + 1), 4)
        why = in_words(shown(p.high), shown(d.high), shown(limit(d.high)), textbook)
        if d.low > 0 and within_limit(p.low, d.low) is False:
            return Finding(False, why)
        # An irrational d is rounded up, and to few digits if there is room.
        degree = fraction(d.high)
        roundings = [] if d.low == d.high else [40, ctx.prec // 2]
        for rounded in (*(above(Fraction(1, 2**bits))(d.high) for bits in roundings), degree):
            if within_limit(p.high, rational(rounded)):
                proof = SameWeight(1 / (rounded + 1))
                return Finding(True, why, proof=proof, short=proof)
        return Finding(None, TOO_CLOSE)

    def attempts(self, table: Table, budget: Budget) -> Iterator[Attempt]:
        yield from super().attempts(table, budget)
        yield lambda: _textbook(table)


def limit(d: Real) -> Real:
    """d^d/(d+1)^(d+1) for d > 0, in a form that does not cancel."""
    return exp(-d * log1p(1 / d)) / (d + 1)


def within_limit(p: Real, d: Real) -> bool | None:
    return Product([(1 / d, d)]).at_most(1 / (d + 1), p)


def below_limit_on(table: Table, p: Formula, d: Formula) -> bool:
    """Whether p·(d + 1)·(1 + 1/d)^d < 1 on the range. The last factor grows with d, towards e."""
    degrees, product = table.where.span(d), table.factor * p * (d + 1)
    if not degrees.low > 0:
        return False
    if table.where.span(E * product).high <= 1:  # as one formula, since e may cancel
        return True
    most = degrees.high
    return most is not INF and bool(table.bound(product) < (most + 1) * limit(most))


def shown(value: Real, digits: int = 6) -> str:
    end = upper(value)
    if end == 0 or 1 / _FAR < end < _FAR:
        return re.sub(r"(\.\d*[1-9])0+$", r"\1", show(fraction(end), digits))
    return str(arb(end).str(digits, radius=False))


def _textbook(table: Table) -> Proof | None:
    if table.series:
        return None
    # A type without neighbours adds nothing to the greatest degree.
    degrees = [d for d in map(table.degree, table.types) if d != 0]
    met = all(below_limit_on(table, kind.p, d) for kind in table.types for d in degrees)
    return Textbook() if degrees and met else None


def _degree(table: Table) -> Span:
    if not table.series:
        return maximum(table.where.span(table.degree(kind)) for kind in table.types)
    sizes = maximum(table.peak(kind, kind.size) for kind in table.types)
    return sizes * total(_events_on_a_variable(table, kind) for kind in table.types)


def _events_on_a_variable(table: Table, kind: Kind) -> Span:
    if not kind.each:
        return table.where.span(kind.per_variable)
    counts = table.sequence(kind, kind.per_variable)
    head = total(map(counts.over, table.head(kind)))
    return head + counts.sum_from(table.tail_start(kind), Growth())
