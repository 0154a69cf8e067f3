"""Numbers in entries are ours to compute: held to mpmath, and above all where they nearly tie."""

import copy
import dataclasses
import pickle
import threading
import warnings
from fractions import Fraction
from functools import partial

import flint
import mpmath
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Abs, Max, Min, ceiling, exp, floor, log, sqrt

import lllkit as lll
from lllkit import EventType, InputError, Profile, certify
from lllkit.inequalities.formulas.conversion import to_sympy
from lllkit.inequalities.formulas.entries import read_entry
from lllkit.inequalities.formulas.evaluation import evaluate
from lllkit.inequalities.formulas.facts import is_doubtful
from lllkit.inequalities.formulas.functions import substituted
from lllkit.inequalities.formulas.reals import Unclear, lower, precision, upper
from lllkit.inequalities.formulas.writing import written
from lllkit.proofs.scripts import script
from tests.profiles.tables import ACYCLIC, D, N, k, series

R = sympy.Rational


def degree_at(formula, values):
    return Profile(p=0, degree=formula).subs(values).types["event"].neighbors["event"]


def test_a_floor_just_below_a_whole_number():
    table = Profile(p=2 ** -floor(log(D, 2)), degree=D / 4)
    assert table.subs({D: 2**31 - 1}).types["event"].p == Fraction(1, 2**30)
    assert certify(table.subs({D: 2**31 - 1})).holds is False
    assert certify(table.subs({D: 2**31})).verify()


@pytest.mark.parametrize(
    ("formula", "at", "value"),
    [
        (ceiling(D / (1 - exp(-D))), 25, 26),
        (ceiling(D / (1 - exp(-D))), 3000, 3001),
        (ceiling(D**2 * log(1 + 1 / D)), 10**13, 10**13),
        (floor(Max(log(D, 2), 31)), 2**31 - 1, 31),
        (floor(Min(log(D, 2), 31)), 2**31 - 1, 30),
        (ceiling(Abs(log(D, 2) - 200)), 2**200 - 1, 1),
        # Exact ties, which no ball can settle.
        (floor(log(D, 2)), 2**100_000, 100_000),
        (ceiling(log(D, 6)), 6**40, 40),
        (ceiling(log(D, 1009)), 1009**7, 7),
        (floor(6 * log(D, 8)), 4, 4),
        (ceiling(sqrt(D) * sqrt(D + 6)), 2, 4),
        (floor(2 ** log(D + 1, 2)), 4, 5),
        # What only SymPy knows.
        (sympy.catalan(D) + sympy.harmonic(D), 3, Fraction(41, 6)),
        (sympy.Mod(D, 7) + sympy.ff(D, 2), 10**20, 2 + 10**40 - 10**20),
        (sympy.sin(sympy.pi / D), 6, Fraction(1, 2)),
        (sympy.Piecewise((1, log(D, 2) >= 200), (2, True)), 2**200 - 1, 2),
        (sympy.Piecewise((1 / (D - 1), (D > 1) & (D < 9)), (2, True)), 1, 2),
    ],
    ids=lambda value: type(value).__name__,
)
def test_values_that_nearly_tie(formula, at, value):
    assert degree_at(formula, {D: at}) == value


class Mpmath:
    """The same names as SymPy's, so that one function gives a formula or its value."""

    floor, ceiling, exp, log, sqrt = mpmath.floor, mpmath.ceil, mpmath.exp, mpmath.log, mpmath.sqrt
    Max, Min, Abs = max, min, abs


class AsWritten:
    """SymPy's functions, without the seconds that it spends on simplifying them."""

    floor, ceiling, Abs = (partial(f, evaluate=False) for f in (floor, ceiling, Abs))
    Max, Min = (partial(f, evaluate=False) for f in (Max, Min))
    exp, log, sqrt = exp, log, sqrt


# Each is very near to a whole number, or to D, when D is large or beside a power.
NEAR_TIES = [
    lambda m, x: m.log(x) / m.log(2),
    lambda m, x: m.log(x**2 + 1) / m.log(3),
    lambda m, x: x**2 * m.log(1 + 1 / x) + x / (2 * x),
    lambda m, x: x * m.exp(1 / x**2),
    lambda m, x: m.sqrt(x**2 + 1),
    lambda m, x: m.sqrt(x**2 - 1),
    lambda m, x: x * (m.exp(1 / x) - 1),
    lambda m, x: x / (1 - m.exp(-m.log(x) - 30)),
]
ON_TOP = [
    lambda m, a, b, x: m.floor(a),
    lambda m, a, b, x: m.ceiling(a) - m.floor(b),
    lambda m, a, b, x: m.Max(a, b),
    lambda m, a, b, x: m.Min(a, x) - m.Max(b, x),
    lambda m, a, b, x: m.Abs(a - x),
    lambda m, a, b, x: m.floor(a + b),
    lambda m, a, b, x: m.sqrt((a - x) ** 2) + m.sqrt(a * b),
    lambda m, a, b, x: (a / b) ** m.floor(m.log(x)),
]
beside_powers = st.builds(
    lambda base, n, off: base**n + off,
    *(st.sampled_from([2, 3, 10]), st.integers(5, 150), st.sampled_from([-1, 1])),
)


