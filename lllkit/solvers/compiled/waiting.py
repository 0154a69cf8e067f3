"""The twin of the waiting lists in ``rules.py``."""

from typing import Any

from lllkit.model.stream import word
from lllkit.solvers.compiled.examining import file
from lllkit.solvers.compiled.layout import (
    DRAWS,
    FIRST,
    HEAD,
    LAST,
    QUEUE,
    RANDOM,
    SELECTION,
    SIZE,
    STACK,
    Work,
)
from lllkit.support.arrays import Array
from lllkit.support.compiling.jit import helper, prefetch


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
def sort(items: Array, size: int) -> None:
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
def push(work: Work, rule: int, e: Any) -> None:
    waiting, at = work.waiting, work.counters[HEAD] + work.counters[SIZE]
    work.counters[SIZE] += 1
    item = -e if rule == FIRST else e
    while (rule == FIRST or rule == LAST) and at and waiting[(at - 1) >> 1] < item:  # noqa: SIM109
        waiting[at], at = waiting[(at - 1) >> 1], (at - 1) >> 1
    waiting[at & (len(waiting) - 1)] = item


@helper
def take(work: Work, rule: int, key: Any) -> Any:
    waiting, counters = work.waiting, work.counters
    counters[SIZE] -= 1
    size = counters[SIZE]
    if rule == QUEUE:
        counters[HEAD] += 1
        return waiting[(counters[HEAD] - 1) & (len(waiting) - 1)]
    if rule == STACK:
        return waiting[size]
    if rule == RANDOM:
        at = word(key[2], key[3], SELECTION, 0, counters[DRAWS]) % (size + 1)
        counters[DRAWS] += 1
        e, waiting[at] = waiting[at], waiting[size]
        return e
    e = abs(waiting[0])
    _sink(waiting, size, 0, waiting[size])
    return e


@helper
def file_all(work: Work, rule: int) -> None:
    for e in range(len(work.link)):
        prefetch(work.watcher, work.link[min(e + 32, len(work.link) - 1)])
        if file(work, e, work.link[e]):
            push(work, rule, e)
