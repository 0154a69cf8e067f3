"""Exact results as LaTeX."""

from collections.abc import Iterable, Mapping
from numbers import Rational
from typing import Any

from lllkit.inequalities.formulas.conversion import is_symbolic
from lllkit.support.arguments import exact, ordered
from lllkit.support.errors import InputError
from lllkit.support.latex.blocks import MAX_ROWS, Display, Math, as_latex, table
from lllkit.support.latex.formulas import formula
from lllkit.support.latex.text import name_text
from lllkit.support.wording import brief


def to_latex(result: Any, header: Iterable[str] | None = None, *, max_rows: int = MAX_ROWS) -> str:
    r"""Write a result of ``lll.exact`` as LaTeX, for a paper.

    A single number or formula becomes a displayed formula. Any other result becomes a LaTeX table
    with two columns. A number with over 60 digits is rounded, and is marked with ≈.

    Parameters
    ----------
    result : Fraction, SymPy expression, or a dict, list or tuple of those
        The result to write. The rows of a list are numbered from 0. A tuple of two items is taken
        to be the least and the greatest value from `extreme_resamplings`.
    header : pair of str, optional
        The titles of the two columns. They are written as plain text, with LaTeX's special
        characters escaped.
    max_rows : int, default 200
        A longer LaTeX table is cut short, and says how many rows it leaves out.

    Returns
    -------
    str
        LaTeX for the body of a document that uses ``amsmath``.

    Examples
    --------
    >>> import lllkit as lll
    >>> print(lll.exact.to_latex(lll.exact.success_probability(lll.build.cnf([[1, 2]]))))
    \[ \frac{3}{4} \]
    """
    keys: Iterable[Any]
    if isinstance(result, Mapping):
        keys, values, titles = result.keys(), list(result.values()), ("", "exact value")
    elif isinstance(result, tuple) and len(result) == 2:
        keys, values, titles = ("least", "greatest"), list(result), ("", "over all rules")
    elif isinstance(result, list | tuple):
        keys, values, titles = range(len(result)), list(result), (Math("k"), "probability")
    else:
        return as_latex([Display(_formula(result, "the result"))])
    rows = (
        (name_text(key), Math(_formula(value, f"the entry for {brief(key)}")))
        for key, value in zip(keys, values, strict=True)
    )
    return as_latex(
        table(titles if header is None else _titles(header), rows, len(values), max_rows)
    )


def _titles(header: Iterable[str]) -> tuple[str, ...]:
    titles = ordered(header, "header", "give its .values() or its .keys(), as the two titles")
    if isinstance(header, str) or len(titles) != 2:
        raise InputError(f"header must have a title for each of two columns; got {brief(header)}")
    return tuple(map(name_text, titles))


def _formula(value: Any, what: str) -> str:
    if is_symbolic(value):
        return formula(value)
    if not isinstance(value, Rational):
        raise InputError(f"{what} must be a Fraction or a SymPy expression; got {brief(value)}")
    return formula(exact(value, what))
