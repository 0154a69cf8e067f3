"""Algorithm 1.1, the sequential solver."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import Any

from lllkit.model.instance import Instance
from lllkit.model.source import Source
from lllkit.model.steps.own_step import MAX_DRAWS, Resample
from lllkit.model.stream import Seed
from lllkit.solvers.execution import Execution
from lllkit.solvers.job import Job
from lllkit.solvers.run import Run


def algorithm_1_1(execution: Execution, pick: Callable[[], int]) -> Iterator[None]:
    """Every variable starts at its first sample. The caller may stop at any ``yield``."""
    while execution.violated:
        A = pick()  # an arbitrary violated event
        execution.resample(A)  # a new sample for each P in vbl(A)
        yield


def solve(
    instance: Instance,
    *,
    seed: Seed = None,
    source: Source | None = None,
    select: str | Callable[[tuple[Any, ...], Mapping[Any, Any]], Hashable] = "queue",
    max_steps: int | None = None,
    compiled: bool | None = None,
    resample: Resample | None = None,
    max_draws: int = MAX_DRAWS,
) -> Run:
    """While some event is violated, pick one and resample its variables.

    If weights x in (0, 1) have Pr[A] ≤ x(A)·Π(1 − x(B)) for every event A, with the product over
    its neighbours B, then A is resampled at most x(A)/(1 − x(A)) times on average, under any rule.
    The positions of a permutation are swapped instead, with the same bound.

    Parameters
    ----------
    instance : Instance
        The variables and the bad events.
    seed : int, optional
        Determines every random choice. By default a fresh one is drawn, and kept in the result.
    source : Source, optional
        The table of samples to read. By default it is made from the seed.
    select : str or callable, default "queue"
        The selection rule: ``"queue"``, ``"stack"``, ``"first"``, ``"last"``, ``"random"``, or a
        function ``f(violated, assignment)`` that names a violated event.
    max_steps : int, optional
        The run stops unsolved after this many steps; by default a million plus 20 for each event.
    compiled : bool, optional
        Forces or forbids the numba kernel, which changes only the speed.
    resample : callable, optional
        A step of your own, ``f(instance, event, state, draw)``, in place of the built-in one. It
        returns a dict of the variables that change, and takes all its chance from ``draw``.
        The bound above is not proved for it.
    max_draws : int, default 100,000
        If one call of ``resample`` draws more often than this, ``TooLarge`` is raised.

    Returns
    -------
    Run
        The log and the last assignment. Check ``solved``: a spent budget is not an error.

    Examples
    --------
    >>> import lllkit as lll
    >>> formula = lll.build.cnf([[1, 2, 3], [-3, 4, 5], [5, 6, 7]])
    >>> run = lll.solve(formula, seed=1)
    >>> run.solved, formula.violated(run.assignment)
    (True, [])

    References
    ----------
    Moser and Tardos (2010), Algorithm 1.1 and Theorem 1.2.
    """
    job = Job.of(instance, seed, source, select, max_steps, False, resample, max_draws)
    return job.run(algorithm_1_1, compiled)
