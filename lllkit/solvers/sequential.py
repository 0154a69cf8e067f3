"""Algorithm 1.1, the sequential solver."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import Any

from lllkit.model.instance import Instance
from lllkit.model.source import Source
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
) -> Run:
    """While some event is violated, pick one and resample its variables.

    ``select`` is ``"queue"``, ``"stack"``, ``"first"``, ``"last"``, ``"random"``, or a function
    ``f(violated, assignment)`` that names a violated event. The run stops unsolved after
    ``max_steps``, by default a million plus 20 for each event. ``compiled`` forces or forbids the
    numba kernel, which changes only the speed.

    >>> from lllkit.build import cnf
    >>> formula = cnf([[1, 2, 3], [-3, 4, 5], [5, 6, 7]])
    >>> run = solve(formula, seed=1)
    >>> run.solved, formula.violated(run.assignment)
    (True, [])

    Moser and Tardos (2010), Algorithm 1.1 and Theorem 1.2.
    """
    job = Job.of(instance, seed, source, select, max_steps, parallel=False)
    return job.run(algorithm_1_1, compiled)
