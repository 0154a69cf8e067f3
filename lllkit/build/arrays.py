"""Arrays in which every few columns have some property. A run's assignment is the array."""

import math
from collections.abc import Callable
from itertools import chain, combinations, product

import numpy as np

from lllkit.build.colorings import Colors, Tuples, palette
from lllkit.build.hypergraph import declared, event_for_each_edge, hypergraph_with
from lllkit.model.domain import Domain
from lllkit.model.event import Event
from lllkit.model.instance import Instance
from lllkit.model.size import MAX_SIZE, check_size
from lllkit.model.variable import Variable
from lllkit.support.arguments import whole


def covering_array(
    rows: int, columns: int, strength: int, values: Colors, *, max_size: int = MAX_SIZE
) -> Instance:
    """An array in which any ``strength`` columns show every tuple of values in some row.

    With a row for each test and a column for each parameter, it tries every interaction of that
    many parameters.

    Parameters
    ----------
    rows, columns : int
        The size of the array.
    strength : int
        How many columns an event looks at.
    values : int or iterable
        Their number, for the values 0, 1, …, or their names.
    max_size : int
        The budget, in variables, events and uses of a variable together.

    Returns
    -------
    Instance
        A variable for each ``(row, column)``, and an event for each set of ``strength`` columns,
        named by the tuple of those.

    Examples
    --------
    >>> import lllkit as lll
    >>> instance = lll.build.covering_array(12, 4, strength=2, values=2)
    >>> array = lll.solve(instance, seed=1).assignment
    >>> sorted({(array[row, 0], array[row, 3]) for row in range(12)})
    [(0, 0), (0, 1), (1, 0), (1, 1)]

    References
    ----------
    The manual's page "Spaces".
    """
    domain = palette(values, "values")

    def misses_a_tuple(cells: list[list[Variable]]) -> Event:
        tuples = domain.size ** whole(strength, "strength")
        return Event.distinct(None, cells, allowed=(tuples, None))

    return _for_each_set_of_columns(rows, columns, strength, domain, misses_a_tuple, max_size)


def perfect_hash_family(
    rows: int, columns: int, strength: int, values: Colors, *, max_size: int = MAX_SIZE
) -> Instance:
    """An array in which any ``strength`` columns have different values in some row.

    With a row for each function and a column for each key, any so many keys are told apart by one
    of the functions.

    Parameters
    ----------
    rows, columns : int
        The size of the array.
    strength : int
        How many columns an event looks at.
    values : int or iterable
        Their number, for the values 0, 1, …, or their names.
    max_size : int
        The budget, in variables, events and uses of a variable together.

    Returns
    -------
    Instance
        A variable for each ``(row, column)``, and an event for each set of ``strength`` columns,
        named by the tuple of those.

    Examples
    --------
    >>> import lllkit as lll
    >>> lll.build.perfect_hash_family(2, 5, strength=3, values=4).probability((0, 1, 2))
    Fraction(25, 64)

    References
    ----------
    The manual's page "Spaces".
    """

    def every_row_repeats(cells: list[list[Variable]]) -> Event:
        repeats = (Event.distinct(None, row, allowed=(len(row), None)) for row in cells)
        return Event.all_of(None, repeats)

    domain = palette(values, "values")
    return _for_each_set_of_columns(rows, columns, strength, domain, every_row_repeats, max_size)


def _for_each_set_of_columns(
    rows: int,
    columns: int,
    strength: int,
    domain: Domain,
    event: Callable[[list[list[Variable]]], Event],
    max_size: int,
) -> Instance:
    """``event`` gets the cells of one set of columns, row by row."""
    rows, columns = whole(rows, "rows"), whole(columns, "columns")
    strength = whole(strength, "strength", 1)
    check_size(rows * columns + columns, 0, 0, max_size)
    sets = math.comb(columns, strength)
    check_size(rows * columns, sets, sets * max(rows, 1) * strength, max_size)
    chosen = np.fromiter(chain.from_iterable(combinations(range(columns), strength)), np.int32)
    chosen = chosen.reshape(sets, strength)
    members = chosen[:, None, :] + columns * np.arange(rows, dtype=np.int32)[:, None]
    hypergraph = hypergraph_with(
        vertices=tuple(product(range(rows), range(columns))),
        names=Tuples(range(columns), chosen),
        start=np.arange(sets + 1) * rows * strength,
        members=members.ravel(),
    )

    def by_rows(cells: list[Variable]) -> Event:
        return event([cells[i : i + strength] for i in range(0, len(cells), strength)])

    return event_for_each_edge(hypergraph, domain, declared(by_rows), max_size)
