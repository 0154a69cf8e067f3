"""A second opinion on a proof: its inequalities, written out again, with no search.

It shares the bounds of ``arithmetic/`` with the search, and nothing that finds or accepts weights.
It works at twice the precision, and treats a point as a range of one value.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import singledispatch
from itertools import pairwise, product
from typing import NamedTuple

from lllkit.profiles import proofs
from lllkit.profiles.arithmetic.evaluation import evaluate
from lllkit.profiles.arithmetic.growth import Growth
from lllkit.profiles.arithmetic.reals import (
    INF,
    ONE,
    ZERO,
    Real,
    Unclear,
    exp,
    log1p,
    power,
    precision,
    rational,
)
from lllkit.profiles.arithmetic.spans import Span, greatest, least, total
from lllkit.profiles.formulas.tree import E, Formula
from lllkit.profiles.kind import Kind
from lllkit.profiles.table import Table
from lllkit.support.budget import Budget

_TIE_BITS = 2**24


class Check(NamedTuple):
    """An inequality that a proof needs: its left side or more, and its right side or less."""

    left: Real
    right: Real


_WRONG = Check(ONE, ZERO)


def verify(table: Table, parts: Sequence[proofs.Part], budget: Budget) -> bool:
    """Whether the parts cover the table's range, and each has a right proof."""
    whole = table.where
    if not parts or (parts[0].low, parts[-1].high) != (whole.low, whole.high):
        return False
    if any(a.high is None or a.high < a.low or b.low != a.high + 1 for a, b in pairwise(parts)):
        return False
    for part in parts:
        terms = len(table.types) * (1 if table.by_sizes else len(table.types))
        budget.spend(100 * (terms + len(table.series) * part.effort.head))
        with precision(2 * part.effort.bits):
            if not all(check.left <= check.right for check in checks_of(table, part)):
                return False
    return True


def checks_of(table: Table, part: proofs.Part) -> list[Check]:
    where = table.where._replace(low=part.low, high=part.high)
    table = replace(table, where=where, effort=part.effort)
    with precision(2 * part.effort.bits):
        try:
            table.require_valid()
            return [_WRONG] if table.certain_types() else list(_checks(part.proof, table))
        except Unclear:
            return [_WRONG]


@singledispatch
def _checks(proof: proofs.Proof, table: Table) -> Iterator[Check]:
    yield _WRONG


@_checks.register
def _general_weights(proof: proofs.GeneralWeights, table: Table) -> Iterator[Check]:
    """p_i ≤ x_i · Π_j (1 − x_j)^d_ij"""
    x = list(map(rational, proof.values))
    if table.series or not all(0 < weight < 1 for weight in x):
        yield _WRONG
        return
    for kind, own in zip(table.types, x, strict=True):
        counts = (_most(table, table.count(kind, other)) for other in table.types)
        yield _below_product(
            _p(table, kind), own, [(-w, d) for w, d in zip(x, counts, strict=True)]
        )


@_checks.register
def _cluster_weights(proof: proofs.ClusterWeights, table: Table) -> Iterator[Check]:
    """p_i ≤ μ_i/(1 + Σ_j D_j·μ_j)^s_i from sizes; else p_i/(1 − p_i) ≤ μ_i/Π_j (1 + μ_j)^d_ij"""
    pairs = list(zip(table.types, map(rational, proof.values), strict=True))
    if table.series or not all(mu > 0 for _, mu in pairs):
        yield _WRONG
    elif table.by_sizes:
        a = sum((_most(table, kind.per_variable) * mu for kind, mu in pairs), ZERO)
        for kind, mu in pairs:
            yield _below_product(_p(table, kind), mu, [(a, -_most(table, kind.size))])
    else:
        for kind, mu in pairs:
            p = _p(table, kind)
            factors = [(w, -_most(table, table.count(kind, other))) for other, w in pairs]
            yield _below_product(p / (1 - p), mu, factors)


@_checks.register
def _multiples(proof: proofs.Multiples, table: Table) -> Iterator[Check]:
    """1 ≤ c_i · Π_j (1 − c_j·p_j)^d_ij"""
    c = list(map(rational, proof.values))
    x = [multiple * _p(table, kind) for multiple, kind in zip(c, table.types, strict=True)]
    if not all(0 <= weight < 1 for weight in x):
        yield _WRONG
        return
    for kind, own in zip(table.types, c, strict=True):
        # (1 − x)^(1/x) falls as x grows, so take both x and d·x at their greatest.
        factors = [
            (-weight, _most(table, table.count(kind, other) * other.p) / _most(table, other.p))
            for other, weight in zip(table.types, x, strict=True)
            if not weight <= 0
        ]
        yield _below_product(ONE, own, factors)


@_checks.register
def _general_number(proof: proofs.GeneralNumber, table: Table) -> Iterator[Check]:
    """Σ_j −D_j·log(1 − x_j) ≤ log(1 + a), or ≤ a/σ"""
    left = ZERO
    for kind in table.types:
        for crowd, x in _terms(proof, table, kind, with_weights=True):
            if proof.a < 0 or crowd is INF or not x < 1:
                yield _WRONG
                return
            left += crowd * (-log1p(-x) / x if x > 0 else 1 / (1 - x))
    yield Check(left, log1p(rational(proof.a)) if proof.unit is None else rational(proof.a))


