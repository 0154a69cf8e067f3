"""Algorithms 1.1 and 1.2 for numba. They give the logs of ``sequential.py`` and ``parallel.py``.

Every event is either *waiting* or known not to be violated. An elementary event that is not waiting
*watches* one variable that keeps it from happening, and is looked at only when that one changes;
so a formula needs no index of occurrences. Events of other kinds are found through that index.

These kernels need numba's 64-bit arithmetic. Interpreted, NumPy's narrow scalars would overflow.
"""

from typing import Any, NamedTuple

from numpy import int64, uint32, uint64

from lllkit.model.domain import WORD_BITS
from lllkit.model.family import ELEMENTARY
from lllkit.model.stream import Purpose, word
from lllkit.solvers.compiled.packing import ALL_EQUAL, LINEAR, Cells, Events
from lllkit.support.arrays import Array
from lllkit.support.compiling.jit import Kernel, helper, prefetch

QUEUE, STACK, FIRST, LAST, RANDOM = range(5)  # as in rules.SEQUENTIAL
GREEDY, LUBY, LUBY_STEP = range(3)  # as in rules.PARALLEL

# How a call ends. STUCK: a cell is missing, or its first word does not decide it.
PAUSED, SOLVED, SPENT, STUCK = range(4)

# The places of ``Work.counters``. LOGGED and ROUNDED count what the driver has yet to collect.
HEAD, SIZE, DONE, DRAWS, LOGGED, ROUNDED, EFFORT, STAMP = range(8)

WAITING, NOBODY = -1, -2

_CACHED = 1 << 16  # events; so few stay in the processor's cache
_TABLE, _SELECTION = int(Purpose.TABLE), int(Purpose.SELECTION)


class Work(NamedTuple):
    state: Array
    column: Array
    watcher: Array  # for each variable, the first event that watches it
    link: Array  # for each event, the next watcher of its variable; or NOBODY, or WAITING
    waiting: Array  # a ring, a stack or a heap, as the rule needs
    fresh: Array  # events that have just become violated
    changed: Array
    log: Array
    counters: Array


class Choice(NamedTuple):
    """More room, for choosing independent sets."""

    stamp: Array  # for each variable, when it was last claimed
    best: Array  # and by which event, in a step of Luby's algorithm
    rank: Array
    round_sizes: Array


@helper
def _cell(cells: Cells, key: Any, v: Any, column: int) -> Any:
    """The code in a cell, or -1 if only the readable solver can tell."""
    if cells.fair:
        return word(key[0], key[1], _TABLE, v, column) >> (WORD_BITS - 1)
    if len(cells.given_start) and cells.given_start[v] + column < cells.given_start[v + 1]:
        return cells.given[cells.given_start[v] + column]
    if not cells.seeded:
        return -1
    row = cells.rows[v] if len(cells.rows) else v
    u = word(key[0], key[1], _TABLE, row, column)
    law = cells.law[v] if len(cells.cut_start) > 2 else 0
    first, size = cells.cut_start[law], cells.cut_start[law + 1] - cells.cut_start[law]
    if size == 0:
        return 0
    at = first
    while size > 1:
        half = size >> 1
        at += half * (cells.cuts[at + half] <= u)
        size -= half
    return -1 if cells.cuts[at] == u else at - first + (cells.cuts[at] < u)


@helper
def _span(events: Events, e: Any) -> tuple[Any, Any]:
    if len(events.triples):
        return 3 * e, 3 * e + 3
    if events.width:  # which saves a trip to memory
        return e * events.width, (e + 1) * events.width
    return events.start[e], events.start[e + 1]


@helper
def _elementary(events: Events, e: Any) -> Any:
    return len(events.triples) == 1 or len(events.forms) == 0 or events.kind[e] == ELEMENTARY


@helper
def _happens(events: Events, state: Array, e: Any) -> Any:
    """For an event that is not elementary."""
    first, end = _span(events, e)
    kind = events.kind[e]
    form, row, total = events.forms[kind, 0], events.forms[kind, 1] - first, 0
    for slot in range(first, end):
        term = events.terms[events.term_start[row + slot] + state[events.var[slot]]]
        if form != ALL_EQUAL:
            total += term
        elif slot == first:
            total = term
        elif term != total:
            return False
    if form == LINEAR:
        return total < events.forms[kind, 2] or total > events.forms[kind, 3]
    return form == ALL_EQUAL or events.truth[events.forms[kind, 2] + total] != 0


@helper
def _misses(events: Events, state: Array, slot: Any) -> int:
    # Unsigned indices spare numba its test for negative ones.
    return int(state[uint32(events.var[uint64(slot)])] != events.code[uint64(slot)])


