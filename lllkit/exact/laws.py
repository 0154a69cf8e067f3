"""What Algorithms 1.1 and 1.2 do under a given rule, exactly."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpq

from lllkit.exact.chain import MAX_STATES, Chain, Law, Select, States, fraction, mixture
from lllkit.exact.equations import least_solution
from lllkit.model.condition import Table
from lllkit.model.instance import Instance
from lllkit.model.progress import Progress
from lllkit.model.rationals import choice, whole
from lllkit.solvers.execution import chosen_events
from lllkit.solvers.rules import greedy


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
    instance: Instance, select: Select, max_steps: int, *, max_states: int = MAX_STATES
) -> list[Fraction]:
    """Item ``k`` is the probability that the run takes exactly ``k`` steps, up to ``max_steps``."""
    chain = Chain(instance, max_states, every_variable=callable(select))
    return _durations(chain, chain.moves(chain.policy(select)), whole(max_steps, "max_steps"))


def round_distribution(
    instance: Instance, select: Select, max_rounds: int, *, max_states: int = MAX_STATES
) -> list[Fraction]:
    """The same for the rounds of Algorithm 1.2, under ``"greedy"`` or a memoryless function."""
    chain = Chain(instance, max_states, every_variable=callable(select))

    def chosen(state: int) -> list[int]:
        if callable(select):
            names = select(*chain.for_user(state))
            return chosen_events(instance, names, chain.violated[state], "in the exact chain")
        choice(select, ["greedy"], "select", ", or a function with no memory")
        return greedy(instance._family, chain.violated[state])

    moves = {state: chain.resample(state, chosen(state)) for state in chain.bad}
    return _durations(chain, moves, whole(max_rounds, "max_rounds"))


def _visits(chain: Chain, moves: Mapping[int, Law]) -> Law:
    """The expected number of visits to each state."""
    chain.require_an_end()
    arrivals: dict[int, Law] = {state: {} for state in chain.start}
    for state, law in moves.items():
        for target, p in law.items():
            arrivals[target][state] = p
    return least_solution(arrivals, chain.start)


def _durations(chain: Chain, moves: Mapping[int, Law], most: int) -> list[Fraction]:
    chain.require_an_end()
    law, ends = chain.start, []
    with Progress("stepping", most + 1) as progress:
        for _ in range(most + 1):
            ends.append(fraction(sum((p for s, p in law.items() if s not in moves), fmpq(0))))
            law = mixture((moves[state], p) for state, p in law.items() if state in moves)
            progress.advance()
    return ends
