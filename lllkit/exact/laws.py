"""What Algorithms 1.1 and 1.2 do under a given rule, exactly."""

from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from lllkit.exact.chain import MAX_STATES, Chain, Law, Select, fraction, mixture
from lllkit.exact.durations import MAX_WORK, durations
from lllkit.exact.equations import least_solution
from lllkit.exact.process import Process, process_for
from lllkit.exact.states import States
from lllkit.model.instance import Instance
from lllkit.model.own_step import Resample
from lllkit.solvers.rules import chosen_events, greedy
from lllkit.support.arguments import choice, whole
from lllkit.support.rationals import showable


def success_probability(instance: Instance, *, max_states: int = 2**22) -> Fraction:
    """Pr[no bad event], when each variable is sampled once.

    Parameters
    ----------
    instance : Instance
        The variables and the bad events.
    max_states : int, default 2²²
        With more assignments than this, ``TooLarge`` is raised.

    Returns
    -------
    Fraction
        The total probability of the good assignments. Theorem 1.1 bounds it from below.

    Examples
    --------
    >>> import lllkit as lll
    >>> lll.exact.success_probability(lll.build.cnf([[1, 2], [3, 4]]))
    Fraction(9, 16)

    References
    ----------
    Moser and Tardos (2010), Theorem 1.1.
    """
    states = States(instance, max_states)
    good = np.ones(states.shape, bool)
    for e in range(len(instance.events)):
        good &= ~states.where(e)
    return showable(states.probability(good))


def expected_resamplings(
    instance: Instance,
    select: Select,
    *,
    resample: Resample | None = None,
    max_states: int = MAX_STATES,
) -> dict[Any, Fraction]:
    """E[N_A], the expected number of times that Algorithm 1.1 resamples each event A.

    Parameters
    ----------
    instance : Instance
        The variables and the bad events.
    select : {"queue", "stack", "first", "last", "random"} or callable
        The selection rule. A function ``f(violated, assignment)`` must have no memory: one that is
        seen to answer a question in two ways is refused with an ``InputError``.
    resample : callable, optional
        A step of your own, as for ``solve``. Every branch of its draws is followed.
    max_states : int, default 2048
        With more assignments than this, ``TooLarge`` is raised.

    Returns
    -------
    dict
        A ``Fraction`` for each event, by name. For the built-in step, Theorem 1.2 bounds it by
        x(A)/(1 − x(A)).

    Examples
    --------
    >>> import lllkit as lll
    >>> formula = lll.build.cnf([[1, 2, 3], [-3, 4, 5], [5, 6, 7]])
    >>> lll.exact.expected_resamplings(formula, "first")
    {0: Fraction(1, 6), 1: Fraction(1, 6), 2: Fraction(5, 42)}

    References
    ----------
    Moser and Tardos (2010), Theorem 1.2.
    """
    process = process_for(instance, select, resample, max_states)
    visits = _visits(process)
    counts = mixture((picks, visits[node]) for node, picks in process.picks.items())
    return {name: fraction(counts.get(e, 0)) for e, name in enumerate(instance.events)}


def output_distribution(
    instance: Instance,
    select: Select,
    *,
    resample: Resample | None = None,
    max_states: int = MAX_STATES,
) -> dict[tuple[Any, ...], Fraction]:
    """The law of the assignment that Algorithm 1.1 returns.

    Parameters
    ----------
    instance : Instance
        The variables and the bad events.
    select : {"queue", "stack", "first", "last", "random"} or callable
        The selection rule. A function ``f(violated, assignment)`` must have no memory: one that is
        seen to answer a question in two ways is refused with an ``InputError``.
    resample : callable, optional
        A step of your own, as for ``solve``. Every branch of its draws is followed.
    max_states : int, default 2048
        With more assignments than this, ``TooLarge`` is raised.

    Returns
    -------
    dict
        A ``Fraction`` for each good assignment, which is a tuple of values in the order of
        ``instance.variables``.

    Examples
    --------
    >>> import lllkit as lll
    >>> law = lll.exact.output_distribution(lll.build.cnf([[1, 2]]), "first")
    >>> len(law), law[True, False]
    (3, Fraction(1, 3))

    References
    ----------
    Moser and Tardos (2010), Algorithm 1.1.
    """
    process = process_for(instance, select, resample, max_states, every_variable=True)
    chain, visits = process.chain, _visits(process)
    good = (state for state, events in enumerate(chain.violated) if not events)
    return {tuple(chain.assignment(state).values()): fraction(visits[state]) for state in good}


