"""Sequences that avoid a pattern. A run's assignment maps each position to its symbol."""

import numpy as np

from lllkit.build.colorings import Colors, palette
from lllkit.build.hypergraph import declared, event_for_each_edge, hypergraph_with
from lllkit.build.looks import drawn_as
from lllkit.model.core import Drawing
from lllkit.model.event import Event
from lllkit.model.instance import Instance
from lllkit.model.size import MAX_SIZE, check_size
from lllkit.model.variable import Variable
from lllkit.support.arguments import whole
from lllkit.support.arrays import starts


def nonrepetitive_sequence(n: int, symbols: Colors, *, max_size: int = MAX_SIZE) -> Instance:
    """Choose a sequence in which no block is immediately followed by a copy of itself.

    Parameters
    ----------
    n : int
        The length of the sequence. The instance has about n³/6 uses of a variable by an event.
    symbols : int or iterable
        The number of symbols, for the symbols 0, 1, …, or a list of the symbols.
    max_size : int, default 300,000,000
        The budget for the size of the instance: its variables, its events and the uses of a
        variable by an event, added together. A larger instance raises ``TooLarge``.

    Returns
    -------
    Instance
        It has a variable for each position, from 0, whose value is the symbol there. The bad event
        ``(i, k)`` says that the block of ``k`` symbols that starts at position ``i`` equals the
        next block of ``k`` symbols.

    Examples
    --------
    >>> import lllkit as lll
    >>> instance = lll.build.nonrepetitive_sequence(6, "abc")
    >>> instance.describe((1, 2)), instance.probability((1, 2))
    ('(x[1], x[2]) equals (x[3], x[4])', Fraction(1, 9))
    """
    n = whole(n, "n")
    check_size(n, n * n // 4, n * (n + 2) * (2 * n - 1) // 12, max_size)
    squares = [(i, k) for k in range(1, n // 2 + 1) for i in range(n - 2 * k + 1)]
    first, half = np.array(squares, np.int32).reshape(-1, 2).T
    start = starts(2 * half)
    members = np.arange(start[-1]) + np.repeat(first - start[:-1], 2 * half)
    hypergraph = hypergraph_with(range(n), tuple(squares), start, members)

    def square(block: list[Variable]) -> Event:
        return Event.equal(None, block[: len(block) // 2], block[len(block) // 2 :])

    instance = event_for_each_edge(
        hypergraph, palette(symbols, "symbols"), declared(square), max_size
    )
    return drawn_as(instance, Drawing.STRIP)