@_checks.register
def _cluster_number(proof: proofs.ClusterNumber, table: Table) -> Iterator[Check]:
    """Σ_j D_j·μ_j ≤ a, or ≤ a/σ"""

    def crowd_of(kinds: Sequence[Kind]) -> Span:
        return total(Span(ZERO, c) for kind in kinds for c, _ in _terms(proof, table, kind))

    bounds = [INF]
    with suppress(Unclear):
        bounds.append(crowd_of(table.types).high)
    if proof.unit is None and not table.where.is_point:
        with suppress(Unclear):
            formula, left_over = proof.as_one_formula(table)
            bounds.append((table.where.span(formula) + crowd_of(left_over)).high)
    yield Check(least(bounds), rational(proof.a)) if proof.a >= 0 else _WRONG


def _terms(
    proof: proofs.OneNumber, table: Table, kind: Kind, with_weights: bool = False
) -> Iterator[tuple[Real, Real]]:
    """Bounds on σ·D·w and, if asked, on w: for a type, or for a head's terms and then the tail."""
    a, unit = rational(proof.a), proof.unit or Fraction(1)
    if proof.unit is not None and not table.where.span(proof.unit).low > 0:
        raise Unclear("the unit is not positive")

    def grown(size: Real) -> Real:
        if size is INF:
            return INF
        return power(1 + a, size) if proof.unit is None else exp(a * size)

    def weighted(values: Span, sizes: Span) -> Real:
        return (Span(ZERO, values.high) * Span.of(ZERO, grown(sizes.high))).high

    p, size = table.factor * kind.p, kind.size / unit
    crowd = kind.per_variable * p * unit
    if not kind.each:
        sizes = table.where.span(size)
        yield weighted(table.where.span(crowd), sizes), weighted(table.where.span(p), sizes)
        return
    ps, sizes_by_k, crowds = (table.sequence(kind, formula) for formula in (p, size, crowd))
    for k in table.head(kind):
        sizes = sizes_by_k.over(k)
        yield weighted(crowds.over(k), sizes), weighted(ps.over(k), sizes)
    start, boost = table.tail_start(kind), table.boost(kind, grown, unit)
    heaviest = ps.peak_from(start, boost).high if with_weights else INF
    yield crowds.sum_from(start, boost).high, heaviest


@_checks.register
def _same_weight(proof: proofs.SameWeight, table: Table) -> Iterator[Check]:
    """p ≤ x·(1 − x)^d"""
    x, factor = rational(proof.x), rational(table.factor)
    p = greatest([ZERO, *(table.peak(kind, kind.p).high for kind in table.types)]) * factor
    if table.series:
        size = greatest(table.peak(kind, kind.size).high for kind in table.types)
        counts = [table.where.span(kind.per_variable) for kind in table.finite]
        for kind in table.series:
            sequence = table.sequence(kind, kind.per_variable)
            counts += map(sequence.over, table.head(kind))
            counts.append(sequence.sum_from(table.tail_start(kind), Growth()))
        d = (Span(ZERO, size) * total(counts)).high
    else:
        d = greatest([ZERO, *(_most(table, table.degree(kind)) for kind in table.types)])
    yield _below_product(p, x, [(-x, d)]) if 0 < x < 1 else _WRONG


@_checks.register
def _textbook(proof: proofs.Textbook, table: Table) -> Iterator[Check]:
    """p_i·(d + 1)·(1 + 1/d)^d ≤ 1, for the degree d of any type"""
    degrees = [d for d in map(table.degree, table.types) if d != 0]
    pairs = [_under_limit(table, kind.p, d) for kind, d in product(table.types, degrees)]
    yield Check(greatest(pairs), ONE) if pairs and not table.series else _WRONG


@_checks.register
def _tree(proof: proofs.Tree, table: Table) -> Iterator[Check]:
    """p ≤ r·(1 − r)^(d−1) with r < 1/d, which is where the right side is greatest"""
    (kind,), r, d = table.types, rational(proof.r), proof.degree
    in_range = 0 < r < ONE / (max(d, 2) if d else 1)
    if not (in_range and _most(table, table.degree(kind)) < d + 1):
        yield _WRONG
    else:
        yield _below_product(_p(table, kind), r, [(-r, rational(max(d - 1, 0)))])


@_checks.register
def _below_tree_limit(proof: proofs.BelowTreeLimit, table: Table) -> Iterator[Check]:
    """p·d·(1 + 1/(d − 1))^(d−1) < 1"""
    (kind,) = table.types
    d = table.degree(kind)
    yield Check(_under_limit(table, kind.p, d - 1), ONE) if table.where.span(d).low >= 2 else _WRONG


def _under_limit(table: Table, p: Formula, d: Formula) -> Real:
    """A number above p·(d + 1)·(1 + 1/d)^d on the whole range, and never equal to it."""
    degrees, left = table.where.span(d), table.factor * p * (d + 1)
    if not degrees.low > 0:
        return INF
    bounds = [table.where.span(E * left).high]
    if (most := degrees.high) is not INF:
        bounds.append(Span.of(_most(table, left) * exp(most * log1p(1 / most))).high)
    return least(bounds)


def _below_product(left: Real, weight: Real, factors: list[tuple[Real, Real]]) -> Check:
    """left ≤ weight · Π (1 + x)^n, in balls; or in fractions, if balls cannot show it."""
    right = weight * exp(sum((n * log1p(x) for x, n in factors), ZERO))
    if not (left < right or left > right):
        right = weight * math.prod((power(1 + x, n, _TIE_BITS) for x, n in factors), start=ONE)
    return Check(left, right)


def _most(table: Table, formula: Formula) -> Real:
    where = table.where
    return evaluate(formula, where.point) if where.is_point else where.span(formula).high


def _p(table: Table, kind: Kind) -> Real:
    return _most(table, table.factor * kind.p)
