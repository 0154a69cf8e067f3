"""The random source of Section 2: a table with a row P⁽⁰⁾, P⁽¹⁾, … for each variable."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from lllkit.model.instance import Instance, core_of
from lllkit.model.random_table import RandomTable
from lllkit.model.stream import Seed, resolve_seed
from lllkit.support.arguments import ordered, whole
from lllkit.support.errors import InputError
from lllkit.support.terminal import printable_repr
from lllkit.support.wording import brief, count

_IN_ORDER = "give its .values(), in the order in which they are read"


class Source:
    """The random table from which the solvers take the values of the variables.

    The random table has a row for each variable. Each entry of the table is called a cell. Column 0
    holds the variable's first value, and column j holds its value after it has been resampled j
    times. Each cell is computed from the seed, the position of the variable and the column, so
    nothing is stored. The random choices of a resampling procedure, such as the swaps of a
    permutation, come from the seed too.

    To work an example by hand, give the first cells as ``table``, or the first choices as
    ``choices``. If you give no seed with them, a run that needs more cells or choices than you gave
    raises ``SourceExhausted``.

    Parameters
    ----------
    instance : Instance
        The instance whose variables are the rows. The source can be used with any instance that has
        the same variables.
    seed : int, optional
        The seed determines all cells and choices that ``table`` and ``choices`` do not give. If you
        give none of ``seed``, ``table`` and ``choices``, a fresh seed is drawn.
    table : mapping, optional
        A mapping from the names of some variables to lists of their first cells, from column 0 on.
        The row of a position of a permutation has only column 0.
    choices : iterable of int, optional
        The first random choices that the resampling procedure makes in a run. Each choice is given
        as the index of the chosen option, counted from 0.

    Attributes
    ----------
    seed : int or None
        The seed in use, or ``None`` if there are only given cells and choices.
    table : dict
        The cells that were given as ``table``, by the name of the variable.
    choices : tuple of int
        The choices that were given as ``choices``.

    Examples
    --------
    >>> import lllkit as lll
    >>> instance = lll.Instance([], [lll.Variable("x", "abc")])
    >>> source = lll.Source(instance, seed=7, table={"x": "ca"})
    >>> [source.sample("x", column) for column in range(2)]
    ['c', 'a']

    References
    ----------
    Moser and Tardos (2010), the proof of Lemma 2.1.
    """

    def __init__(
        self,
        instance: Instance,
        seed: Seed = None,
        table: Mapping[Any, Iterable[Any]] | None = None,
        *,
        choices: Iterable[int] | None = None,
    ) -> None:
        space, given = core_of(instance).space, {}
        if seed is not None or (table is None and choices is None):
            seed = resolve_seed(seed)
        if table is not None and not isinstance(table, Mapping):
            raise InputError(f"table must map variable names to lists of cells; got {brief(table)}")
        for name, cells in (table or {}).items():
            v = space.names.index(name)
            codes = []
            for column, value in enumerate(ordered(cells, f"table[{brief(name)}]", _IN_ORDER)):
                try:
                    codes.append(space.domain(v).encode(value, name))
                except InputError as error:
                    raise InputError(f"in column {column} of the table, {error}") from None
            if len(codes) > 1 and space.domain(v) in space.pools:
                raise InputError(
                    f"{brief(name)} is a position of a permutation, so the table gives only its "
                    "first value; give the swaps as choices"
                )
            given[v] = tuple(codes)
        space.require_distinct({v: codes[0] for v, codes in given.items() if codes})
        listed = enumerate(ordered(() if choices is None else choices, "choices", _IN_ORDER))
        positions = tuple(whole(position, f"choices[{k}]") for k, position in listed)
        self._table = RandomTable(space, seed, given, positions)

    @property
    def seed(self) -> int | None:
        """The seed in use, or ``None`` if there are only given cells and choices."""
        return self._table.seed

    @property
    def table(self) -> dict[Any, tuple[Any, ...]]:
        """The cells that were given as ``table``, by the name of the variable."""
        space = self._table.space
        return {
            space.names[v]: tuple(map(space.domain(v).decode, codes))
            for v, codes in self._table.given.items()
        }

    @property
    def choices(self) -> tuple[int, ...]:
        """The choices that were given as ``choices``."""
        return self._table.choices

    def sample(self, variable: Hashable, column: int) -> Any:
        """The cell P⁽ʲ⁾: the value of the variable P after it has been resampled j times.

        Parameters
        ----------
        variable : hashable
            The name of P.
        column : int
            The number j, from 0.

        Returns
        -------
        object
            One of the variable's values.

        Examples
        --------
        >>> import lllkit as lll
        >>> formula = lll.build.cnf([[1, 2]])
        >>> lll.Source(formula, seed=3).sample(2, 0) == lll.solve(formula, seed=3).state(0)[2]
        True
        """
        space = self._table.space
        v = space.names.index(variable)
        if whole(column, "column") >> 63:
            raise InputError(f"column must be below 2**63; got {brief(column)}")
        return space.domain(v).decode(self._table.reread(v, int(column)))

    @printable_repr
    def __repr__(self) -> str:
        given, parts = self._table.given, [count(len(self._table.space), "variable")]
        if self.seed is not None:
            parts.append(f"seed {brief(self.seed)}")
        if given or self.seed is None:
            parts.append(count(sum(map(len, given.values())), "given cell"))
        if self.choices:
            parts.append(count(len(self.choices), "given choice"))
        return f"<Source: {', '.join(parts)}>"


def table_of(source: Source) -> RandomTable:
    if not isinstance(source, Source):
        raise InputError(f"source must be an lll.Source; got {brief(source)}")
    return source._table  # noqa: SLF001


def table_for(instance: Instance, source: Source) -> RandomTable:
    """The source's table, checked against the instance, and with its variables in that order."""
    space = core_of(instance).space
    return table_of(source).on(space)
