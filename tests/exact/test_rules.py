"""A rule with chance or a memory of its own is refused wherever the exact chain takes a rule."""

import random
from fractions import Fraction as F
from itertools import count

import pytest

import lllkit as lll
from lllkit import WitnessTree, exact, lemmas
from lllkit.build import cnf

PATH = cnf([[1], [1, 2], [2]])
ONE_CHOICE = cnf([[1], [1]])
ONE_AMONG_MANY = cnf([[1], range(1, 8)])  # 64 bad states, and a choice in one

CALLS = {
    "expected_resamplings": exact.expected_resamplings,
    "output_distribution": exact.output_distribution,
    "step_distribution": lambda i, rule: exact.step_distribution(i, rule, 3),
    "round_distribution": lambda i, rule: exact.round_distribution(i, lambda *a: [rule(*a)], 3),
    "tree_probability": lambda i, rule: exact.tree_probability(i, WitnessTree(0), rule),
    "tree_bound": lambda i, rule: lemmas.tree_bound(i, WitnessTree(0), rule),
}


def at_random(seed):
    generator = random.Random(seed)
    return lambda violated, _: generator.choice(violated)


def in_turn(period):
    calls = count()
    return lambda violated, _: violated[next(calls) // period % len(violated)]


def sticky():
    last = None

    def rule(violated, _):
        nonlocal last
        last = last if last in violated else violated[0]
        return last

    return rule


@pytest.mark.parametrize("instance", [PATH, ONE_CHOICE, ONE_AMONG_MANY])
@pytest.mark.parametrize("call", CALLS)
def test_chance_and_counters_are_refused(call, instance):
    for rule in (*map(at_random, range(20)), *map(in_turn, (1, 2, 3, 64))):
        with pytest.raises(lll.InputError, match=r"select chose \d and later \d .* at \{1: False"):
            CALLS[call](instance, rule)


def test_a_memory_of_forced_answers_is_refused():
    with pytest.raises(lll.InputError, match="no memory"):
        exact.expected_resamplings(cnf([[1], [2]]), sticky())


@pytest.mark.parametrize("name, place", [("first", 0), ("last", -1)])
def test_a_function_of_its_arguments_is_accepted(name, place):
    before = random.getstate()
    found = exact.expected_resamplings(PATH, lambda violated, _: violated[place])
    assert found == exact.expected_resamplings(PATH, name) and sum(found.values()) == 2
    assert random.getstate() == before


def test_the_order_of_a_round_is_no_part_of_the_answer():
    generator = random.Random(0)
    law = exact.round_distribution(cnf([[1], [2]]), lambda v, _: generator.sample(v, len(v)), 2)
    assert law == [F(1, 4), F(9, 16) - F(1, 4), F(49, 64) - F(9, 16)]
