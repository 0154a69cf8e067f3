"""Algorithm 1.2, the parallel solver."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import Any

from lllkit.model.instance import Instance
from lllkit.model.source import Source
from lllkit.model.steps.own_step import MAX_DRAWS, Resample
from lllkit.model.stream import Seed
from lllkit.solvers.execution import Execution
from lllkit.solvers.job import Job
from lllkit.solvers.run import Run


def algorithm_1_2(execution: Execution, pick: Callable[[], list[int]]) -> Iterator[None]:
    """Every variable starts at its first sample. The caller may stop at any ``yield``."""
    while execution.violated:
        S = pick()  # an independent set of violated events, which the paper wants maximal
        for A in S:  # they share no variable, so this is the same as all at once
            execution.resample(A)
        yield


def solve_parallel(
    instance: Instance,
    *,
    seed: Seed = None,
    source: Source | None = None,
    select: str | Callable[[tuple[Any, ...], Mapping[Any, Any]], Iterable[Hashable]] = "greedy",
    max_rounds: int | None = None,
    compiled: bool | None = None,
    resample: Resample | None = None,
    max_draws: int = MAX_DRAWS,
) -> Run:
    """In each round, resample an independent set of violated events.

    A set is independent if no two of its events share a variable, and maximal if no other violated
    event can join it. The paper's bound on the number of rounds is for maximal sets.

    Parameters
    ----------
    instance : Instance
        The variables and the bad events.
    seed : int, optional
        Determines every random choice. By default a fresh one is drawn, and kept in the result.
    source : Source, optional
        The table of samples to read. By default it is made from the seed.
    select : str or callable, default "greedy"
        ``"greedy"`` and ``"luby"`` choose maximal sets. ``"luby-step"`` is Section 7's single step
        of Luby's algorithm, which need not. A function ``f(violated, assignment)`` gives any
        non-empty independent subset.
    max_rounds : int, optional
        The run stops unsolved after this many rounds; by default 100,000.
    compiled : bool, optional
        Forces or forbids the numba kernel, which changes only the speed.
    resample : callable, optional
        A step of your own, as for ``solve``. It may set only the variables of its event. The steps
        of a round are made in the instance's order.
    max_draws : int, default 100,000
        If one call of ``resample`` draws more often than this, ``TooLarge`` is raised.

    Returns
    -------
    Run
        A run whose ``rounds`` divide its log.

    Examples
    --------
    >>> import lllkit as lll
    >>> formula = lll.build.cnf([[1], [2]])
    >>> source = lll.Source(formula, table={1: [False, True], 2: [False, False, True]})
    >>> lll.solve_parallel(formula, source=source).rounds
    [(0, 1), (1,)]

    References
    ----------
    Moser and Tardos (2010), Algorithm 1.2 and Theorem 1.3.
    """
    job = Job.of(instance, seed, source, select, max_rounds, True, resample, max_draws)
    return job.run(algorithm_1_2, compiled)
