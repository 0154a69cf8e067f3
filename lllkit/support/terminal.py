"""What reaches the user's screen: warnings, and text that any encoding can carry."""

import os
import sys
import warnings
from collections.abc import Callable
from functools import wraps
from types import FrameType
from typing import TypeVar

T = TypeVar("T")

_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep

_PLAIN = {
    "Γ": "Gamma",
    "′": "'",
    "⁺": "+",
    "ε": "epsilon",
    "μ": "mu",
    "τ": "tau",
    "ϱ": "rho",
    "Σ": "sum",
    "Π": "prod",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "−": "-",
    "·": "*",
    "×": "x",
    "∞": "inf",
    "∨": "or",
    "¬": "-",
    "∈": "in",
    "…": "...",
    "✓": "+",
    "✗": "x",
    "á": "a",
    "ó": "o",
}


def warn(message: str) -> None:
    """Warn at the line from which lllkit was called, however deep inside it we are."""
    frame: FrameType | None = sys._getframe()  # noqa: SLF001
    level = caller = 1
    while frame is not None:
        if frame.f_code.co_filename.startswith(_PACKAGE):
            caller = level + 1
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=caller)


def printable(text: str, encoding: str | None = None) -> str:
    """The text, with a plain spelling for each character that the encoding lacks.

    The default is the encoding of the standard output, which is cp1252 in a Windows pipe.

    >>> printable("Γ′ ≤ é", "cp1252"), printable("Γ′ ≤ é", "ascii")
    ("Gamma' <= é", "Gamma' <= \\\\xe9")
    """
    target = encoding or getattr(sys.stdout, "encoding", None) or "utf-8"

    def spelled(character: str) -> str:
        if character.encode(target, "ignore"):
            return character
        return _PLAIN.get(character) or character.encode("ascii", "backslashreplace").decode()

    return text if text.isascii() else "".join(map(spelled, text))


def printable_repr(method: Callable[[T], str]) -> Callable[[T], str]:
    """Decorate a ``__repr__``, so that printing the object never raises."""

    @wraps(method)
    def wrapper(self: T) -> str:
        return printable(method(self))

    return wrapper
