"""Proving inequalities: how long known statements take, and how many random ones are decided."""

import random
import statistics
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import lllkit as lll
from benchmarks.measure import Measured, timed

Statement = tuple[Any, dict[Any, Any]]
_RANDOM_STATEMENTS = 100
_RANDOM_WORK = 10**9  # a tenth of the usual budget, which an undecided statement uses up


def _known() -> Iterator[tuple[bool, Statement]]:
    from sympy import E, Interval, Rational, binomial, exp, factorial, floor, log, oo, pi, sqrt
    from sympy.abc import n, x

    half, sets = Rational(1, 2), n**2 * 2**n
    true = [
        (E * exp(-sqrt(n)) * (n**4 + 1) <= 1, {n: 758}),
        (log(n) ** 100 <= n, {n: 10**282}),
        ((1 + 1 / n) ** n <= E, {n: 1}),
        ((1 + 1 / n) ** (n + half) >= E, {n: 1}),
        (factorial(n) >= (n / E) ** n, {n: 1}),
        (factorial(n) > sqrt(2 * pi * n) * (n / E) ** n * exp(1 / (12 * n + 1)), {n: 1}),
        (binomial(2 * n, n) <= 4**n / sqrt(3 * n + 1), {n: 1}),
        (binomial(floor(2 ** (n / 2)), n) * 2 ** (1 - n * (n - 1) / 2) < 1, {n: 4}),
        (binomial(sets, n) * (1 - 2**-n) ** (sets - n) < 1, {n: 30}),
        (2 ** floor(log(n, 2)) <= n, {n: 1}),
        (n ** (1 / n) <= 3 ** Rational(1, 3), {n: 1}),
        (1 + x <= exp(x), {x: Interval(-oo, oo)}),
        (1 - x >= exp(-2 * x), {x: Interval(0, half)}),
        ((1 + x) * log(1 + x) - x >= x**2 / (2 + 2 * x / 3), {x: Interval(0, oo)}),
        ((exp(x) + exp(-x)) / 2 <= exp(x**2 / 2), {x: Interval(0, oo)}),
        (-x * log(x) - (1 - x) * log(1 - x) <= log(2), {x: Interval.open(0, 1)}),
    ]
    false = [
        (log(n) ** 100 <= n, {n: 10**280}),
        ((1 + 1 / n) ** (n + Rational(4999, 10000)) >= E, {n: 1}),
        (2**n > n**3, {n: 0}),
        (1 - x >= exp(-2 * x), {x: Interval(0, Rational(4, 5))}),
    ]
    yield from ((True, statement) for statement in true)
    yield from ((False, statement) for statement in false)


def _random_true(rng: random.Random) -> Statement:
    """A textbook inequality in u > 0, where u is a random positive formula in n ≥ 2."""
    from sympy import E, Le, Rational, ceiling, exp, factorial, log, sqrt
    from sympy.abc import n

    def positive(depth: int) -> Any:
        if depth == 0:
            return rng.choice([n, n, n, log(n), sqrt(n), 2**n, factorial(n), Rational(3, 2)])
        a, b = positive(depth - 1), positive(rng.randrange(depth))
        return rng.choice([a + b, a * b, a / b, 1 / a, sqrt(a), log(1 + a), exp(-a), ceiling(a)])

    u = positive(rng.choice([1, 2]))
    sides = [
        (1 + u, exp(u)),
        (log(1 + u), u),
        (u / (1 + u), log(1 + u)),
        (exp(-u), 1 / (1 + u)),
        ((1 + 1 / u) ** u, E),
        (2 * sqrt(u), 1 + u),
        (log(u), sqrt(u)),
        (u**2, exp(u)),
    ]
    return Le(*rng.choice(sides), evaluate=False), {n: 2}


def _proving(statement: Statement, truth: bool, **budget: int) -> tuple[float, bool]:
    """The time of the first call, since bounds are remembered; and whether it decided."""
    inequality, for_all = statement
    seconds, proof = timed(partial(lll.prove, inequality, for_all=for_all, **budget), 1, warm=False)
    if proof.holds not in (truth, None) or proof.verify() != bool(proof):
        raise SystemExit(f"lllkit gave a wrong verdict on {inequality}")
    return seconds, proof.holds is not None


def _summary(results: list[tuple[float, bool]]) -> Measured:
    times, decided = zip(*results, strict=True)
    note = f"at most {max(times):.2f} s; {sum(decided)} of {len(decided)} decided"
    return Measured(statistics.median(times), note)


def known_statements(stem: Path) -> Measured:
    """prove: median of statements from the literature"""
    return _summary([_proving(statement, truth) for truth, statement in _known()])


def random_statements(stem: Path) -> Measured:
    """prove: median of random true statements"""
    rng = random.Random(1)
    statements = [_random_true(rng) for _ in range(_RANDOM_STATEMENTS)]
    return _summary([_proving(each, True, max_work=_RANDOM_WORK) for each in statements])


JOBS = (known_statements, random_statements)
