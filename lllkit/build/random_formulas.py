"""Random formulas. They draw on lllkit's own stream, so a seed means the same in every release."""

from collections.abc import Iterator

import numpy as np

from lllkit.build.clauses import cnf
from lllkit.model.core import Core
from lllkit.model.instance import Instance, core_of, instance_with
from lllkit.model.size import MAX_SIZE, check_size
from lllkit.model.stream import Purpose, Seed, Stream, resolve_seed
from lllkit.support.arguments import whole
from lllkit.support.arrays import Array
from lllkit.support.compiling.jit import Kernel
from lllkit.support.errors import InputError

_BATCH = 1 << 16  # literals


def random_ksat(
    n: int, m: int, k: int = 3, *, seed: Seed = None, max_size: int = MAX_SIZE
) -> Instance:
    """Draw a random formula with ``m`` clauses of ``k`` literals, on ``n`` variables.

    The clauses are independent. Each clause takes ``k`` distinct variables uniformly at random, and
    negates each of them with probability 1/2.

    Parameters
    ----------
    n : int
        The number of variables.
    m : int
        The number of clauses.
    k : int, default 3
        The number of literals in a clause, at most ``n``.
    seed : int, optional
        The same seed gives the same formula in every release. By default a fresh seed is drawn, and
        kept as ``instance.seed``.
    max_size : int, default 300,000,000
        The budget for the size of the instance: its variables, its events and the uses of a
        variable by an event, added together. A larger instance raises ``TooLarge``.

    Returns
    -------
    Instance
        The formula, as ``cnf`` makes it.

    Examples
    --------
    >>> import lllkit as lll
    >>> lll.build.random_ksat(100, 200, seed=1)
    <Instance: 100 variables, 200 events>
    """
    n, m, k = _sizes(n, m, k, max_size)
    seed = resolve_seed(seed)
    chosen, taken = np.empty((m, k), np.int32), np.zeros(n, np.uint8)
    make_distinct = _make_distinct.suited_to(4 * m * k)
    for clauses, words in _words(seed, m, k, first_column=0):
        chosen[clauses] = words % np.arange(n - k + 1, n + 1)
        make_distinct(chosen[clauses], taken)
    return _signed(chosen, n, seed, max_size)


def bounded_ksat(
    n: int, m: int, k: int, occurrences: int, *, seed: Seed = None, max_size: int = MAX_SIZE
) -> Instance:
    """Draw a random formula in which no variable is in more than ``occurrences`` clauses.

    Each clause has ``k`` distinct variables. They are dealt like cards from shuffled decks of all
    ``n`` variables, one deck after another, so the variables occur as equally often as possible.
    Each literal is negated with probability 1/2. A clause shares variables with at most
    k·(occurrences − 1) other clauses.

    Parameters
    ----------
    n : int
        The number of variables.
    m : int
        The number of clauses.
    k : int
        The number of literals in a clause, at most ``n``.
    occurrences : int
        The greatest number of clauses that one variable may be in. The arguments must satisfy m·k ≤
        n·occurrences.
    seed : int, optional
        The same seed gives the same formula in every release. By default a fresh seed is drawn, and
        kept as ``instance.seed``.
    max_size : int, default 300,000,000
        The budget for the size of the instance: its variables, its events and the uses of a
        variable by an event, added together. A larger instance raises ``TooLarge``.

    Returns
    -------
    Instance
        The formula, as ``cnf`` makes it.

    Examples
    --------
    >>> import lllkit as lll
    >>> formula = lll.build.bounded_ksat(40, 10, 8, occurrences=2, seed=1)
    >>> max(len(formula.neighbors(clause)) for clause in formula.events) <= 8
    True
    """
    n, m, k = _sizes(n, m, k, max_size)
    occurrences = whole(occurrences, "occurrences")
    if m * k > n * occurrences:
        raise InputError(
            f"{m:,} clauses of width {k} have {m * k:,} literals, but {n:,} variables with "
            f"{occurrences} occurrences each give only {n * occurrences:,}"
        )
    seed = resolve_seed(seed)
    stream, dealt = Stream(seed, Purpose.BUILDER), np.empty(m * k, np.int32)
    for number, first in enumerate(range(0, m * k, n)):
        deck = np.argsort(stream.words(np.arange(n), number), kind="stable")
        # The clause that the last deck left open takes the first cards that it does not hold.
        held = dealt[first - first % k : first]
        fitting = np.flatnonzero(~np.isin(deck[:k], held))[: k - len(held)]
        deck = np.concatenate([deck[fitting], np.delete(deck, fitting)])
        dealt[first : first + n] = deck[: m * k - first]
    return _signed(dealt.reshape(m, k), n, seed, max_size)


def _sizes(n: int, m: int, k: int, max_size: int) -> tuple[int, int, int]:
    n, m, k = whole(n, "n", 1), whole(m, "m"), whole(k, "k", 1)
    if k > n:
        raise InputError(f"a clause needs k={k} distinct variables, but there are only n={n}")
    check_size(n, m, m * k, max_size)
    return n, m, k


def _words(seed: int, m: int, k: int, first_column: int) -> Iterator[tuple[slice, Array]]:
    """A random word for each literal, for a batch of clauses at a time."""
    stream, batch = Stream(seed, Purpose.BUILDER), max(_BATCH // k, 1)
    for first in range(0, m, batch):
        end = min(first + batch, m)
        words = stream.words(np.arange(first, end)[:, None], first_column + np.arange(k))
        yield slice(first, end), words


@Kernel
def _make_distinct(picks: Array, taken: Array) -> None:
    """Floyd's way to a uniform subset: a pick that is taken becomes the top of its own range.

    ``taken`` has a zero for each variable, before and after.
    """
    n, k = len(taken), picks.shape[1]
    for clause in range(len(picks)):
        for i in range(k):
            if taken[picks[clause, i]]:
                picks[clause, i] = n - k + i
            taken[picks[clause, i]] = 1
        for i in range(k):
            taken[picks[clause, i]] = 0


def _signed(variables: Array, n: int, seed: int, max_size: int) -> Instance:
    m, k = variables.shape
    for clauses, words in _words(seed, m, k, first_column=2**62):  # which no choice above reads
        variables[clauses] = (variables[clauses] + 1) * (1 - 2 * (words & 1))
    formula = core_of(cnf(variables, n, max_size=max_size))
    return instance_with(Core(formula.names, formula.family, seed))
