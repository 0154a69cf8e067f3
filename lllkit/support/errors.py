"""The errors that lllkit raises on purpose."""

from collections.abc import Hashable
from typing import Any


class LLLError(Exception):
    """The base of every error of lllkit."""


class InputError(LLLError, ValueError):
    """An argument or a file is wrong. The message names the cause and the place."""


class TooLarge(LLLError):
    """A job is past its budget. The message names the argument that raises the budget."""


class SourceExhausted(LLLError):
    """A source with no seed lacks the cell of ``variable`` in ``column``."""

    def __init__(self, message: str, variable: Hashable = None, column: int | None = None) -> None:
        super().__init__(message)
        self.variable = variable
        self.column = column


class ReplayError(LLLError):
    """A log could not have happened on its source; ``step`` is the first step at fault."""

    def __init__(self, message: str, step: int | None = None) -> None:
        super().__init__(message)
        self.step = step


class LemmaViolation(LLLError, AssertionError):
    """The conclusion of a lemma fails.

    ``step``, ``tree`` and ``cells`` hold the evidence; each is ``None`` where the lemma has none.
    """

    def __init__(
        self, message: str, step: int | None = None, tree: Any = None, cells: Any = None
    ) -> None:
        super().__init__(message)
        self.step = step
        self.tree = tree
        self.cells = cells