def step_distribution(
    instance: Instance,
    select: Select,
    max_steps: int,
    *,
    resample: Resample | None = None,
    max_states: int = MAX_STATES,
    max_work: int = MAX_WORK,
) -> list[Fraction]:
    """The law of the number of steps that Algorithm 1.1 takes.

    The fractions lengthen with each step, so the work grows as the square of ``max_steps``.

    Parameters
    ----------
    instance : Instance
        The variables and the bad events.
    select : {"queue", "stack", "first", "last", "random"} or callable
        The selection rule. A function ``f(violated, assignment)`` must have no memory: one that is
        seen to answer a question in two ways is refused with an ``InputError``.
    max_steps : int
        The last number of steps to give a probability for.
    resample : callable, optional
        A step of your own, as for ``solve``. Every branch of its draws is followed.
    max_states : int, default 2048
        With more assignments than this, ``TooLarge`` is raised.
    max_work : int, default 5·10¹⁰
        If the work would pass this many operations on machine words, ``TooLarge`` is raised before
        the first step.

    Returns
    -------
    list of Fraction
        Item ``k`` is the probability that the run takes exactly ``k`` steps.

    Examples
    --------
    A single event is resampled a geometric number of times.

    >>> import lllkit as lll
    >>> lll.exact.step_distribution(lll.build.cnf([[1]]), "first", 2)
    [Fraction(1, 2), Fraction(1, 4), Fraction(1, 8)]

    References
    ----------
    Moser and Tardos (2010), Algorithm 1.1.
    """
    most, max_work = whole(max_steps, "max_steps"), whole(max_work, "max_work")
    process = process_for(instance, select, resample, max_states)
    return durations(process.start, process.moves, most, "max_steps", max_work)


def round_distribution(
    instance: Instance,
    select: Select,
    max_rounds: int,
    *,
    resample: Resample | None = None,
    max_states: int = MAX_STATES,
    max_work: int = MAX_WORK,
) -> list[Fraction]:
    """The law of the number of rounds that Algorithm 1.2 takes.

    The fractions lengthen with each round, so the work grows as the square of ``max_rounds``.

    Parameters
    ----------
    instance : Instance
        The variables and the bad events.
    select : "greedy" or callable
        The selection rule. A function ``f(violated, assignment)`` gives a non-empty independent
        subset, and must have no memory.
    max_rounds : int
        The last number of rounds to give a probability for.
    resample : callable, optional
        A step of your own, as for ``solve_parallel``. Every branch of its draws is followed.
    max_states : int, default 2048
        With more assignments than this, ``TooLarge`` is raised.
    max_work : int, default 5·10¹⁰
        If the work would pass this many operations on machine words, ``TooLarge`` is raised before
        the first step.

    Returns
    -------
    list of Fraction
        Item ``k`` is the probability that the run takes exactly ``k`` rounds.

    Examples
    --------
    >>> import lllkit as lll
    >>> lll.exact.round_distribution(lll.build.cnf([[1], [2]]), "greedy", 2)
    [Fraction(1, 4), Fraction(5, 16), Fraction(13, 64)]

    References
    ----------
    Moser and Tardos (2010), Algorithm 1.2 and Theorem 1.3.
    """
    most, max_work = whole(max_rounds, "max_rounds"), whole(max_work, "max_work")
    chain = Chain(instance, max_states, callable(select), resample, parallel=True)
    if callable(select):
        chosen = chain.answers(select, partial(chosen_events, chain.core))
    else:
        choice(select, ["greedy"], "select", ", or a function with no memory")
        chosen = {state: greedy(chain.core.family, chain.violated[state]) for state in chain.bad}
    moves = {state: chain.resample(state, events) for state, events in chosen.items()}
    chain.require_an_end({state: [law] for state, law in moves.items()})
    return durations(chain.start, moves, most, "max_rounds", max_work)


def _visits(process: Process) -> Law:
    """The expected number of visits to each node."""
    arrivals: dict[int, Law] = {node: {} for node in (*process.start, *process.moves)}
    for node, law in process.moves.items():
        for target, p in law.items():
            arrivals[target][node] = p
    return least_solution(arrivals, process.start)
