"""Algorithm 1.2, the parallel solver."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import Any

from lllkit.model.instance import Instance
from lllkit.model.source import Source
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
) -> Run:
    """In each round, resample an independent set of violated events.

    ``"greedy"`` and ``"luby"`` choose maximal sets. ``"luby-step"`` is Section 7's single step of
    Luby's algorithm, which need not. A function ``f(violated, assignment)`` gives any non-empty
    independent subset. The run stops unsolved after ``max_rounds``, by default 100,000.

    >>> from lllkit.build import cnf
    >>> formula = cnf([[1], [2]])
    >>> solve_parallel(formula, source=Source(formula, table={1: [0, 1], 2: [0, 0, 1]})).rounds
    [(0, 1), (1,)]

    Moser and Tardos (2010), Algorithm 1.2 and Theorem 1.3.
    """
    job = Job.of(instance, seed, source, select, max_rounds, parallel=True)
    return job.run(algorithm_1_2, compiled)
