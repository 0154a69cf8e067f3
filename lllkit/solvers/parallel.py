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
    """Solve an instance in rounds, each of which resamples several violated events at once.

    The events of one round form an independent set, which means that no two of them share a
    variable. The set is maximal if no other violated event can be added to it. Theorem 1.3 of Moser
    and Tardos (2010) bounds the number of rounds when every round's set is maximal.

    Parameters
    ----------
    instance : Instance
        The variables and the bad events.
    seed : int, optional
        The seed, which determines every random choice. By default a fresh seed is drawn, and the
        result records it.
    source : Source, optional
        The random table from which the variables take their values. By default the table is made
        from the seed.
    select : str or callable, default "greedy"
        The selection rule, which chooses the events of each round. ``"greedy"`` builds a maximal
        set in the order of ``instance.events``, and ``"luby"`` builds one by Luby's random
        algorithm. ``"luby-step"`` makes a single pass of Luby's algorithm, as in Section 7 of the
        paper, so the set that it picks need not be maximal. A function ``f(violated, assignment)``
        may return any non-empty independent subset of the violated events.
    max_rounds : int, optional
        The run stops unsolved after this many rounds. The default is 100,000.
    compiled : bool, optional
        ``True`` forces the compiled solver, and ``False`` forces the solver in plain Python. Both
        make the same run. By default lllkit uses the compiled solver when the job is large enough
        to be worth the time that compiling takes.
    resample : callable, optional
        Your own resampling procedure, as for `solve`. Here the procedure may set only the variables
        of its event. The events of a round are resampled in the order of ``instance.events``.
    max_draws : int, default 100,000
        The most draws that one call of ``resample`` may make. If it makes more, `TooLarge` is
        raised.

    Returns
    -------
    Run
        The run. Its ``rounds`` list the events that were resampled in each round.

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