@helper
def _examine(events: Events, state: Array, e: Any) -> Any:
    """WAITING if ``e`` is violated; else the variable that it should watch, or NOBODY."""
    if not _elementary(events, e):
        return WAITING if _happens(events, state, e) else NOBODY
    first, end = _span(events, e)
    if end - first == 3:  # with no branch to mispredict
        a, b = _misses(events, state, first), _misses(events, state, first + 1)
        none = (a | b | _misses(events, state, first + 2)) - 1  # all ones is WAITING
        return events.var[uint64(first + (1 - a) * (2 - b))] | none
    for slot in range(first, end):
        if _misses(events, state, slot):
            return events.var[slot]
    return WAITING


@helper
def _file(work: Work, e: Any, verdict: Any) -> Any:
    """Act on what ``_examine`` found, and say whether ``e`` is violated.

    ``watcher[WAITING]`` and ``watcher[NOBODY]`` always hold themselves, so this needs no branch.
    """
    negative = verdict >> 31
    work.link[uint32(e)] = work.watcher[verdict]
    work.watcher[verdict] = (verdict & negative) | (e & ~negative)
    return verdict == WAITING


@helper
def _resample(events: Events, cells: Cells, work: Work, key: Any, e: Any, found: int) -> int:
    """Add to the ``found`` events in ``fresh`` those that become violated; -1 if stuck."""
    first, end = _span(events, e)
    changes, effort = 0, end - first
    for slot in range(first, end):
        v = uint32(events.var[uint64(slot)])
        work.column[v] += 1
        code = _cell(cells, key, int64(v), work.column[v])
        if code < 0:
            return -1
        work.changed[uint64(changes)] = v
        changes += code != work.state[v]
        work.state[v] = code
    for i in range(changes):
        v = uint32(work.changed[i])
        b, work.watcher[v] = work.watcher[v], NOBODY
        while b != NOBODY:
            following = work.link[uint32(b)]
            work.fresh[uint64(found)] = b
            found += _file(work, b, _examine(events, work.state, b))
            b = following
            effort += 4
        if not len(events.triples) and len(events.users):
            for b in events.users[events.user_start[v] : events.user_start[v + 1]]:
                effort += 1
                if work.link[b] != WAITING and not _elementary(events, b):
                    work.fresh[uint64(found)] = b
                    found += _file(work, b, _examine(events, work.state, b))
                    effort += _span(events, b)[1] - _span(events, b)[0]
    work.log[work.counters[LOGGED]] = e
    work.counters[LOGGED] += 1
    work.counters[EFFORT] -= effort
    return found


@helper
def _sink(heap: Array, size: int, at: int, item: Any) -> None:
    """Put ``item`` at or below ``at`` in a heap that has its greatest item on top."""
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += child + 1 < size and heap[child + 1] > heap[child]
        if heap[child] <= item:
            break
        heap[at], at = heap[child], child
    heap[at] = item


