"""What Algorithms 1.1 and 1.2 do under a given rule, exactly."""

from functools import partial
from typing import Any

import numpy as np

from lllkit.exact.chain import MAX_STATES, Chain, Law, Select, mixture
from lllkit.exact.durations import durations
from lllkit.exact.equations import least_solution
from lllkit.exact.process import Process, process_for
from lllkit.exact.states import States
from lllkit.exact.weights import MAX_WORK, Given, Result, Weights
from lllkit.model.instance import Instance
from lllkit.model.steps.own_step import Resample
from lllkit.solvers.rules import chosen_events, greedy
from lllkit.support.arguments import choice, whole
from lllkit.support.rationals import showable


def success_probability(
    instance: Instance,
    *,
    weights: Given | None = None,
    max_states: int = 2**22,
    max_work: int = MAX_WORK,
) -> Result:
    """Pr[no bad event], when each variable is sampled once.

    Parameters
    ----------
    instance : Instance
        The variables and the bad events.
    weights : mapping, optional
        Other laws for some variables, by name: a weight for each value, in order, that sum to 1.
        With SymPy symbols in them, each result is a factored rational function.
    max_states : int, default 2²²
        With more assignments than this, ``TooLarge`` is raised.
    max_work : int, default 5·10¹⁰
        Past this many operations on machine words for a formula, ``TooLarge`` is raised.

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
    laws = Weights(instance, weights, max_work)
    states = States(instance, max_states)
    good = np.ones(states.shape, bool)
    for e in range(len(instance.events)):
        good &= ~states.where(e)
    if not laws.laws:
        return showable(states.probability(good))
    with laws:
        return laws.result(states.weighted_probability(good, laws))


def expected_resamplings(
    instance: Instance,
    select: Select,
    *,
    resample: Resample | None = None,
    weights: Given | None = None,
    max_states: int = MAX_STATES,
    max_work: int = MAX_WORK,
) -> dict[Any, Result]:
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
    weights : mapping, optional
        Other laws for some variables, by name: a weight for each value, in order, that sum to 1.
        With SymPy symbols in them, each result is a factored rational function.
    max_states : int, default 2048
        With more assignments than this, ``TooLarge`` is raised.
    max_work : int, default 5·10¹⁰
        Past this many operations on machine words for a formula, ``TooLarge`` is raised.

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
    >>> from sympy.abc import p
    >>> lll.exact.expected_resamplings(lll.build.cnf([[1, 2]]), "first", weights={1: (1 - p, p)})
    {0: -(p - 1)/(p + 1)}

    References
    ----------
    Moser and Tardos (2010), Theorem 1.2.
    """
    with Weights(instance, weights, max_work) as laws:
        process = process_for(instance, select, resample, max_states, laws)
        visits = _visits(process)
        counts = mixture((picks, visits[node]) for node, picks in process.picks.items())
        return {name: laws.result(counts.get(e, 0)) for e, name in enumerate(instance.events)}


def output_distribution(
    instance: Instance,
    select: Select,
    *,
    resample: Resample | None = None,
    weights: Given | None = None,
    max_states: int = MAX_STATES,
    max_work: int = MAX_WORK,
) -> dict[tuple[Any, ...], Result]:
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
    weights : mapping, optional
        Other laws for some variables, by name: a weight for each value, in order, that sum to 1.
        With SymPy symbols in them, each result is a factored rational function.
    max_states : int, default 2048
        With more assignments than this, ``TooLarge`` is raised.
    max_work : int, default 5·10¹⁰
        Past this many operations on machine words for a formula, ``TooLarge`` is raised.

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
    with Weights(instance, weights, max_work) as laws:
        process = process_for(instance, select, resample, max_states, laws, every_variable=True)
        chain, visits = process.chain, _visits(process)
        good = (s for s in chain.possible if not chain.violated[s] and visits.get(s))
        return {tuple(chain.assignment(s).values()): laws.result(visits[s]) for s in good}


def step_distribution(
    instance: Instance,
    select: Select,
    max_steps: int,
    *,
    resample: Resample | None = None,
    weights: Given | None = None,
    max_states: int = MAX_STATES,
    max_work: int = MAX_WORK,
) -> list[Result]:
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
    weights : mapping, optional
        Other laws for some variables, by name: a weight for each value, in order, that sum to 1.
        With SymPy symbols in them, each result is a factored rational function.
    max_states : int, default 2048
        With more assignments than this, ``TooLarge`` is raised.
    max_work : int, default 5·10¹⁰
        If the work would pass this many operations on machine words, ``TooLarge`` is raised before
        the first step, or for formulas once it does.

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
    most = whole(max_steps, "max_steps")
    with Weights(instance, weights, max_work) as laws:
        process = process_for(instance, select, resample, max_states, laws)
        return durations(process.start, process.moves, most, "max_steps", laws)


def round_distribution(
    instance: Instance,
    select: Select,
    max_rounds: int,
    *,
    resample: Resample | None = None,
    weights: Given | None = None,
    max_states: int = MAX_STATES,
    max_work: int = MAX_WORK,
) -> list[Result]:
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
    weights : mapping, optional
        Other laws for some variables, by name: a weight for each value, in order, that sum to 1.
        With SymPy symbols in them, each result is a factored rational function.
    max_states : int, default 2048
        With more assignments than this, ``TooLarge`` is raised.
    max_work : int, default 5·10¹⁰
        If the work would pass this many operations on machine words, ``TooLarge`` is raised before
        the first step, or for formulas once it does.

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
    most = whole(max_rounds, "max_rounds")
    with Weights(instance, weights, max_work) as laws:
        chain = Chain(instance, max_states, callable(select), resample, parallel=True, weights=laws)
        return durations(chain.start, _rounds(chain, select), most, "max_rounds", laws)


def _rounds(chain: Chain, select: Select) -> dict[int, Law]:
    """For each bad state, the law of the state after a round."""
    if callable(select):
        chosen = chain.answers(select, partial(chosen_events, chain.core))
    else:
        choice(select, ["greedy"], "select", ", or a function with no memory")
        chosen = {state: greedy(chain.core.family, chain.violated[state]) for state in chain.bad}
    moves = {state: chain.resample(state, events) for state, events in chosen.items()}
    chain.require_an_end({state: [law] for state, law in moves.items()})
    return moves


def _visits(process: Process) -> Law:
    """The expected number of visits to each node."""
    arrivals: dict[int, Law] = {node: {} for node in (*process.start, *process.moves)}
    for node, law in process.moves.items():
        for target, p in law.items():
            arrivals.setdefault(target, {})[node] = p
    return least_solution(arrivals, process.start)
