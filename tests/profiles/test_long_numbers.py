"""Numbers far too long to write out. Each call would run for minutes, or raise, if it tried."""

import decimal
from fractions import Fraction

import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import ceiling, exp, factorial, log, sqrt

from lllkit import EventType, Profile, certify
from lllkit.profiles.methods.rounding import fewest_digits
from lllkit.support.rationals import show
from tests.profiles.tables import D, k, series

K = k + 100 * D**3
ROOT = ceiling(sqrt(D))


@pytest.mark.parametrize(
    ("table", "for_all"),
    [
        (Profile(p=1 / factorial(k), degree=5).subs({k: 10**9}), None),
        (Profile(p=2**-k, degree=5).subs({k: 10**12}), None),
        (Profile(p=2**-k, degree=2**k / 3).subs({k: 10**6}), None),
        (Profile(p=Fraction(1, 10**99_999), degree=10**99_998), None),
        (Profile(p=exp(-D), degree=D**4), {D: 2**20}),
        (Profile(p=1 / (4 * D + 1), degree=D), {D: 10**5000}),
        (Profile(p=1 / (4 * D ** sympy.Rational(1, 10**9) + 9), degree=1), {D: 1}),
        (series(3**-k / D, k, D, first=10**5), {D: 1}),
    ],
    ids=range(8),
)
def test_a_yes_with_long_numbers(table, for_all):
    certificate = certify(table, for_all=for_all)
    assert certificate.verify() and len(certificate.to_latex() + repr(table)) < 5000


def test_a_weight_too_small_for_a_fraction_is_a_formula():
    certificate = certify(Profile(p=2**-k, degree=2**k / 3).subs({k: 10**12}))
    weight = certificate.x["event"]
    assert certificate.verify() and isinstance(weight, sympy.Expr) and len(repr(certificate.x)) < 99
    with mpmath.workdps(60):
        coefficient, (ten, exponent) = weight.args[0], weight.args[1].args
        x = mpmath.mpf(coefficient.p) / coefficient.q * mpmath.mpf(int(ten)) ** int(exponent)
        p = mpmath.ldexp(1, -(10**12))
        assert p <= x * mpmath.exp(mpmath.log1p(-x) / (3 * p))


def test_ramsey_numbers_with_a_weight_of_a_million_digits():
    """Spencer's table for R(3, 100000), where an edge is red with probability q."""

    def entries(m, size):
        n, q = (size / m.log(size)) ** 2 / 100, 10 * m.log(size) / (m.sqrt(3) * size)
        sets, none_red = (m.exp(1) * n / size) ** size, m.exp(-q * size * (size - 1) / 2)
        return [(q**3, 3 * n, sets), (none_red, size**2 * n / 2, sets)]

    rows = enumerate(entries(sympy, k))
    table = Profile(EventType(i, p, neighbors=dict(enumerate(d))) for i, (p, *d) in rows)
    certificate = certify(table.subs({k: 10**5}))
    assert certificate.verify() and len(certificate.to_latex() + repr(certificate.x)) < 5000
    with mpmath.workdps(60):
        x = [mpmath.mpf(show(certificate.x[i], 30)) for i in (0, 1)]
        assert 0 < x[1] < mpmath.mpf("1e-900000")
        for own, (p, *counts) in zip(x, entries(mpmath, mpmath.mpf(10**5)), strict=True):
            logs = (d * mpmath.log1p(-weight) for d, weight in zip(counts, x, strict=True))
            assert p <= own * mpmath.exp(sum(logs))


def test_a_no_with_long_numbers():
    assert certify(Profile(p=2**-k, degree=2**k).subs({k: 10**12}), "symmetric").holds is False


@pytest.mark.parametrize(
    ("table", "for_all"),
    [
        (series(2**-k, k, 1, first=10**12), None),
        (Profile(p=exp(-(log(D) ** 2)), degree=D**4), {D: 1000}),
        (Profile(p=1 / (4 * (D + 10**3000) ** 100 + D), degree=(D + 10**3000) ** 100), {D: 1}),
        (series(exp(-2 * K / D**2), 2 * K, 2 * K, first=0), {D: 2}),
        (series((6 * ROOT) ** -k, 1, (ROOT + 1) ** k - ROOT**k, first=3), {D: 2}),
    ],
    ids=range(5),
)
def test_what_holds_and_is_out_of_reach_is_no_error_and_no_failure(table, for_all):
    certificate = certify(table, "cluster", for_all=for_all, max_work=10**9)
    assert certificate.holds is not False and certificate.verify() == bool(certificate)


def test_a_long_number_is_shown():
    assert "p=1e-999999" in repr(EventType("e", "1e-999999", 1, 1))


@given(
    st.integers(-(10**8), 10**8).filter(bool),
    st.integers(1, 40),
    st.sampled_from([Fraction(10), Fraction(1, 10), Fraction(7), Fraction(1, 6)]),
    st.sampled_from([("nearest", "HALF_EVEN"), ("up", "CEILING"), ("down", "FLOOR")]),
)
def test_long_numbers_are_rounded_as_decimal_rounds_them(top, bottom, base, rounding):
    value = Fraction(top, bottom) * base**6000
    context = decimal.Context(6, f"ROUND_{rounding[1]}")
    expected = context.divide(value.numerator, value.denominator)
    assert decimal.Decimal(show(value, 6, rounding[0])) == expected


@given(st.integers(1, 3000), st.integers(1, 300), st.integers(-9, 9))
def test_the_shortest_decimal(low, width, exponent):
    unit = Fraction(10) ** exponent
    best = min(range(low, low + width + 1), key=lambda n: len(str(n).rstrip("0")) - len(str(n)))
    assert fewest_digits(low * unit, (low + width) * unit) == best * unit