@settings(max_examples=150)
@given(*[st.sampled_from(NEAR_TIES)] * 2, st.sampled_from(ON_TOP), beside_powers)
def test_substitution_agrees_with_mpmath(first, second, outer, at):
    def built(m, x):
        return outer(m, first(m, x), second(m, x), x)

    ours = substituted(read_entry(built(AsWritten, D), "f"), {D: at})
    with precision(3000), mpmath.workprec(4000):
        value, theirs = evaluate(ours), built(Mpmath, mpmath.mpf(at))
        low, high = (flint.arb(end(value)).mid().man_exp() for end in (lower, upper))
        low, high = (mpmath.ldexp(int(m), int(e)) for m, e in (low, high))
        slack = (1 + abs(theirs)) * mpmath.ldexp(1, -1500)
        assert theirs - slack <= low <= high <= theirs + slack


leaves = st.sampled_from([D, N, k, R(2), R(-1), R(1, 2), R(-3, 2), R(12), sympy.E])
trees = st.recursive(
    leaves,
    lambda inner: (
        st.tuples(st.sampled_from(["Add", "Mul", "Mul", "Pow", "Pow", "Max"]), inner, inner)
        | st.tuples(st.sampled_from(["log", "exp", "Abs"]), inner)
    ),
    max_leaves=7,
)


def unevaluated(tree):
    if not isinstance(tree, tuple):
        return tree
    head, args = getattr(sympy, tree[0]), map(unevaluated, tree[1:])
    return sympy.Expr.__new__(head, *args) if head is Max else head(*args, evaluate=False)


def by_definition(tree, values):
    """Raises ``ArithmeticError`` where there is no real value, or rounding could mislead."""
    if not isinstance(tree, tuple):
        return mpmath.mpf(str(sympy.N(values.get(tree, tree), 80)))
    a, *rest = (by_definition(part, values) for part in tree[1:])
    one = {"log": mpmath.log, "exp": mpmath.exp, "Abs": abs}
    two = {"Add": mpmath.fadd, "Mul": mpmath.fmul, "Pow": mpmath.power, "Max": max}
    value = (one | two)[tree[0]](a, *rest)
    if isinstance(value, mpmath.mpc) or not (value == 0 or 1e-20 < abs(value) < 1e3):
        raise ArithmeticError
    return value


@settings(max_examples=600)
@given(trees, *[st.sampled_from([R(-3), R(-2), R(-1, 2), R(0), R(1), R(2), R(3, 2)])] * 3)
def test_simplifying_keeps_the_value(tree, d, n, index):
    values = {D: d, N: n, k: index}
    try:
        with mpmath.workdps(70):
            expected = float(by_definition(tree, values))
    except ArithmeticError:
        return
    formula = read_entry(unevaluated(tree), "f")
    numbers = {symbol: Fraction(value.p, value.q) for symbol, value in values.items()}
    for symbol, number in numbers.items():  # one at a time, so that each stage is simplified
        formula = substituted(formula, {symbol: number})
    try:
        with precision(300):
            assert float(flint.arb(evaluate(formula))) == pytest.approx(expected, abs=1e-12)
    except Unclear as error:
        assert "could not be bounded" in str(error)  # as at a root of log 4 − 2·log 2


@settings(max_examples=300)
@given(trees)
def test_what_the_user_sees_of_a_formula_is_that_formula(tree):
    formula = read_entry(unevaluated(tree), "f")
    if not is_doubtful(formula):
        assert read_entry(to_sympy(formula), "f") == formula == pickle.loads(pickle.dumps(formula))
        at = {D: 1.25, N: 1.5, k: 0.75}
        names = {**vars(mpmath), "Max": max, "Abs": abs, "E": mpmath.e}
        try:
            expected = float(by_definition(tree, at))
        except ArithmeticError:
            return
        text = eval(written(formula), names | {str(s): value for s, value in at.items()})
        assert float(text) == pytest.approx(expected, rel=1e-4, abs=1e-9)


