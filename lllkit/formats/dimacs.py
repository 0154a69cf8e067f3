"""Reading DIMACS CNF."""

import re

import numpy as np

from lllkit.build.clauses import from_literals
from lllkit.formats.header import FORMATS, REFUSED, find_header
from lllkit.formats.text import Text
from lllkit.formats.tokens import Rows, Syntax
from lllkit.model.instance import Instance
from lllkit.support.errors import InputError, TooLarge
from lllkit.support.wording import brief, count

CLAUSES = Syntax(by_line=False, comments=b"cC#")

_EXTENSIONS = {
    "x": "an XOR constraint, which is not plain CNF",
    "h": "a hard clause of weighted CNF, which lllkit does not read",
    "a": "a quantifier, which is not plain CNF",
    "e": "a quantifier, which is not plain CNF",
    "p": "a second header",
}
_SATLIB_END = re.compile(rb"%\s*0?\s*")


def read_cnf(text: Text, max_size: int) -> Instance:
    header = find_header(text)
    if header and header.word not in REFUSED and FORMATS[header.word] != "cnf":
        raise text.error(f"'p {header.word}' is not the header of a CNF", header.line)
    if not header and text.suffix == ".wcnf":
        raise text.error("the file is weighted CNF, which lllkit does not read")
    n, m = header.counts(text, max_size) if header else (None, None)
    rows = Rows(text, header.body if header else 0, CLAUSES)
    if (leftover := rows.leftover()) and not _SATLIB_END.fullmatch(text.data, rows.stop):
        raise _not_a_literal(text, *leftover)
    literals, start = rows.values, rows.start
    line = header.line if header else None

    if len(literals) > start[-1]:
        last = rows.line_of(len(literals) - 1)
        if m != len(start) and not text.lenient:
            tally = (
                "" if m is None else f", and is number {len(start):,} where the header says {m:,}"
            )
            raise text.error(
                f"the last clause has no closing 0{tally}; is the file cut short?", last
            )
        text.warn("the last clause has no closing 0", last)
        start = np.append(start, len(literals))
    elif m == len(start) - 2 and start[-1] == start[-2]:
        text.warn("a lone 0 follows the declared clauses, and is ignored")
        start = start[:-1]
    if m is None and len(start) == 1:
        raise text.error("the file has no header and no clause")
    if m is not None and m != len(start) - 1:
        text.wrong_header(
            f"the header says {count(m, 'clause')}, but there are {len(start) - 1:,}", line
        )

    used = max(int(literals.max(initial=0)), -int(literals.min(initial=0)))
    if n is not None and used > n:
        at = int(np.argmax(np.abs(literals) > n))
        cause = f"literal {literals[at]} is past the header's {count(n, 'variable')}"
        text.wrong_header(cause, rows.line_of(at))
    try:
        return from_literals(literals, start, max(n or 0, used), max_size)
    except TooLarge as error:
        raise TooLarge(f"{text.name}: {error}") from None


def _not_a_literal(text: Text, line: int, word: str) -> InputError:
    if re.fullmatch(r"x[-\d]*|[haep]", word):
        return text.error(f"this line is {_EXTENSIONS[word[0]]}", line)
    if word.startswith("%"):
        return text.error("'%' ends the formula, but more follows", line)
    if re.fullmatch(r"[-+]?\d+", word, re.A):
        return text.error(f"literal {brief(word)} is too large", line)
    return text.error(f"expected whole numbers with spaces between; got {brief(word)}", line)
