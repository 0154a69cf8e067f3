"""The arrays that the kernels work in, and the numbers that they agree on."""

from typing import NamedTuple

from lllkit.model.stream import Purpose
from lllkit.support.arrays import Array

# The rules that have a twin here. The table in ``rules.py`` names each.
QUEUE, STACK, FIRST, LAST, RANDOM, GREEDY, LUBY, LUBY_STEP = range(8)

# How a call ends. STUCK: a cell is missing, or its first word does not decide it.
PAUSED, SOLVED, SPENT, STUCK = range(4)

# The places of ``Work.counters``. LOGGED and ROUNDED count what the driver has yet to collect.
HEAD, SIZE, DONE, DRAWS, LOGGED, ROUNDED, EFFORT, STAMP = range(8)

WAITING, NOBODY = -1, -2

TABLE, SELECTION = int(Purpose.TABLE), int(Purpose.SELECTION)


class Work(NamedTuple):
    state: Array
    column: Array
    watcher: Array  # for each variable, the first event that watches it
    link: Array  # for each event, the next watcher of its variable; or NOBODY, or WAITING
    waiting: Array  # a ring, a stack or a heap, as the rule needs
    fresh: Array  # events that have just become violated
    changed: Array
    walked: Array  # for each first twin, whether this step has been through its events
    seen: Array  # a hash table, for counting different values
    log: Array
    counters: Array


class Choice(NamedTuple):
    """More room, for choosing independent sets."""

    stamp: Array  # for each variable, when it was last claimed
    best: Array  # and by which event, in a step of Luby's algorithm
    rank: Array
    round_sizes: Array
