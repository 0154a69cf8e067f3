"""Feeds the kernels a slice of work at a time, so that Python sees Ctrl-C in between."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from lllkit.model.events.condition import Predicate
from lllkit.model.events.linear import Linear
from lllkit.model.source import source_for
from lllkit.model.stream import Purpose, Stream
from lllkit.solvers import rules
from lllkit.solvers.compiled import kernels
from lllkit.solvers.compiled.packing import code_type, pack_cells, pack_events
from lllkit.solvers.job import Job, Outcome
from lllkit.support.arrays import Array
from lllkit.support.compiling.jit import enabled, in_parts
from lllkit.support.progress import Progress

_EFFORT = 2_000_000  # array operations in one call: a few hundredths of a second
_LOG_ROOM = 1 << 17


def obstacle(job: Job) -> str | None:
    """What keeps the kernels from this job, if anything."""
    family = job.instance._family
    if callable(job.select):
        return "the selection rule is a Python function"
    if not family.space.finite:
        return "a variable is continuous"
    for condition in family.conditions:
        if isinstance(condition, Predicate):
            return f"the predicate of event {condition.event!r} is too large to tabulate"
        if isinstance(condition, Linear) and not condition.fits_int64:
            return "the sums of a linear event do not fit in 64 bits"
    return None


def loaded(job: Job) -> bool:
    return (kernels.run_rounds if job.parallel else kernels.run_steps).loaded


def execute(job: Job) -> Outcome | None:
    """The job's outcome, or ``None`` if a cell needs the readable solver, or numba is off."""
    if not enabled():
        return None
    source = source_for(job.instance, job.source)
    events, cells, work = pack_events(job.instance), pack_cells(source), _work(job)
    n, m, counters = len(work.state), len(work.link), work.counters
    key = (*Stream(source.seed or 0, Purpose.TABLE).key, *job.choices.key)
    rule = (rules.PARALLEL if job.parallel else rules.SEQUENTIAL).index(job.select)
    if not all(in_parts(partial(kernels.run_first_cells.compiled, cells, work, key), n)):
        return None
    in_parts(partial(kernels.run_examine_all.compiled, events, work), m)
    kernels.run_file_all.compiled(work, kernels.STACK if job.parallel else rule)

    sizes = np.empty(len(work.log) if job.parallel else 0, np.int32)
    if job.parallel:
        choice = kernels.Choice(
            np.zeros(n, np.int32), np.empty(n, np.int32), np.empty(m, np.int64), sizes
        )
        advance = partial(kernels.run_rounds.compiled, events, cells, work, choice)
    else:
        advance = partial(kernels.run_steps.compiled, events, cells, work)
    log, rounds, status = [], [], kernels.PAUSED
    with Progress("resampling") as progress:
        while status == kernels.PAUSED:
            _refill(counters)
            status = advance(key, rule, job.limit)
            log.append(work.log[: counters[kernels.LOGGED]].copy())
            rounds.append(sizes[: counters[kernels.ROUNDED]].copy())
            progress.advance(len(log[-1]))
    if status == kernels.STUCK:
        return None
    round_sizes = np.concatenate(rounds) if job.parallel else None
    return Outcome(np.concatenate(log), round_sizes, status == kernels.SOLVED, work.state)


def execute_many(job: Job, seeds: Sequence[int]) -> Iterator[tuple[Array, bool] | None]:
    """For each seed, the log of the sequential job and whether it solved the instance.

    A run that is too long for one call of the kernel comes as ``None``, for the caller to make.
    So does every run if numba is off.
    """
    if not enabled():
        yield from [None] * len(seeds)
        return
    events, cells, work = pack_events(job.instance), pack_cells(job.source), _work(job)
    keys = np.array([Stream(seed, Purpose.TABLE).key for seed in seeds], np.int64)
    ends, rule = np.empty((len(keys), 2), np.int64), rules.SEQUENTIAL.index(job.select)
    while len(keys):
        _refill(work.counters)
        ended = kernels.run_trials.compiled(events, cells, work, keys, rule, job.limit, ends)
        log, first = work.log[: work.counters[kernels.LOGGED]].copy(), 0
        for status, end in ends[:ended].tolist():
            yield log[first:end], status == kernels.SOLVED
            first = end
        if not ended:
            yield None
        keys = keys[max(ended, 1) :]


def _refill(counters: Array) -> None:
    counters[kernels.LOGGED] = counters[kernels.ROUNDED] = 0
    counters[kernels.EFFORT] = _EFFORT


def _work(job: Job) -> kernels.Work:
    n, m = len(job.instance.variables), len(job.instance.events)
    # The ring's length is a power of two, and a round may log every event.
    lengths = (n, n + 2, m, 1 << m.bit_length(), m + 1, n, _LOG_ROOM + m * job.parallel)
    arrays = [np.empty(length, np.int32) for length in lengths]
    state: Array = np.empty(n, code_type(job.instance._space))
    work = kernels.Work._make([state, *arrays, np.zeros(8, np.int64)])
    work.watcher[-2:] = kernels.NOBODY, kernels.WAITING
    return work