@helper
def _sort(items: Array, size: int) -> None:
    if size > 32:
        for at in range(size // 2, -1, -1):
            _sink(items, size, at, items[at])
        for end in range(size - 1, 0, -1):
            item, items[end] = items[end], items[0]
            _sink(items, end, 0, item)
        return
    for end in range(1, size):
        item, at = items[end], end
        while at and items[at - 1] > item:
            items[at], at = items[at - 1], at - 1
        items[at] = item


@helper
def _push(work: Work, rule: int, e: Any) -> None:
    waiting, at = work.waiting, work.counters[HEAD] + work.counters[SIZE]
    work.counters[SIZE] += 1
    item = -e if rule == FIRST else e
    while (rule == FIRST or rule == LAST) and at and waiting[(at - 1) >> 1] < item:  # noqa: SIM109
        waiting[at], at = waiting[(at - 1) >> 1], (at - 1) >> 1
    waiting[at & (len(waiting) - 1)] = item


@helper
def _take(work: Work, rule: int, key: Any) -> Any:
    waiting, counters = work.waiting, work.counters
    counters[SIZE] -= 1
    size = counters[SIZE]
    if rule == QUEUE:
        counters[HEAD] += 1
        return waiting[(counters[HEAD] - 1) & (len(waiting) - 1)]
    if rule == STACK:
        return waiting[size]
    if rule == RANDOM:
        at = word(key[2], key[3], _SELECTION, 0, counters[DRAWS]) % (size + 1)
        counters[DRAWS] += 1
        e, waiting[at] = waiting[at], waiting[size]
        return e
    e = abs(waiting[0])
    _sink(waiting, size, 0, waiting[size])
    return e


@helper
def _fetch_event(events: Events, work: Work, e: Any) -> None:
    first = _span(events, e)[0]
    prefetch(events.var, first)
    prefetch(events.code, first)
    prefetch(work.link, e)


@helper
def _look_ahead(events: Events, work: Work, line: Array, mask: int, at: int, end: int) -> None:
    """Start the chains of loads that the coming events in line will need, one link at a time."""
    if at + 16 >= end or len(work.link) < _CACHED:
        return
    _fetch_event(events, work, line[(at + 16) & mask])
    first, last = _span(events, line[(at + 13) & mask])
    for slot in range(first, last):
        prefetch(work.state, events.var[slot])
        prefetch(work.column, events.var[slot])
        prefetch(work.watcher, events.var[slot])
    for depth in range(3):  # the first three watchers of each variable
        first, last = _span(events, line[(at + 9 - 3 * depth) & mask])
        for slot in range(first, last):
            b = work.watcher[uint32(events.var[uint64(slot)])]
            for _ in range(depth):
                b = work.link[uint32(max(b, 0))]
            _fetch_event(events, work, max(b, 0))


@helper
def first_cells(cells: Cells, work: Work, key: Any, first: int, end: int) -> bool:
    """Give these variables their first cells; false if stuck."""
    least = 0
    for v in range(first, end):
        work.state[v] = _cell(cells, key, v, 0)
        work.column[v], work.watcher[v] = 0, NOBODY
        least = min(least, work.state[v])
    return least == 0


@helper
def examine_all(events: Events, work: Work, first: int, end: int) -> None:
    for e in range(first, end):
        ahead, last = _span(events, min(e + 16, end - 1))
        for slot in range(ahead, min(ahead + 4, last)):
            prefetch(work.state, events.var[slot])
        work.link[e] = _examine(events, work.state, e)


@helper
def file_all(work: Work, rule: int) -> None:
    for e in range(len(work.link)):
        prefetch(work.watcher, work.link[min(e + 32, len(work.link) - 1)])
        if _file(work, e, work.link[e]):
            _push(work, rule, e)


@helper
def steps(events: Events, cells: Cells, work: Work, key: Any, rule: int, limit: int) -> int:
    """Algorithm 1.1, until it ends or the call's effort or room for the log is used up."""
    counters = work.counters
    while counters[SIZE]:
        if counters[EFFORT] < 0 or counters[LOGGED] == len(work.log):
            return PAUSED
        if rule == QUEUE:
            head, mask = counters[HEAD], len(work.waiting) - 1
            _look_ahead(events, work, work.waiting, mask, head, head + counters[SIZE])
        e = _take(work, rule, key)
        if not _file(work, e, _examine(events, work.state, e)):
            continue
        if counters[DONE] == limit:
            return SPENT
        counters[DONE] += 1
        found = _resample(events, cells, work, key, e, 0)
        if found < 0:
            return STUCK
        work.fresh[uint64(found)] = e
        found += _file(work, e, _examine(events, work.state, e))
        _sort(work.fresh, found)
        for i in range(found):
            _push(work, rule, work.fresh[i])
    return SOLVED


@helper
def _claim(events: Events, choice: Choice, e: Any, stamp: int, claim: bool) -> bool:
    """Whether no variable of ``e`` has this stamp; and if so, with ``claim``, stamp them all."""
    first, end = _span(events, e)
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
        choice.rank[e] = word(key[2], key[3], _SELECTION, e, work.counters[DRAWS])
        first, end = _span(events, e)
        for slot in range(first, end):
            choice.best[events.var[slot]] = e
    work.counters[DRAWS] += 1
    for i in range(size - 1, -1, -1):
        e = work.fresh[i]
        first, end = _span(events, e)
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
            first, end = _span(events, e)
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
        _sort(chosen, count)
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
            _look_ahead(events, work, work.log, -1, counters[LOGGED], end)
            found = _resample(events, cells, work, key, work.log[counters[LOGGED]], found)
            if found < 0:
                return STUCK
        size = 0
        for i in range(counters[SIZE] + found):
            e = work.waiting[i] if i < counters[SIZE] else work.fresh[i - counters[SIZE]]
            work.waiting[size] = e
            size += _file(work, e, _examine(events, work.state, e))
        _sort(work.waiting, size)
        choice.round_sizes[counters[ROUNDED]] = count
        counters[ROUNDED] += 1
        counters[DONE] += 1
        counters[EFFORT] -= 16 * size
        counters[SIZE] = size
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
