"""The paper's step: to resample an event, move each of its variables on by one column.

The dependency relation belongs to the step, since it says which events a step can make happen.
``solvers/compiled/step.py`` is the twin of this file.
"""

from collections.abc import Iterable

import numpy as np

from lllkit.model.dependency import Dependencies
from lllkit.model.domain import Code
from lllkit.model.family import Family
from lllkit.model.random_table import RandomTable
from lllkit.support.arrays import Array, owners, take_rows


class Cursor:
    """Where a run stands in the table: each variable's column, and the code in that cell."""

    def __init__(self, table: RandomTable) -> None:
        self.table = table
        self.columns = [0] * len(table.space)
        self.state: list[Code] = table.state(np.zeros(len(self.columns), np.int64)).tolist()

    def redraw(self, variables: Iterable[int]) -> list[int]:
        """Give these variables their next cells. Return those that may have changed."""
        changed = []
        for v in variables:
            self.columns[v] += 1
            before, self.state[v] = self.state[v], self.table.code(v, self.columns[v])
            if not self.table.space.finite or self.state[v] != before:
                changed.append(v)
        return changed


class Resampling:
    """The step, and what follows from it for a whole log of ``events``.

    Which cells a step reads depends on the log alone, so no question here needs the run made again.
    """

    def __init__(self, family: Family) -> None:
        self.family = family
        self.dependencies = Dependencies(family)

    def take(self, e: int, cursor: Cursor) -> list[int]:
        """Make one step. Return the variables that may have changed."""
        return cursor.redraw(self.family.vbl(e))

    def uses(self, events: Array) -> tuple[Array, Array]:
        """Each variable that a step moves on, and the number of that step."""
        start, slots = take_rows(self.family.start, events)
        return self.family.var[slots], owners(start)

    def columns_after(self, events: Array) -> Array:
        """For each variable, how many of these steps move it on."""
        counts = np.bincount(events)
        distinct = np.flatnonzero(counts)
        variables, which = self.uses(distinct)
        return np.bincount(variables, counts[distinct][which], len(self.family.space)).astype(int)

    def state_after(self, events: Array, table: RandomTable) -> Array:
        return table.state(self.columns_after(events))

    def cells_seen(self, events: Array, table: RandomTable, columns: Array) -> Array:
        """Step by step, the codes of the event's variables just before it. Advances ``columns``."""
        variables, _ = self.uses(events)
        order = np.argsort(variables, kind="stable")
        earlier = np.empty_like(order)  # the uses of the same variable before this one
        earlier[order] = np.arange(len(order)) - variables[order].searchsorted(variables[order])
        cells = table.cells(variables, columns[variables] + earlier)
        np.add.at(columns, variables, 1)
        return cells
