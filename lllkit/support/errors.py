"""The errors that lllkit raises on purpose."""

from collections.abc import Hashable
from typing import Any


class LLLError(Exception):
    """The base class of every error that lllkit raises on purpose.

    Examples
    --------
    >>> import lllkit as lll
    >>> try:
    ...     lll.build.cnf([[1, 0]])
    ... except lll.LLLError as error:
    ...     print(type(error).__name__)
    InputError
    """


class InputError(LLLError, ValueError):
    """An argument or a file is wrong. The message names the cause and the place.

    This error is also a ``ValueError``.

    Examples
    --------
    >>> import lllkit as lll
    >>> try:
    ...     lll.build.cnf([[1, 3]], n_variables=2)
    ... except lll.InputError as error:
    ...     print(error)
    clause 0 has literal 3, but there are only 2 variables
    """


class TooLarge(LLLError):
    """A call needs more work than its budget allows.

    The message names the argument, such as ``max_states``, with which you can raise the budget.

    Examples
    --------
    >>> import lllkit as lll
    >>> try:
    ...     lll.build.ramsey_coloring(10, 4, max_size=100)
    ... except lll.TooLarge as error:
    ...     print("max_size" in str(error))
    True
    """


class SourceExhausted(LLLError):
    """A source that has no seed was asked for a value that it does not have.

    A source that you write out by hand has only the cells of the random table that you gave it, and
    only the choices that you gave it for a resampling procedure.

    Parameters
    ----------
    message : str
        What went wrong.
    variable : hashable, optional
        The name of the variable whose cell is missing, or ``None`` if a choice is missing. It is
        kept as an attribute.
    column : int, optional
        The column of the missing cell, or the number of the missing choice. Both count from 0. It
        is kept as an attribute.

    Examples
    --------
    >>> import lllkit as lll
    >>> formula = lll.build.cnf([[1]])
    >>> try:
    ...     lll.solve(formula, source=lll.Source(formula, table={1: [False]}))
    ... except lll.SourceExhausted as error:
    ...     print(error.variable, error.column)
    1 1
    """

    def __init__(self, message: str, variable: Hashable = None, column: int | None = None) -> None:
        super().__init__(message)
        self.variable = variable
        self.column = column


class ReplayError(LLLError):
    """A log could not have happened on the given source.

    Parameters
    ----------
    message : str
        What went wrong.
    step : int, optional
        The first step that could not have happened, counted from 0. It is kept as an attribute.

    Examples
    --------
    >>> import lllkit as lll
    >>> formula = lll.build.cnf([[1]])
    >>> source = lll.Source(formula, table={1: [False, True, True]})
    >>> try:
    ...     lll.replay(formula, source, [0, 0])  # one resampling mends the clause
    ... except lll.ReplayError as error:
    ...     print(error.step)
    1
    """

    def __init__(self, message: str, step: int | None = None) -> None:
        super().__init__(message)
        self.step = step


class LemmaViolation(LLLError, AssertionError):
    """A check found that the conclusion of a lemma is false for a run or an instance.

    The evidence is kept in the attributes ``step``, ``tree``, ``cells``, ``events`` and ``states``.
    An attribute is ``None`` if the lemma has no evidence of that kind. This error is also an
    ``AssertionError``.

    Parameters
    ----------
    message : str
        What went wrong.
    step : int, optional
        The step of the run at which the conclusion is false, counted from 0.
    tree : WitnessTree, optional
        The witness tree for which the conclusion is false.
    cells : dict, optional
        The cells of the random table that the tree's τ-check read. It maps each pair (variable,
        column) to the value of that cell.
    events : tuple, optional
        For a statement about a resampling procedure, the names of the events for which the
        statement is false.
    states : tuple of dict, optional
        For a statement about a resampling procedure, the assignments at which the statement is
        false.

    Examples
    --------
    >>> import lllkit as lll
    >>> try:
    ...     lll.lemmas.existence(lll.build.cnf([[1]]), x="1/4")  # too small a weight
    ... except lll.LemmaViolation as error:
    ...     print(error)
    Pr[no bad event] = 1/2 is below 3/4
    """

    def __init__(
        self,
        message: str,
        step: int | None = None,
        tree: Any = None,
        cells: Any = None,
        *,
        events: tuple[Any, ...] | None = None,
        states: tuple[dict[Any, Any], ...] | None = None,
    ) -> None:
        super().__init__(message)
        self.step = step
        self.tree = tree
        self.cells = cells
        self.events = events
        self.states = states
