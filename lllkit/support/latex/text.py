"""The one place where text becomes LaTeX. So a user's name can never become markup."""

import re
import unicodedata

import numpy as np

from lllkit.support.terminal import printable
from lllkit.support.wording import brief

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_SIGNS = {
    "≤": r"\le",
    "≥": r"\ge",
    "≈": r"\approx",
    "·": r"\cdot",
    "−": "-",
    "′": "'",
    "⁺": "{}^+",
    "∞": r"\infty",
    "×": r"\times",
    "¬": r"\neg",
    "∨": r"\vee",
    "∧": r"\wedge",
}
_SPECIAL = {
    **{c: f"\\{c}" for c in "#$%&_{}"},
    **{c: f"{{{c}}}" for c in "[*"},  # or else the \\ of the row before would read them
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\`{}",
    "…": r"\dots{}",
    **{c: f"\\{command}{{}}" for c, command in zip("ßøØłŁ", ("ss", *"oOlL"), strict=True)},
    **{c: f"\\{command}{{}}" for c, command in zip("æÆœŒ", ("ae", "AE", "oe", "OE"), strict=True)},
}
# By the combining character.
_ACCENTS = {
    "\u0300": "`",
    "\u0301": "'",
    "\u0302": "^",
    "\u0303": "~",
    "\u0304": "=",
    "\u0306": "u",
    "\u0307": ".",
    "\u0308": '"',
    "\u030a": "r",
    "\u030b": "H",
    "\u030c": "v",
    "\u0327": "c",
}


def escape(text: str) -> str:
    r"""LaTeX that prints the text, with no package. A character that it lacks is spelled out.

    It has no bare dollar sign, so it can stand inside a formula's ``\text`` within a ``paragraph``.

    >>> print(escape("Erdős & x_1 ≤ 5%"))
    Erd\H{o}s \& x\_1 \(\le\) 5\%
    """
    escaped = "".join(map(_character, unicodedata.normalize("NFC", text)))
    return re.sub("-(?=-)", "-{}", escaped)  # two hyphens would print as a dash


def name_text(name: object) -> str:
    """A name as plain text, not yet escaped."""
    return name if isinstance(name, str) else brief(plain(name))


def plain(name: object) -> object:
    """A name to export, with Python's numbers for NumPy's."""
    if type(name) is tuple:
        return tuple(map(plain, name))
    return name.item() if isinstance(name, np.generic) else name


def _character(c: str) -> str:
    if command := _SIGNS.get(c) or greek(c):
        return rf"\({command}\)"
    if c.isascii() or c in _SPECIAL:
        return _SPECIAL.get(c, c if c.isprintable() else " ")
    parts = unicodedata.normalize("NFD", c)
    letter, accent = parts[0], parts[1:]
    if letter.isascii() and letter.isalpha() and accent in _ACCENTS:
        return f"\\{_ACCENTS[accent]}{{{letter}}}"
    return "".join(map(_character, printable(c, "ascii")))


def greek(name: str) -> str | None:
    """The command for a Greek letter, or for its name in English."""
    if len(name) == 1:
        found = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(name, ""))
        if not found:
            return None
        name = found[2].lower().replace("lamda", "lambda")
        name = name if found[1] == "SMALL" else name.capitalize()
    return f"\\{name}" if name in _GREEK.split() else None
