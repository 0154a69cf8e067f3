"""The random source of Section 2: a table with a row P⁽⁰⁾, P⁽¹⁾, … for each variable."""

import copy
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from lllkit.model.domain import Code
from lllkit.model.instance import Instance, require_instance
from lllkit.model.stream import Purpose, Seed, Stream, resolve_seed
from lllkit.support.arguments import ordered, whole
from lllkit.support.arrays import Array, groups
from lllkit.support.errors import InputError, SourceExhausted
from lllkit.support.terminal import printable_repr
from lllkit.support.wording import brief, count

_FEW = 40  # cells; for fewer, NumPy's overhead outweighs its speed


class Source:
    """The table of samples that solvers, replay and the τ-check all read.

    A cell is a pure function of the seed, the variable's position and the column, so nothing is
    stored. ``table`` maps variable names to their first cells, and overrides the seed. With a table
    and no seed, reading past the table raises ``SourceExhausted``.

    >>> from lllkit import Variable
    >>> source = Source(Instance([], [Variable("x", "abc")]), seed=7, table={"x": "ca"})
    >>> [source.sample("x", column) for column in range(2)]
    ['c', 'a']
    """

    def __init__(
        self,
        instance: Instance,
        seed: Seed = None,
        table: Mapping[Any, Iterable[Any]] | None = None,
    ) -> None:
        require_instance(instance)
        self._space = space = instance._space
        self._seed = None if seed is None and table is not None else resolve_seed(seed)
        self._stream = None if self._seed is None else Stream(self._seed, Purpose.TABLE)
        self._rows: Array | None = None  # the stream's row for each variable, if not its position
        self._table: dict[int, tuple[Code, ...]] = {}
        if table is not None and not isinstance(table, Mapping):
            raise InputError(f"table must map variable names to lists of cells; got {brief(table)}")
        for name, cells in (table or {}).items():
            v = space.names.index(name)
            codes = []
            for column, value in enumerate(ordered(cells, f"table[{brief(name)}]")):
                try:
                    codes.append(space.domain(v).encode(value, name))
                except InputError as error:
                    raise InputError(f"in column {column} of the table, {error}") from None
            self._table[v] = tuple(codes)

    @property
    def seed(self) -> int | None:
        """The int in use, or ``None`` if there is only a table."""
        return self._seed

    @property
    def table(self) -> dict[Any, tuple[Any, ...]]:
        """The cells that were given outright."""
        space = self._space
        return {
            space.names[v]: tuple(map(space.domain(v).decode, codes))
            for v, codes in self._table.items()
        }

    def sample(self, variable: Hashable, column: int) -> Any:
        """The cell P⁽ʲ⁾ of the variable with this name, for j = ``column``."""
        v = self._space.names.index(variable)
        if whole(column, "column") >> 63:
            raise InputError(f"column must be below 2**63; got {brief(column)}")
        return self._space.domain(v).decode(self._code(v, int(column)))

    @printable_repr
    def __repr__(self) -> str:
        parts = [count(len(self._space), "variable")]
        if self._seed is not None:
            parts.append(f"seed {brief(self._seed)}")
        if self._table or self._seed is None:
            parts.append(count(sum(map(len, self._table.values())), "given cell"))
        return f"<Source: {', '.join(parts)}>"

    def _code(self, v: int, column: int) -> Code:
        given = self._table.get(v, ())
        if column < len(given):
            return given[column]
        if self._stream is None:
            name = self._space.names[v]
            raise SourceExhausted(
                f"the source has no cell in column {column} of variable {brief(name)}; "
                "lengthen its table, or give it a seed too",
                name,
                column,
            )
        domain = self._space.domain(v)
        row = v if self._rows is None else int(self._rows[v])
        if domain.quantile is None:
            return self._stream.draw(domain, row, column)
        uniform = self._stream.uniform(row, column)
        try:
            return domain.quantile(uniform)
        except Exception as error:
            raise InputError(
                f"the quantile of variable {brief(self._space.names[v])} raised "
                f"{type(error).__name__}: {error} at {uniform}"
            ) from error

    def _cells(self, variables: Array, columns: Array) -> Array:
        """``_code`` for two arrays."""
        space = self._space
        if self._stream is None or not space.finite or len(columns) < _FEW * len(space.domains):
            return space.array(list(map(self._code, variables.tolist(), columns.tolist())))
        codes = np.empty(len(columns), np.int32)
        rows = variables if self._rows is None else self._rows[variables]
        for law, part in groups(space.law[variables]):
            codes[part] = self._stream.draws(space.domains[law], rows[part], columns[part])
        for i in np.flatnonzero(np.isin(variables, list(self._table))):
            codes[i] = self._code(int(variables[i]), int(columns[i]))
        return codes

    def _state(self, columns: Array) -> Array:
        """The state in which each variable ``v`` shows its cell in ``columns[v]``."""
        return self._cells(np.arange(len(columns)), columns)

    def _in_order_of(self, instance: Instance) -> "Source":
        ours, theirs = self._space, instance._space
        for name in ours.names:
            if name not in theirs.names:
                raise _other_variables(f"the instance has no variable {brief(name)}")
        for v, name in enumerate(theirs.names):
            if name not in ours.names:
                raise _other_variables(f"it has no row for variable {brief(name)}")
            if ours.domain(ours.names.index(name)) != theirs.domain(v):
                raise _other_variables(f"its variable {brief(name)} has other values or weights")
        rows = [ours.names.index(name) for name in theirs.names]
        source = copy.copy(self)
        source._space = theirs
        source._rows = np.array(rows, np.int32) if self._rows is None else self._rows[rows]
        source._table = {v: self._table[row] for v, row in enumerate(rows) if row in self._table}
        return source


def source_for(instance: Instance, source: Source) -> Source:
    """The source, checked against the instance, and with its variables in that order."""
    require_instance(instance)
    if not isinstance(source, Source):
        raise InputError(f"source must be an lll.Source; got {brief(source)}")
    return source if source._space == instance._space else source._in_order_of(instance)


def _other_variables(cause: str) -> InputError:
    return InputError(f"the source was made for other variables: {cause}")
