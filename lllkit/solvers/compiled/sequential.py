"""The twin of Algorithm 1.1."""

from typing import Any

from numpy import uint64

from lllkit.solvers.compiled.cells import first_cells
from lllkit.solvers.compiled.examining import examine, examine_all, file
from lllkit.solvers.compiled.layout import (
    DONE,
    DRAWS,
    EFFORT,
    HEAD,
    LOGGED,
    PAUSED,
    QUEUE,
    SIZE,
    SOLVED,
    SPENT,
    STUCK,
    Work,
)
from lllkit.solvers.compiled.packing import Cells, Events
from lllkit.solvers.compiled.step import look_ahead, resample
from lllkit.solvers.compiled.waiting import file_all, push, sort, take
from lllkit.support.arrays import Array
from lllkit.support.compiling.jit import Kernel, helper


@helper
def steps(events: Events, cells: Cells, work: Work, key: Any, rule: int, limit: int) -> int:
    """Algorithm 1.1, until it ends or the call's effort or room for the log is used up."""
    counters = work.counters
    while counters[SIZE]:
        if counters[EFFORT] < 0 or counters[LOGGED] == len(work.log):
            return PAUSED
        if rule == QUEUE:
            head, mask = counters[HEAD], len(work.waiting) - 1
            look_ahead(events, work, work.waiting, mask, head, head + counters[SIZE])
        e = take(work, rule, key)
        if not file(work, e, examine(events, work, e)):
            continue
        if counters[DONE] == limit:
            return SPENT
        counters[DONE] += 1
        found = resample(events, cells, work, key, e, 0)
        if found < 0:
            return STUCK
        work.fresh[uint64(found)] = e
        found += file(work, e, examine(events, work, e))
        sort(work.fresh, found)
        for i in range(found):
            push(work, rule, work.fresh[i])
    return SOLVED


@Kernel
def run_trials(
    events: Events, cells: Cells, work: Work, keys: Array, rule: int, limit: int, ends: Array
) -> int:
    """Whole runs, one for each key, while there is effort and room. Returns how many ended.

    ``ends`` gets a row for each: how it ended, and where its part of the log ends.
    """
    for trial in range(len(keys)):
        key = (keys[trial, 0], keys[trial, 1], keys[trial, 0], keys[trial, 1])
        work.counters[HEAD] = work.counters[SIZE] = work.counters[DONE] = work.counters[DRAWS] = 0
        if work.counters[EFFORT] < 0 or not first_cells(cells, work, key, 0, len(work.state)):
            return trial
        examine_all(events, work, 0, len(work.link))
        file_all(work, rule)
        ends[trial, 0] = steps(events, cells, work, key, rule, limit)
        ends[trial, 1] = work.counters[LOGGED]
        if ends[trial, 0] == PAUSED or ends[trial, 0] == STUCK:
            return trial
        work.counters[EFFORT] -= len(events.var) + len(work.state) + 1
    return len(keys)


run_first_cells = Kernel(first_cells)
run_examine_all = Kernel(examine_all)
run_file_all = Kernel(file_all)
run_steps = Kernel(steps)
