"""Tables from the literature, as (p, size, per_variable) for N colours and degree D."""

import sympy

from lllkit import EventType, Profile

D, N, k = sympy.symbols("D N k")

ACYCLIC = Profile(
    [
        EventType("path", 1 / N, 2, 2 * (D - 1)),
        EventType("cycle", N ** (2 - 2 * k), 2 * k, (D - 1) ** (2 * k - 2), each={k: 2}),
    ]
)
EDGE = EventType("edge", 1 / N, 2, D)
STAR = Profile([EDGE, EventType("path", 1 / N**2, 4, 2 * D * (D - 1) ** 2)])
FRUGAL = Profile([EDGE, EventType("triple", 1 / N**2, 3, D * sympy.binomial(D - 1, 2))])

CRITERIA = ["symmetric", "general", "cluster", "shearer"]


def series(p, size, per_variable, first=1):
    return Profile([EventType("s", p, size, per_variable, each={k: first})])


def with_load(load):
    """Cluster expansion holds just if the load is at most 1/4."""
    return Profile([EventType("e", load / D, 2, D)])


def shifting():
    """Cluster expansion needs a near 1/9 for small D, and near 1 for large D: so several pieces."""
    late = EventType("late", sympy.Rational(24, 100) * (D / (D + 100)) ** 2, 2, 1)
    early = EventType("early", sympy.Rational(38, 1000) * (100 / (D + 100)) ** 2, 10, 1)
    return Profile([late, early])
