"""Algorithm 1.1, the sequential solver."""

import time
from collections.abc import Callable, Hashable, Mapping
from typing import Any

import numpy as np

from lllkit.model.instance import Instance
from lllkit.model.source import Source
from lllkit.model.stream import Seed
from lllkit.solvers.execution import Execution, chosen_event
from lllkit.solvers.job import Job, Outcome
from lllkit.solvers.rules import WaitingList
from lllkit.solvers.run import Run
from lllkit.support.progress import Progress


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
    return job.run(_readable, compiled)


def _readable(job: Job, deadline: float) -> Outcome | None:
    execution = Execution(job.instance, job.source)
    waiting = WaitingList(job.select, job.choices)
    waiting.extend(sorted(execution.violated))
    with Progress("resampling") as progress:
        while execution.violated and len(execution.log) < job.limit:
            if callable(job.select):
                name, when = job.select(*execution.for_user()), f"at step {len(execution.log)}"
                execution.resample(chosen_event(job.instance, name, execution.violated, when))
            elif (e := waiting.take()) in execution.violated:
                waiting.extend(execution.resample(e))
            if time.monotonic() > deadline:
                return None
            progress.advance()
    final = job.instance._space.array(execution.state)
    return Outcome(np.array(execution.log, np.int32), None, not execution.violated, final)