def test_entries_are_still_sympys_after_subs():
    cycle = ACYCLIC.subs({N: 4 * D}).types["cycle"]
    assert (cycle.p, cycle.size) == ((4 * D) ** (2 - 2 * k), 2 * k)
    assert degree_at(N * sqrt(D) / (D + 1) + exp(-D), {N: sqrt(8)}) == (
        sqrt(8) * sqrt(D) / (D + 1) + exp(-D)
    )
    assert float(degree_at(Max(exp(-N), D), {N: 2}).subs(D, 0)) == pytest.approx(0.135335283)


def test_copies_are_not_evaluated():
    # 2^(−10¹²) cannot be formed, and the floor is too close to call for the balls.
    kind = Profile(p=2**-k, degree=floor(k * exp(-exp(-k)))).subs({k: 10**12}).types["event"]
    exec(script(kind), code := {})
    copies = pickle.loads(pickle.dumps(kind)), copy.deepcopy(kind), dataclasses.replace(kind)
    for again in (*copies, code["example"]):
        assert again == kind and "floor(1000000000000*exp(" in repr(again)


def test_a_series_is_not_taken_to_diverge():
    m, most = floor(log(D, 2)), ceiling(log(D + 1, 2))
    table = series(most**-k / D, 1, m**k + 1)
    assert certify(table.subs({D: 2**31 - 1}), "cluster").verify()
    assert certify(table, "cluster", for_all={D: 2**31 - 1}, max_work=10**8).holds is not False


def test_a_root_of_two_negative_factors_is_not_split():
    below_zero = 20 / (D + 1) - 20
    count = 30 + sqrt(below_zero * (1 - 2 * k)) * sqrt(below_zero / (1 - 2 * k))
    table = series(2**-k / 176, 2, count)  # the count is 30 − below_zero, and may be 44 at most
    assert certify(table.subs({D: 3}), "cluster").holds is False
    assert not certify(table, "cluster", for_all={D: 1}, max_work=10**8)


@pytest.mark.parametrize("values", [{N: 0, k: 0}, {N: 0}, {N: -D, D: 2, k: 0}])
def test_a_number_without_a_value_does_not_cancel(values):
    with pytest.raises(InputError, match="has no value"):
        degree_at(k / sqrt(N), values)


def test_a_formula_that_may_break_an_assumption_gets_a_warning():
    n = sympy.Symbol("N", integer=True)
    with pytest.warns(
        UserWarning, match=r"N = 17\*D/5 is not proved .* integer=True.*plain symbol"
    ):
        table = Profile(p=1 / floor(n), degree=D).subs({n: 3.4 * D})
    for again in (table, Profile(table.types.values()), pickle.loads(pickle.dumps(table))):
        assert "integer=True" in certify(again, "symmetric", for_all={D: 2}).reason
    assert "N = 34/5 is not proved" in certify(table.subs({D: 2})).reason
    assert "integer" not in certify(table.subs({D: 5})).reason
    plain = Profile(p=1 / floor(N), degree=D).subs({N: 3.4 * D})
    assert certify(plain, "symmetric", for_all={D: 2}).fails_at == 2


def test_a_symbol_that_sympy_has_simplified_away_gets_the_warning_too():
    n = sympy.Symbol("n", integer=True, positive=True)
    with pytest.warns(UserWarning, match="n = 0 is not proved .* positive=True"):
        Profile(p="1/4", degree=9 - 9 * Min(n, 1)).subs({n: 0})


def test_a_formula_within_the_assumptions_gets_no_warning():
    n, d = sympy.symbols("n d", integer=True, positive=True)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for value in (4 * d, ceiling(3.4 * d), d**2 + 3 * d):
            table = Profile(p=1 / n, degree=d).subs({n: value})
            assert "Note" not in certify(table, for_all={d: 2}).reason


@pytest.mark.parametrize("name", ["gamma", "exp", "floor", "Add"])
def test_a_function_is_not_known_by_its_name(name):
    certificate = certify(Profile(p="1/100", degree=sympy.Function(name)(3)))
    assert certificate.holds is None and "does not know" in certificate.reason


def test_a_value_that_may_have_underflowed_gets_a_warning():
    with pytest.warns(UserWarning, match="the value of N is the float 0.0"):
        Profile(p=N, degree=1).subs({N: 2**-1100})


