"""The errors that lllkit raises on purpose."""

from collections.abc import Hashable
from typing import Any


class LLLError(Exception):
    """The base of every error of lllkit.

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
    """A job is past its budget. The message names the argument that raises the budget.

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
    """A source with no seed lacks the cell of ``variable`` in ``column``.

    If it lacks a step's choice, ``variable`` is ``None`` and ``column`` is the choice's number.

    Parameters
    ----------
    message : str
        What went wrong.
    variable : hashable, optional
        The name of the cell's variable; kept as an attribute.
    column : int, optional
        The cell's column, from 0; kept as an attribute.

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
    """A log could not have happened on its source; ``step`` is the first step at fault.

    Parameters
    ----------
    message : str
        What went wrong.
    step : int, optional
        The step, from 0; kept as an attribute.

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
    """The conclusion of a lemma fails.

    The attributes ``step``, ``tree``, ``cells``, ``events`` and ``states`` hold the evidence; each
    is ``None`` where the lemma has none.

    Parameters
    ----------
    message : str
        What went wrong.
    step : int, optional
        The step of the run at fault, from 0.
    tree : WitnessTree, optional
        The tree at fault.
    cells : dict, optional
        What the tree's τ-check read, from (variable, column) to the value.
    events : tuple, optional
        For a statement about a step, the names of the events at fault.
    states : tuple of dict, optional
        For a statement about a step, the assignments at fault.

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
