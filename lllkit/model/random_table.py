"""The inside of a ``Source``: the table of Section 2, by position and in codes."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from lllkit.model.domain import Code
from lllkit.model.pool import Deck, Pool
from lllkit.model.space import Space
from lllkit.model.stream import Odds, Purpose, Stream
from lllkit.support.arrays import Array, groups
from lllkit.support.errors import InputError, SourceExhausted
from lllkit.support.wording import brief, count

_REMEMBERED = 200_000  # cells
_FEW = 40  # cells; for fewer, NumPy's overhead outweighs its speed


class RandomTable:
    """``given`` has the first cells of some variables, and the ``seed`` gives all others.

    ``choices`` has the first choices of the steps, and the ``seed`` gives all others. ``rows`` has
    the stream's row for each variable, if that is not its position.
    """

    def __init__(
        self,
        space: Space,
        seed: int | None,
        given: Mapping[int, tuple[Code, ...]],
        choices: tuple[int, ...] = (),
        rows: Array | None = None,
    ) -> None:
        self.space, self.seed, self.given, self.rows = space, seed, given, rows
        self._stream = None if seed is None else Stream(seed, Purpose.TABLE)
        self._reread: dict[tuple[int, int], Code] = {}
        self.choices = choices
        self._choice_stream = None if seed is None else Stream(seed, Purpose.STEP)
        self._dealt: dict[int, int] = {}  # the first codes of the positions of permutations

    def choice(self, k: int, odds: Odds) -> int:
        """The position of the option that the run's ``k``-th choice takes."""
        if k >= len(self.choices):
            if self._choice_stream is None:
                raise SourceExhausted(
                    f"the source has no choice number {k}; lengthen its choices, or give it a "
                    "seed too",
                    column=k,
                )
            return self._choice_stream.pick(odds, 0, k)
        position, options = self.choices[k], odds if isinstance(odds, int) else len(odds)
        what = f"choices[{k}] of the source is {brief(position)}"
        if position >= options:
            raise InputError(f"{what}, but that choice has {count(options, 'option')}, from 0")
        if not isinstance(odds, int) and not odds[position]:
            raise InputError(f"{what}, but that option has weight 0")
        return position

    def reread(self, v: int, column: int) -> Code:
        """``code``, remembered: trees and lemmas ask for one cell many times."""
        if (v, column) not in self._reread:
            if len(self._reread) >= _REMEMBERED:
                self._reread.clear()
            self._reread[v, column] = code = self.code(v, column)
            return code
        return self._reread[v, column]

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_reread": {}}

    def code(self, v: int, column: int) -> Code:
        given = self.given.get(v, ())
        if column < len(given):
            return given[column]
        domain = self.space.domain(v)
        if column and isinstance(domain, Pool):
            raise InputError(
                f"{brief(self.space.names[v])} is a position of a permutation, so its row has only "
                "column 0; later values come from swaps"
            )
        if self._stream is None:
            name = self.space.names[v]
            raise SourceExhausted(
                f"the source has no cell in column {column} of variable {brief(name)}; "
                "lengthen its table, or give it a seed too",
                name,
                column,
            )
        if isinstance(domain, Pool):
            if v not in self._dealt:
                self._dealt.update(self._deal(domain, self._stream))
            return self._dealt[v]
        row = v if self.rows is None else int(self.rows[v])
        if domain.quantile is None:
            return self._stream.draw(domain, row, column)
        uniform = self._stream.uniform(row, column)
        try:
            return domain.quantile(uniform)
        except Exception as error:
            raise InputError(
                f"the quantile of variable {brief(self.space.names[v])} raised "
                f"{type(error).__name__}: {error} at {uniform}"
            ) from error

    def _deal(self, pool: Pool, stream: Stream) -> dict[int, int]:
        """Each position that is not given takes, in turn, a uniform one of the values left."""
        variables = self.space.pools[pool]
        taken = {code for v in variables for code in self.given.get(v, ())}
        deck, dealt = Deck([code for code in range(pool.size) if code not in taken]), {}
        for v in variables:
            if not self.given.get(v):
                row = v if self.rows is None else int(self.rows[v])
                dealt[v] = deck.deal(stream.pick(deck.left, row, 0))
        return dealt

    def cells(self, variables: Array, columns: Array) -> Array:
        """``code`` for two arrays."""
        space = self.space
        if self._stream is None or not space.finite or len(columns) < _FEW * len(space.domains):
            return space.array(list(map(self.code, variables.tolist(), columns.tolist())))
        codes = np.empty(len(columns), np.int32)
        rows = variables if self.rows is None else self.rows[variables]
        for law, part in groups(space.law[variables]):
            if space.domains[law] in space.pools:
                codes[part] = list(map(self.code, variables[part].tolist(), columns[part].tolist()))
            else:
                codes[part] = self._stream.draws(space.domains[law], rows[part], columns[part])
        for i in np.flatnonzero(np.isin(variables, list(self.given))):
            codes[i] = self.code(int(variables[i]), int(columns[i]))
        return codes

    def state(self, columns: Array) -> Array:
        """The state in which each variable ``v`` shows its cell in ``columns[v]``."""
        return self.cells(np.arange(len(columns)), columns)

    def on(self, space: Space) -> "RandomTable":
        """The same table for a space that has the same variables, perhaps in another order."""
        ours = self.space
        if ours == space:
            return self
        for name in ours.names:
            if name not in space.names:
                raise _other_variables(f"the instance has no variable {brief(name)}")
        for v, name in enumerate(space.names):
            if name not in ours.names:
                raise _other_variables(f"it has no row for variable {brief(name)}")
            if ours.domain(ours.names.index(name)) != space.domain(v):
                raise _other_variables(
                    f"its variable {brief(name)} has other values or probabilities"
                )
        rows = [ours.names.index(name) for name in space.names]
        given = {v: self.given[row] for v, row in enumerate(rows) if row in self.given}
        moved = np.array(rows, np.int32) if self.rows is None else self.rows[rows]
        return RandomTable(space, self.seed, given, self.choices, moved)


def _other_variables(cause: str) -> InputError:
    return InputError(f"the source was made for other variables: {cause}")