def test_the_index_of_a_sum_is_not_a_symbol_of_the_table():
    table = Profile(p="1/100", degree=k + sympy.Sum(1 / k, (k, 1, D)))
    assert table.subs({k: 2}) == Profile(p="1/100", degree=2 + sympy.Sum(1 / k, (k, 1, D)))
    total = certify(table.subs({k: 2, D: 3}), "symmetric")
    by_hand = certify(Profile(p="1/100", degree=2 + R(11, 6)), "symmetric")
    assert total.verify() and total.x == by_hand.x


def test_a_finite_sum_in_an_entry_is_evaluated():
    degree = 6 * sympy.Sum(1 / k, (k, 1, 3))
    limit = Fraction(11**11, 12**12)
    yes, no = (certify(Profile(p=limit + d, degree=degree)) for d in (0, Fraction(1, 10**40)))
    assert yes.verify() and no.holds is False


def test_a_falling_factorial_is_a_polynomial_once_its_length_is_known():
    table = Profile(p=1 / (4 * D**2), degree=sympy.ff(D, N)).subs({N: 2})
    assert certify(table, for_all={D: 2}).verify()
    table = Profile(p=1 / (2 * D**2), degree=sympy.ff(D, N)).subs({N: 2})
    first = next(n for n in range(2, 99) if ((d := n * n - n) + 1) ** (d + 1) > 2 * n * n * d**d)
    assert certify(table, for_all={D: 2}).fails_at == first


def test_cases_survive_a_partial_substitution_and_a_copy():
    cases = sympy.Piecewise((N, D > N), (2, True))
    kind = Profile([EventType("e", "1/99", 1, cases)]).subs({N: 5}).types["e"]
    for again in (kind, dataclasses.replace(kind, size=3)):
        counts = [Profile([again]).subs({D: d}).types["e"].per_variable for d in (5, 6)]
        assert counts == [2, 5]


def test_the_absolute_value_of_a_tiny_number():
    table = Profile(p=Abs(exp(-D)), degree=D).subs({D: 20000})
    assert table == Profile(p=exp(-D), degree=D).subs({D: 20000}) and certify(table).verify()


def test_a_function_is_no_entry():
    with pytest.raises(InputError, match="degree must be a finite real number or a formula"):
        Profile(p="1/9", degree=sympy.Lambda(D, D + 1))


def test_a_number_near_one_is_not_rounded_inside_a_formula():
    table = Profile(p="1/9", degree=D * log(1 + 1 / D)).subs({D: 10**200})
    assert f"log({10**200 + 1}/{10**200})" in repr(table)
    assert rf"\log\left(\frac{{{10**200 + 1}}}{{{10**200}}}\right)" in certify(table).to_latex()


@pytest.mark.parametrize("criterion", ["symmetric", "general", "cluster"])
def test_a_square_of_a_hidden_zero_verifies(criterion):
    assert certify(
        Profile(p="1/20", degree=3 + (log(6) - log(2) - log(3)) ** 2), criterion
    ).verify()


@pytest.mark.parametrize(
    "tenth", [flint.fmpq(1, 10), sympy.Float(0.1), sympy.Float("0.1", 50), mpmath.mpf(0.1)]
)
def test_numbers_of_other_libraries(tenth):
    assert Profile(p=tenth, degree=flint.fmpz(2)) == Profile(p="1/10", degree=2)
    assert certify(Profile(p="1/99", degree=2), epsilon=tenth).epsilon == Fraction(1, 10)
    assert EventType("s", 2**-k, 1, 1, each={k: flint.fmpz(2)}).each == {k: 2}
    assert lll.Variable("v", weights=[tenth, "0.9"]).weights[0] == Fraction(1, 10)


def test_threads_leave_the_precision_as_it_was():
    before, inside, leave = flint.ctx.prec, threading.Event(), threading.Event()

    def first():
        with precision(500):
            inside.set()
            leave.wait(0.2)  # the second thread would come in here, and leave last

    def second():
        inside.wait()
        with precision(700):
            leave.set()
            threads[0].join()

    threads = [threading.Thread(target=first), threading.Thread(target=second)]
    for action in (threading.Thread.start, threading.Thread.join):
        for thread in threads:
            action(thread)
    assert flint.ctx.prec == before


def test_a_floor_of_logarithms_that_add_up_to_one():
    assert degree_at(floor(log(D, 6) + log(N, 6)), {D: 2, N: 3}) == 1


def test_the_identity_function_is_no_entry():
    with pytest.raises(InputError, match="degree must be"):
        Profile(p=0, degree=sympy.Lambda(D, D))
