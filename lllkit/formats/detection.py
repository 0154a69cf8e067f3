"""Which format a file is in: by its content, and by its name only where the content allows two."""

import re
from itertools import islice

import numpy as np

from lllkit.formats.dimacs import CLAUSES
from lllkit.formats.header import FORMATS, find_header
from lllkit.formats.numbered import HMETIS, first_number
from lllkit.formats.text import Text
from lllkit.formats.tokens import Rows

_BY_SUFFIX = {".cnf": "cnf", ".wcnf": "cnf", ".dimacs": "cnf", ".hgr": "hmetis", ".json": "hif"}
_BY_SUFFIX |= dict.fromkeys((".col", ".clq"), "dimacs-graph")
_BY_SUFFIX |= dict.fromkeys((".csv", ".tsv", ".edges", ".edgelist"), "edges")
_FOREIGN = re.compile(
    rb"""\s*+(?: (?P<Matrix_Market>%%MatrixMarket) | (?P<XML_or_HTML><[?!]|<(?:html|graphml|gexf))
    | (?P<GML>(?:Creator.*\s+)?graph\s*\[) | (?P<DOT>(?:strict\s+)?(?:di)?graph\b[^\n{]*\{)
    | (?P<Pajek>\*(?:vertices|network)) )""",
    re.I | re.X,
)


def detect(text: Text) -> str:
    if re.match(rb'\s*(\{\s*("[^"\n]*"\s*:|\}\s*$)|\[\s*[\[{\]])', text.data):
        return "hif"
    if foreign := _FOREIGN.match(text.data[:2000]):
        kind = (foreign.lastgroup or "").replace("_", " ")
        raise text.error(f"it looks like {kind}, which lllkit does not read; write a list of edges")
    if header := find_header(text):
        return FORMATS.get(header.word, "cnf")
    named = _BY_SUFFIX.get(text.suffix)
    if named == "cnf" or not text.data.strip():
        return named or "edges"
    if broken := re.search(
        rb"(?mi)^[^\w\n]*+p[^\w\n]++(w?cnf|edge|col|hs)\W++\d++\W++\d", text.data[:100_000]
    ):
        cause = "this header must come before the data, with only spaces between its words"
        raise text.error(cause, text.line_at(broken.start(1)))
    return named or ("cnf" if _is_cnf(text) else _hmetis_or_list(text))


def _is_cnf(text: Text) -> bool:
    """With no header, a formula shows in its closing zeros and its negative numbers."""
    clauses = Rows(text, 0, CLAUSES)
    lines = (line.split() for _, line in islice(text.lines(), 1000) if line[0] not in "cC#%")
    closed = all(words[-1] == "0" for words in lines)
    if len(clauses) and (clauses.values < 0).any():
        return closed or len(clauses.values) == clauses.start[-1]
    if not (len(clauses) and closed):
        return False
    if (np.diff(clauses.start) == 1).all():
        raise _doubt(text, "clauses that end in 0", "cnf")
    text.warn("every row ends in 0, so it is read as CNF; if it is not, give format='edges'")
    return True


def _hmetis_or_list(text: Text) -> str:
    rows = Rows(text, first_number(text), HMETIS)
    lengths = np.diff(rows.start)
    if rows.leftover() or len(rows) < 2 or lengths[0] not in (2, 3):
        return "edges"
    m, n, fmt = [*rows.values[: lengths[0]].tolist(), 0][:3]
    body = rows.values[lengths[0] :]
    counted = len(rows) == 1 + m + n * (fmt // 10)
    fits = body.min() >= 1 and body.max() <= n if fmt == 0 else counted
    if fmt == 0 and counted and not fits and (lengths != lengths[0]).any():
        raise _doubt(text, "hMETIS with a vertex out of range", "hmetis")
    if fmt not in (0, 1, 10, 11) or not fits:
        return "edges"
    if (lengths != lengths[0]).any():
        return "hmetis"
    if counted:
        raise _doubt(text, "hMETIS under its header", "hmetis")
    return "edges"


def _doubt(text: Text, what: str, format: str) -> Exception:
    return text.error(f"it may be {what} or a list of edges; give format={format!r} or 'edges'")
