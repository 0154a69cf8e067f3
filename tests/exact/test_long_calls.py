"""Long calls are made of short ones, so that Ctrl-C is heard, and they have a budget."""

import random
from fractions import Fraction as F

import numpy as np
import pytest
from flint import fmpq_mat

import lllkit as lll
from lllkit import exact
from lllkit.build import cnf, random_ksat
from lllkit.exact import equations, extremes, lifting


@pytest.mark.parametrize("bits", [3, 70, 300])
@pytest.mark.parametrize("n", [1, 4, 11])
def test_lifting_agrees_with_flint(n, bits, monkeypatch):
    monkeypatch.setattr(lifting, "_PANEL", 4)
    monkeypatch.setattr(lifting, "_STRIP", 5)
    draw = random.Random(n * bits)
    rows = [{draw.randrange(n): -draw.getrandbits(bits) for _ in range(3)} for _ in range(n)]
    rows = [row | {i: 1 - sum(row.values())} for i, row in enumerate(rows)]
    right = [draw.getrandbits(2 * bits) - 2**bits for _ in rows]
    matrix = fmpq_mat([[row.get(j, 0) for j in range(n)] for row in rows])
    assert lifting.solve(rows, right, lambda: None) == matrix.solve(fmpq_mat(n, 1, right)).entries()


def test_lifting_passes_over_a_prime_that_divides_a_pivot():
    prime, _ = lifting._invert([{0: 1}], lambda: None)
    assert lifting.solve([{0: prime}], [1], lambda: None)[0] * prime == 1


def test_both_solvers_give_the_same_laws(monkeypatch):
    formula, answers = random_ksat(8, 20, seed=1), []
    for limit in (0, float("inf")):
        monkeypatch.setattr(equations, "_ONE_CALL", limit)
        answers.append(
            (exact.output_distribution(formula, "random"), exact.extreme_resamplings(formula))
        )
    assert answers[0] == answers[1] and sum(answers[0][0].values()) == 1


def test_a_large_block_is_never_left_to_one_call(monkeypatch):
    def small(rows, *rest):
        assert rows < 400
        return fmpq_mat(rows, *rest)

    monkeypatch.setattr(equations, "fmpq_mat", small)
    assert sum(exact.output_distribution(random_ksat(9, 30, seed=1), "first").values()) == 1


def test_the_float_solver_agrees_with_numpy(monkeypatch):
    monkeypatch.setattr(extremes, "_PANEL", 4)
    matrix, right = np.eye(11) - np.random.default_rng(0).random((11, 11)) / 11, np.arange(11.0)
    assert extremes._solve_in_floats(matrix, right) == pytest.approx(np.linalg.solve(matrix, right))


def test_truth_tables_in_pieces(monkeypatch):
    monkeypatch.setattr("lllkit.model.events.condition._ROWS", 5)
    dice = [lll.Variable(i, range(1, 7)) for i in range(2)]
    events = [
        lll.Event.all_equal("pair", dice),
        lll.Event.linear("low", {dice[0]: 2, dice[1]: 1}, (6, None)),
    ]
    good = sum(a != b and 2 * a + b >= 6 for a in range(1, 7) for b in range(1, 7))
    assert exact.success_probability(lll.Instance(events)) == F(good, 36)


@pytest.mark.parametrize(
    "law, rule, argument",
    [
        (exact.step_distribution, "first", "max_steps"),
        (exact.round_distribution, "greedy", "max_rounds"),
    ],
)
def test_the_budget_of_a_law(law, rule, argument):
    coin = lll.Variable("coin", weights=(2, 1))
    instance = lll.Instance([lll.Event.elementary("A", {coin: 1})])
    for subject in (instance, lll.Instance([], [coin])):
        for most in (10**9, 10**400):
            with pytest.raises(lll.TooLarge, match=f"lower {argument}, or raise max_work"):
                law(subject, rule, most)
    with pytest.raises(lll.TooLarge, match="max_work=1,000"):
        law(instance, rule, 50, max_work=1000)
    assert law(instance, rule, 50, max_work=10**6) == [F(2, 3 ** (k + 1)) for k in range(51)]
    assert law(cnf([[1]]), rule, 10_000)[-1] == F(1, 2**10_001)
