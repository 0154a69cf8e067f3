from collections import Counter
from fractions import Fraction
from itertools import islice, product

import networkx as nx
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import lllkit as lll
from lllkit import WitnessTree
from tests.spaces import WORKED, instances

worked = lll.build.cnf(WORKED)
weights = st.fractions(Fraction(1, 20), Fraction(19, 20), max_denominator=20)


def grown(instance, tree, lopsided):
    """Each proper tree with one more leaf."""
    children = tree.children
    for name in {tree.label, *instance.neighbors(tree.label, lopsided)} - {
        c.label for c in children
    }:
        yield WitnessTree(tree.label, [*children, WitnessTree(name)])
    for i, child in enumerate(children):
        for larger in grown(instance, child, lopsided):
            yield WitnessTree(tree.label, [*children[:i], larger, *children[i + 1 :]])


def brute_force(instance, size, kind, lopsided):
    if kind == "stable":
        logs = (log for n in range(size) for log in product(instance.events, repeat=n))
        return {lll.witness_tree(instance, [*log, "A"], -1, lopsided) for log in logs}
    trees = {WitnessTree("A")}
    for _ in range(size - 1):
        trees |= {larger for tree in trees for larger in grown(instance, tree, lopsided)}
    return trees


@pytest.mark.parametrize("kind", ["proper", "stable"])
@settings(max_examples=40)
@given(instances(max_variables=6, max_events=4), st.booleans(), st.integers(0, 4), weights)
def test_listing_and_recurrences_equal_brute_force(kind, instance, lopsided, depth, x):
    arguments = (instance, "A", 5, kind, lopsided)
    trees = list(lll.witness_trees(*arguments))
    assert Counter(trees) == Counter(brute_force(instance, 5, kind, lopsided))
    assert [tree.size for tree in trees] == sorted(tree.size for tree in trees)
    shallow = lll.witness_trees(*arguments, max_depth=depth)
    assert Counter(shallow) == Counter(tree for tree in trees if tree.depth <= depth)

    def totals(value):
        return [sum(value(tree) for tree in trees if tree.size == n) for n in range(1, 6)]

    process = lll.GaltonWatson(instance, x, lopsided)
    assert lll.count_witness_trees(*arguments) == totals(lambda tree: 1)
    assert lll.weigh_witness_trees(*arguments) == totals(lambda t: lll.tree_weight(instance, t))
    assert process.probability_by_size("A", 5, kind) == totals(process.probability)


def test_the_worked_example():
    assert lll.count_witness_trees(worked, 1, 6) == [1, 3, 10, 37, 146, 602]
    assert lll.count_witness_trees(worked, 1, 6, "stable") == [1, 3, 8, 21, 55, 144]
    assert sum(1 for _ in lll.witness_trees(worked, 1, 6, "stable")) == 232
    process = lll.GaltonWatson(worked, 0.25)
    assert process.probability(WitnessTree(1)) == Fraction(27, 64)
    assert process.probability(WitnessTree.parse("1[0, 2]")) == Fraction(243, 16384)
    for impossible in ("1[0, 0]", "0[2]"):
        assert process.probability(WitnessTree.parse(impossible)) == 0
    assert 0 < Fraction(8, 41) - sum(lll.weigh_witness_trees(worked, 1, 40, "stable")) < 1e-18


def test_regular_graphs_give_fuss_catalan_numbers():
    instance = lll.build.sink_free_orientation(nx.random_regular_graph(4, 30, seed=1))
    expected = [sympy.binomial(5 * n, n) / (4 * n + 1) for n in range(1, 31)]
    assert lll.count_witness_trees(instance, 0, 30) == expected
    with pytest.raises(lll.TooLarge, match="max_work"):
        lll.count_witness_trees(instance, 0, 10**5)


def test_listing_is_lazy_and_goes_deep():
    assert len(list(islice(lll.witness_trees(worked, 1, 10**9), 1000))) == 1000
    for kind in ("proper", "stable"):
        *_, last = lll.witness_trees(lll.build.cnf([[1]]), 0, 3000, kind)
        assert last.depth == 2999


@given(instances(), st.booleans(), st.data())
def test_the_forms_of_p_tau_agree_and_sum_to_the_extinction_probability(instance, lopsided, data):
    process = lll.GaltonWatson(instance, {e: data.draw(weights) for e in instance.events}, lopsided)
    for tree in islice(lll.witness_trees(instance, "A", 4, lopsided=lopsided), 0, None, 7):
        assert process.probability(tree) == process.probability(tree, "births") > 0
    low, high = process.extinction_probability("A")
    assert sum(process.probability_by_size("A", 12)) <= high <= 1
    assert 0 <= high - low < 1e-9


@pytest.mark.parametrize("x", ["3/4", "0.5000001", "0.999"])
def test_extinction_has_a_closed_form_for_two_events(x):
    low, high = lll.GaltonWatson(lll.build.cnf([[1], [1]]), x).extinction_probability(0)
    assert low <= (1 / Fraction(x) - 1) ** 2 <= high < low + 1e-8


def test_a_critical_process_dies_out():
    assert lll.GaltonWatson(lll.build.cnf([[1], [1]]), 0.5).extinction_probability(0) == (1, 1)


def test_formulas():
    x = sympy.Symbol("x")
    process = lll.GaltonWatson(worked, x)
    assert process.probability(WitnessTree(1)) == (1 - x) ** 3
    numbers = lll.GaltonWatson(worked, "1/5").probability_by_size(1, 5)
    formulas = process.probability_by_size(1, 5)
    assert [formula.subs(x, sympy.Rational(1, 5)) for formula in formulas] == numbers
    with pytest.raises(lll.InputError, match="needs numbers"):
        process.sample(1)


def test_sampled_frequencies_match_p_tau():
    process, trees = lll.GaltonWatson(worked, 0.25), list(lll.witness_trees(worked, 1, 3))
    seen = Counter(process.sample(1, seed, max_size=3) for seed in range(5000))
    observed = [seen[tree] for tree in trees]
    observed.append(sum(n for tree, n in seen.items() if tree.truncated))

    def p_value(model):
        expected = [float(model.probability(tree)) * 5000 for tree in trees]
        return stats.chisquare(observed, [*expected, 5000 - sum(expected)]).pvalue

    assert p_value(process) > 1e-3
    assert p_value(lll.GaltonWatson(worked, 0.28)) < 1e-6


@pytest.mark.parametrize("x", [0, 1, {0: 0.1}, {0: 0.1, 1: 0.1, 2: 0.1, 3: 0.1}])
def test_bad_weights(x):
    with pytest.raises(lll.InputError):
        lll.GaltonWatson(worked, x)
