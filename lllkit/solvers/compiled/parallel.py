"""The twin of Algorithm 1.2 and its rules."""

from typing import Any

from lllkit.model.stream import word
from lllkit.solvers.compiled.examining import examine, file, span
from lllkit.solvers.compiled.layout import (
    DONE,
    DRAWS,
    EFFORT,
    GREEDY,
    LOGGED,
    LUBY,
    PAUSED,
    ROUNDED,
    SELECTION,
    SIZE,
    SOLVED,
    SPENT,
    STAMP,
    STUCK,
    Choice,
    Work,
)
from lllkit.solvers.compiled.packing import Cells, Events
from lllkit.solvers.compiled.step import look_ahead, resample
from lllkit.solvers.compiled.waiting import sort
from lllkit.support.compiling.jit import Kernel, helper


@helper
def _claim(events: Events, choice: Choice, e: Any, stamp: int, claim: bool) -> bool:
    """Whether no variable of ``e`` has this stamp; and if so, with ``claim``, stamp them all."""
    first, end = span(events, e)
    for slot in range(first, end):
        if choice.stamp[events.var[slot]] == stamp:
            return False
    for slot in range(first, end if claim else first):
        choice.stamp[events.var[slot]] = stamp
    return True


@helper
def _luby_step(events: Events, work: Work, choice: Choice, key: Any, size: int) -> None:
    """For each variable, find the first in rank among the ``size`` events in ``fresh``."""
    for i in range(size):
        e = work.fresh[i]
        choice.rank[e] = word(key[2], key[3], SELECTION, e, work.counters[DRAWS])
        first, end = span(events, e)
        for slot in range(first, end):
            choice.best[events.var[slot]] = e
    work.counters[DRAWS] += 1
    for i in range(size - 1, -1, -1):
        e = work.fresh[i]
        first, end = span(events, e)
        for slot in range(first, end):
            if choice.rank[e] <= choice.rank[choice.best[events.var[slot]]]:
                choice.best[events.var[slot]] = e


@helper
def _choose(events: Events, work: Work, choice: Choice, key: Any, rule: int) -> int:
    """Write a round's events where the log will have them, and count them."""
    size, chosen = work.counters[SIZE], work.log[work.counters[LOGGED] :]
    work.counters[STAMP] += 1
    stamp, count = work.counters[STAMP], 0
    for i in range(size):
        work.fresh[i] = work.waiting[i]
    while size:
        if rule != GREEDY:
            _luby_step(events, work, choice, key, size)
        for i in range(size):
            e, wins = work.fresh[i], True
            first, end = span(events, e)
            for slot in range(first, first if rule == GREEDY else end):
                wins = wins and choice.best[events.var[slot]] == e
            if wins and _claim(events, choice, e, stamp, True):
                chosen[count] = e
                count += 1
        left = 0
        for i in range(size if rule == LUBY else 0):
            work.fresh[left] = work.fresh[i]
            left += _claim(events, choice, work.fresh[i], stamp, False)
        size = left
    if rule == LUBY:
        sort(chosen, count)
    return count


@Kernel
def run_rounds(
    events: Events, cells: Cells, work: Work, choice: Choice, key: Any, rule: int, limit: int
) -> int:
    """Algorithm 1.2. Between rounds, ``waiting`` is exactly the violated events, ascending."""
    counters = work.counters
    while counters[SIZE]:
        if counters[DONE] == limit:
            return SPENT
        if counters[EFFORT] < 0 or counters[LOGGED] + counters[SIZE] > len(work.log):
            return PAUSED
        count, found = _choose(events, work, choice, key, rule), 0
        end = counters[LOGGED] + count
        for _ in range(count):
            look_ahead(events, work, work.log, -1, counters[LOGGED], end)
            found = resample(events, cells, work, key, work.log[counters[LOGGED]], found)
            if found < 0:
                return STUCK
        size = 0
        for i in range(counters[SIZE] + found):
            e = work.waiting[i] if i < counters[SIZE] else work.fresh[i - counters[SIZE]]
            work.waiting[size] = e
            size += file(work, e, examine(events, work, e))
        sort(work.waiting, size)
        choice.round_sizes[counters[ROUNDED]] = count
        counters[ROUNDED] += 1
        counters[DONE] += 1
        counters[EFFORT] -= 16 * size
        counters[SIZE] = size
    return SOLVED
