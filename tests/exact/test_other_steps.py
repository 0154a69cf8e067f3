"""The exact chain with a user's step, and under the rules that keep a waiting list."""

from collections import Counter
from fractions import Fraction as F

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import lllkit as lll
from lllkit import WitnessTree, exact
from tests.spaces import WORKED, instances
from tests.steps import HARVEY_VONDRAK, flip_first, paper, their_step, until_mended, walksat

worked = lll.build.cnf(WORKED)


def test_walksat_on_the_worked_example():
    counts = exact.expected_resamplings(worked, "first", resample=walksat)
    assert list(counts.values()) == [F(9, 64), F(9, 64), F(29, 256)]


def test_walksat_breaks_the_tree_bound():
    formula, tree = lll.build.cnf([[1, 2], [-1]]), WitnessTree.parse("0[1]")
    assert exact.tree_probability(formula, tree, "first", resample=walksat) == F(1, 4)
    assert lll.tree_weight(formula, tree) == F(1, 8)


def test_harvey_and_vondrak():
    counts = exact.expected_resamplings(HARVEY_VONDRAK, "first", resample=their_step)
    assert list(counts.values()) == [F(3, 2), F(3, 2), 1, 1, F(23, 16)]
    twice = WitnessTree("W", [WitnessTree("W")])
    assert exact.tree_probability(HARVEY_VONDRAK, twice, "first", resample=their_step) == F(3, 8)


@settings(max_examples=25)
@given(instances(max_variables=3, max_events=3), st.sampled_from(["queue", "stack", "random"]))
def test_the_papers_step_written_out(instance, select):
    assume(exact.success_probability(instance))
    for function, arguments in (
        (exact.expected_resamplings, [select]),
        (exact.output_distribution, [select]),
        (exact.step_distribution, [select, 3]),
        (exact.round_distribution, ["greedy", 3]),
        (exact.extreme_resamplings, []),
    ):
        assert function(instance, *arguments, resample=paper) == function(instance, *arguments)


def every_run(formula, table, chance, **options):
    """The solver's runs with their probabilities: a missing cell is tried with both values."""
    try:
        yield lll.solve(formula, source=lll.Source(formula, table=table), **options), chance
    except lll.SourceExhausted as missing:
        for value in (False, True):
            row = [*table.get(missing.variable, []), value]
            yield from every_run(formula, table | {missing.variable: row}, chance / 2, **options)


def test_waiting_lists_against_the_solver_on_every_table():
    formula, laws = lll.build.cnf([[1, 2], [-1, -3], [-3], [-1, -3]]), set()
    tree = WitnessTree.parse("0[0]")
    for select in ("queue", "stack", "first", "last"):
        law, occurs = Counter(), 0
        for run, chance in every_run(formula, {}, F(1), select=select, max_steps=4, compiled=False):
            law[run.steps] += chance * run.solved
            occurs += chance * any(run.witness_tree(t) == tree for t in range(run.steps))
        assert exact.step_distribution(formula, select, 4) == [law[k] for k in range(5)]
        assert (
            occurs
            <= exact.tree_probability(formula, tree, select)
            <= lll.tree_weight(formula, tree)
        )
        laws.add(tuple(law[k] for k in range(5)))
    assert len(laws) == 4


def test_the_waiting_list_counts_against_the_budget():
    exact.expected_resamplings(worked, "first", max_states=128)
    with pytest.raises(lll.TooLarge, match=r"waiting list.*max_states=128"):
        exact.expected_resamplings(worked, "queue", max_states=128)


def test_a_solvable_instance_that_is_never_solved():
    formula = lll.build.cnf([[1, 2], [-1]])
    for call in (
        lambda: exact.expected_resamplings(formula, "queue", resample=flip_first),
        lambda: exact.output_distribution(formula, "first", resample=flip_first),
        lambda: exact.step_distribution(formula, "random", 3, resample=flip_first),
        lambda: exact.round_distribution(formula, "greedy", 3, resample=flip_first),
        lambda: exact.extreme_resamplings(formula, resample=flip_first),
    ):
        with pytest.raises(lll.InputError, match=r"may never stop.*\{1: False, 2: False\}"):
            call()
    tree = WitnessTree.parse("0[1[0]]")
    assert exact.tree_probability(formula, tree, "first", resample=flip_first) == F(1, 4)


def test_only_some_rules_never_stop():
    def step(instance, event, state, draw):
        return {} if event == 1 and not state[1] else {event + 1: True}

    formula = lll.build.cnf([[1], [2]])
    assert exact.expected_resamplings(formula, "first", resample=step) == {0: 0.5, 1: 0.5}
    with pytest.raises(lll.InputError, match="may never stop"):
        exact.expected_resamplings(formula, "last", resample=step)
    with pytest.raises(lll.InputError, match="some rule"):
        exact.extreme_rule(formula, resample=step)


def test_the_worst_rule_attains_its_value():
    rule = exact.extreme_rule(worked, resample=walksat)
    total = sum(exact.expected_resamplings(worked, rule, resample=walksat).values())
    least, greatest = exact.extreme_resamplings(worked, resample=walksat)
    assert least <= F(101, 256) <= greatest == total and least < greatest


def test_a_step_may_read_a_variable_of_no_event():
    def step(instance, event, state, draw):
        return {1: draw.choice([False, None, True], [1, 0, 3 if state[2] else 1])}

    counts = exact.expected_resamplings(lll.build.cnf([[1]], 2), "first", resample=step)
    assert counts == {0: (F(4, 3) + 2) / 4}


@pytest.mark.parametrize("clause", [[1], [-1]])
def test_a_step_that_may_draw_without_end(clause):
    with pytest.raises(lll.TooLarge, match=r"until_mended.*max_states"):
        exact.expected_resamplings(
            lll.build.cnf([clause]), "first", resample=until_mended, max_states=4
        )
