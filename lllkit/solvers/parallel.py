"""Algorithm 1.2, the parallel solver."""

import time
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from lllkit.model.instance import Instance
from lllkit.model.source import Source
from lllkit.model.stream import Seed
from lllkit.solvers.execution import Execution, chosen_events
from lllkit.solvers.job import Job, Outcome
from lllkit.solvers.rules import Luby, greedy
from lllkit.solvers.run import Run
from lllkit.support.progress import Progress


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
    return job.run(_readable, compiled)


def _readable(job: Job, deadline: float) -> Outcome | None:
    execution, family = Execution(job.instance, job.source), job.instance._family
    luby = Luby(family, job.choices, maximal=job.select == "luby")
    sizes: list[int] = []
    with Progress("resampling", unit="rounds") as progress:
        while execution.violated and len(sizes) < job.limit:
            if callable(job.select):
                names, when = job.select(*execution.for_user()), f"in round {len(sizes)}"
                chosen = chosen_events(job.instance, names, execution.violated, when)
            elif job.select == "greedy":
                chosen = greedy(family, execution.violated)
            else:
                chosen = luby(execution.violated)
            for e in chosen:
                execution.resample(e)
            sizes.append(len(chosen))
            if time.monotonic() > deadline:
                return None
            progress.advance()
    log, final = np.array(execution.log, np.int32), family.space.array(execution.state)
    return Outcome(log, np.array(sizes, np.int32), not execution.violated, final)
