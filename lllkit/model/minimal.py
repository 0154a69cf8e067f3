"""From a declared event to the paper's minimal vbl(A), and the plainest condition on it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from lllkit.model.domain import Domain
from lllkit.model.events.condition import (
    ALWAYS,
    MAX_STATES,
    NEVER,
    AllEqual,
    Condition,
    Elementary,
    Table,
)
from lllkit.model.events.linear import Linear
from lllkit.support.arrays import Array
from lllkit.support.errors import TooLarge

# The declared slots that matter, and the condition on those.
Reduced: TypeAlias = tuple[Sequence[int], Condition]


def elementary(domains: Sequence[Domain], codes: Sequence[int]) -> Reduced:
    kept = [slot for slot, domain in enumerate(domains) if domain.size > 1]
    return kept, Elementary(tuple(domains[s] for s in kept), tuple(codes[s] for s in kept))


def all_equal(domains: Sequence[Domain]) -> Reduced:
    if len(domains) <= 1:
        return (), ALWAYS
    condition = AllEqual(tuple(domains))
    if len(condition.points) > 1:
        return range(len(domains)), condition
    return elementary(domains, condition.points[0]) if condition.points else ((), NEVER)


def table(domains: Sequence[Domain], truth: Array) -> Reduced:
    """``truth`` has an entry for each evaluation, in lexicographic order."""
    flat, kept, before = np.asarray(truth, bool).ravel(), [], 1
    for slot, domain in enumerate(domains):
        by_value = flat.reshape(before, domain.size, -1)
        if (by_value != by_value[:, :1]).any():
            kept.append(slot)
            before *= domain.size
        else:
            flat = by_value[:, 0].ravel()
    result = Table(tuple(domains[slot] for slot in kept), flat.tobytes())
    if flat.sum() == 1:
        return kept, Elementary(result.domains, tuple(np.argwhere(result.tabulate())[0].tolist()))
    return kept, result


def linear(
    domains: Sequence[Domain],
    terms: Sequence[Sequence[Fraction | int]],
    low: Fraction | int | None,
    high: Fraction | int | None,
) -> Reduced:
    """Bad when the sum of ``terms[slot][code]`` leaves [low, high]; ``None`` is no limit."""
    scale = math.lcm(*(term.denominator for row in terms for term in row))
    rows = tuple(tuple(int(term * scale) for term in row) for row in terms)
    least = sum(map(min, rows)) if low is None else math.ceil(low * scale)
    most = sum(map(max, rows)) if high is None else math.floor(high * scale)
    declared = Linear(tuple(domains), rows, least, most)
    try:
        kept, reduced = declared.slots_that_matter(MAX_STATES) if rows else [], True
    except TooLarge:
        kept, reduced = [slot for slot, row in enumerate(rows) if len(set(row)) > 1], False
    if not kept:
        return (), ALWAYS if declared.happens([0] * len(rows)) else NEVER
    # A slot that cannot matter may as well stay at its first value.
    shift = sum(row[0] for row in rows) - sum(rows[slot][0] for slot in kept)
    return kept, replace(
        declared,
        domains=tuple(domains[slot] for slot in kept),
        terms=tuple(rows[slot] for slot in kept),
        low=least - shift,
        high=most - shift,
        reduced=reduced,
    )
