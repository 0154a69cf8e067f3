"""How often the interval of a mean holds the true mean, on laws that are known exactly."""

import io
import sys
from functools import cache

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import lllkit as lll
from lllkit.build import cnf
from lllkit.exact import round_distribution, step_distribution
from lllkit.experiments import estimates
from tests.spaces import WORKED

UNITS = cnf([[v] for v in range(1, 7)])
CYCLE = lll.build.sink_free_orientation(nx.cycle_graph(6))
LAWS = {
    "a clause of 8": lambda: step_distribution(cnf([range(1, 9)]), "first", 9),
    "a clause of 5": lambda: step_distribution(cnf([range(1, 6)]), "first", 20),
    "a clause of 1": lambda: step_distribution(cnf([[1]]), "first", 40),
    "three clauses": lambda: step_distribution(cnf(WORKED), "first", 40),
    "sink popping": lambda: step_distribution(CYCLE, "first", 400),
    "3-SAT": lambda: step_distribution(lll.build.random_ksat(6, 18, seed=1), "first", 1000),
    "six units": lambda: step_distribution(UNITS, "first", 60),
    "their rounds": lambda: round_distribution(UNITS, "greedy", 40),
    "nearly constant": lambda: [0.03, 0.97],
}


@cache
def law(name):
    p = np.array(LAWS[name](), float)
    assert p.sum() > 1 - 1e-6
    return p / p.sum()


def measured(name, n, samples=2000):
    """The coverage, and the mean width over that of the normal interval with the true variance."""
    p = law(name)
    k = np.arange(len(p))
    tallies = np.random.default_rng(n).multinomial(n, p, samples)
    sums = zip((tallies @ k).tolist(), (tallies @ k**2).tolist(), strict=True)
    _, low, high = np.array([estimates.mean(total, squares, n, 0)[:3] for total, squares in sums]).T
    mean = p @ k
    normal = 2 * 1.96 * np.sqrt((p @ k**2 - mean**2) / n)
    return ((low <= mean) & (mean <= high)).mean(), (high - low).mean() / normal


@pytest.mark.parametrize("name", LAWS)
def test_coverage(name):
    for n in (10, 30, 100, 300, 1000):
        assert measured(name, n)[0] >= 0.93, n


@pytest.mark.parametrize("name", ["three clauses", "sink popping", "six units", "their rounds"])
def test_ordinary_intervals_stay_narrow(name):
    for n, most in ((30, 1.35), (100, 1.2), (1000, 1.06)):
        assert measured(name, n, 500)[1] < most, n


def test_a_rare_count_in_real_trials():
    results = [lll.trials(cnf([range(1, 6)]), 100, seed=seed) for seed in range(60)]
    assert all(result.mean_counts[0] == result.mean_steps for result in results)
    assert sum(r.mean_steps.low <= 1 / 31 <= r.mean_steps.high for r in results) >= 57


@pytest.mark.parametrize("hits", [0, 1, 4])
def test_isolated_hits_get_the_exact_poisson_limit(hits):
    n = 10**6
    limit = stats.chi2.ppf(0.975, 2 * hits + 2) / 2
    assert estimates.mean(hits, hits, n, 0).high * n == pytest.approx(limit, rel=1e-4)


def test_trials_that_all_agree_leave_room_on_both_sides():
    mean = estimates.mean(5 * 3, 5 * 9, 5, 0)
    assert 2 < mean.low < 3 < mean.high < 4


def test_results_print_in_any_encoding(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))
    print(lll.trials(UNITS, 3, seed=0), lll.trials(UNITS, 3, seed=0).mean_steps)
