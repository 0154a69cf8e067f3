"""What Algorithms 1.1 and 1.2 do under a given rule, exactly."""

from collections.abc import Mapping
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from lllkit.exact.chain import MAX_STATES, Chain, Law, Select, States, fraction, mixture
from lllkit.exact.durations import MAX_WORK, durations
from lllkit.exact.equations import least_solution
from lllkit.model.events.table import Table
from lllkit.model.instance import Instance, core_of
from lllkit.solvers.rules import chosen_events, greedy
from lllkit.support.arguments import choice, whole


def success_probability(instance: Instance, *, max_states: int = 2**22) -> Fraction:
    """Pr[no bad event]."""
    states = States(instance, max_states)
    good = np.ones(states.shape, bool)
    for e in range(len(instance.events)):
        good &= ~states.where(e)
    return Table(tuple(states.domains), good.tobytes()).probability({}, max_states)


def expected_resamplings(
    instance: Instance, select: Select, *, max_states: int = MAX_STATES
) -> dict[Any, Fraction]:
    """E[N_A] for each event, under ``"first"``, ``"last"``, ``"random"`` or a memoryless function.

    A function that is seen to answer one question in two ways is refused with an ``InputError``.

    >>> from lllkit.build import cnf
    >>> expected_resamplings(cnf([[1, 2, 3], [-3, 4, 5], [5, 6, 7]]), "first")
    {0: Fraction(1, 6), 1: Fraction(1, 6), 2: Fraction(5, 42)}
    """
    chain = Chain(instance, max_states, every_variable=callable(select))
    policy = chain.policy(select)
    visits = _visits(chain, chain.moves(policy))
    counts = mixture((picks, visits[state]) for state, picks in policy.items())
    return {name: fraction(counts.get(e, 0)) for e, name in enumerate(instance.events)}


def output_distribution(
    instance: Instance, select: Select, *, max_states: int = MAX_STATES
) -> dict[tuple[Any, ...], Fraction]:
    """The law of the output, as tuples of values in the order of ``instance.variables``."""
    chain = Chain(instance, max_states, every_variable=True)
    visits = _visits(chain, chain.moves(chain.policy(select)))
    good = (state for state, events in enumerate(chain.violated) if not events)
    return {tuple(chain.for_user(state)[1].values()): fraction(visits[state]) for state in good}


def step_distribution(
    instance: Instance,
    select: Select,
    max_steps: int,
    *,
    max_states: int = MAX_STATES,
    max_work: int = MAX_WORK,
) -> list[Fraction]:
    """Item ``k`` is the probability that the run takes exactly ``k`` steps, up to ``max_steps``.

    The fractions lengthen with each step, so the work grows as the square of ``max_steps``. If it
    would pass ``max_work`` operations on machine words, ``TooLarge`` is raised before the first.
    """
    most, max_work = whole(max_steps, "max_steps"), whole(max_work, "max_work")
    chain = Chain(instance, max_states, every_variable=callable(select))
    return durations(chain, chain.moves(chain.policy(select)), most, "max_steps", max_work)


def round_distribution(
    instance: Instance,
    select: Select,
    max_rounds: int,
    *,
    max_states: int = MAX_STATES,
    max_work: int = MAX_WORK,
) -> list[Fraction]:
    """The same for the rounds of Algorithm 1.2, under ``"greedy"`` or a memoryless function."""
    most, max_work = whole(max_rounds, "max_rounds"), whole(max_work, "max_work")
    chain = Chain(instance, max_states, every_variable=callable(select))
    if callable(select):
        chosen = chain.answers(select, partial(chosen_events, chain.core))
    else:
        choice(select, ["greedy"], "select", ", or a function with no memory")
        chosen = {
            state: greedy(core_of(instance).family, chain.violated[state]) for state in chain.bad
        }
    moves = {state: chain.resample(state, events) for state, events in chosen.items()}
    return durations(chain, moves, most, "max_rounds", max_work)


def _visits(chain: Chain, moves: Mapping[int, Law]) -> Law:
    """The expected number of visits to each state."""
    chain.require_an_end()
    arrivals: dict[int, Law] = {state: {} for state in chain.start}
    for state, law in moves.items():
        for target, p in law.items():
            arrivals[target][state] = p
    return least_solution(arrivals, chain.start)
