"""Which format a file is in: by its content, and by its name only where the content allows two."""

import re
from itertools import islice

import numpy as np

from lllkit.formats.dimacs import CLAUSES
from lllkit.formats.documents import lists_records
from lllkit.formats.foreign import refuse_foreign
from lllkit.formats.graphs.adjacency_lists import detect_adjacency_list
from lllkit.formats.graphs.gml import GML
from lllkit.formats.graphs.graph6 import detect_graph6
from lllkit.formats.graphs.graphml import GRAPHML
from lllkit.formats.graphs.konect import KONECT
from lllkit.formats.graphs.metis import is_metis
from lllkit.formats.graphs.node_link import LINKS
from lllkit.formats.graphs.pajek import PAJEK
from lllkit.formats.header import FORMATS, find_header
from lllkit.formats.hif import INCIDENCES
from lllkit.formats.numbered import HMETIS, first_number
from lllkit.formats.tables import signs
from lllkit.formats.tables.headers import declares_ends
from lllkit.formats.tables.matrix_market import MATRIX_MARKET
from lllkit.formats.text import Text
from lllkit.formats.tokens import Rows

_BY_OPENING = {
    "matrix-market": MATRIX_MARKET,
    "graphml": GRAPHML,
    "gml": GML,
    "pajek": PAJEK,
    "konect": KONECT,
}
_BY_SUFFIX = {
    **dict.fromkeys((".cnf", ".wcnf", ".dimacs"), "cnf"),
    **dict.fromkeys((".col", ".clq"), "dimacs-graph"),
    ".hgr": "hmetis",
    ".json": "hif",
    ".metis": "metis",
    ".mtx": "matrix-market",
    ".graphml": "graphml",
    ".gml": "gml",
}
_METIS_SUFFIXES = (".graph", ".mgraph")  # which lists of edges have too
_JSON = re.compile(rb'\s*(\{\s*("[^"\n]*"\s*:|\}\s*$)|\[\s*[\[{\]])')


def detect(text: Text) -> str | None:
    """The format; or ``None`` for a table, which must still show what kind it is."""
    if declared := _declared(text):
        return declared
    refuse_foreign(text)
    named = _BY_SUFFIX.get(text.suffix)
    if named == "cnf" or not text.data.strip():
        return named
    if broken := re.search(
        rb"(?mi)^[^\w\n]*+p[^\w\n]++(w?cnf|edge|col|hs)\W++\d++\W++\d", text.data[:100_000]
    ):
        cause = "this header must come before the data, with only spaces between its words"
        raise text.error(cause, text.line_at(broken.start(1)))
    if named or text.suffix in signs.SUFFIXES or declares_ends(text):
        return named
    if text.suffix not in _METIS_SUFFIXES and _is_cnf(text):
        return "cnf"
    return _by_numbers(text)


def _declared(text: Text) -> str | None:
    """The format that the file's first lines announce."""
    if graph6 := detect_graph6(text):  # first, since it may begin with any bracket
        return graph6
    if _JSON.match(text.data):
        linked = not lists_records(text, INCIDENCES) and lists_records(text, LINKS)
        return "node-link" if linked else "hif"
    for format, opening in _BY_OPENING.items():
        if opening.match(text.data):
            return format
    if header := find_header(text):
        return FORMATS.get(header.word, "cnf")
    return detect_adjacency_list(text)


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


def _by_numbers(text: Text) -> str | None:
    """METIS and hMETIS begin with two counts, in opposite orders. Only METIS is symmetric."""
    rows = Rows(text, first_number(text), HMETIS)
    if rows.leftover() or not len(rows):
        return None
    if is_metis(text, rows):
        return "metis"
    if text.suffix in _METIS_SUFFIXES and _has_metis_shape(rows):
        return "metis"
    return _hmetis_or_list(text, rows)


def _has_metis_shape(rows: Rows) -> bool:
    """Whether a row of counts stands above rows of other lengths, so that a fault is METIS's."""
    lengths = np.diff(rows.start)
    return bool(2 <= lengths[0] <= 4 and len(set(lengths[1:].tolist())) > 1)


def _hmetis_or_list(text: Text, rows: Rows) -> str | None:
    lengths = np.diff(rows.start)
    if len(rows) < 2 or lengths[0] not in (2, 3):
        return None
    m, n, fmt = [*rows.values[: lengths[0]].tolist(), 0][:3]
    body = rows.values[lengths[0] :]
    counted = len(rows) == 1 + m + n * (fmt // 10)
    fits = body.min() >= 1 and body.max() <= n if fmt == 0 else counted
    if fmt == 0 and counted and not fits and (lengths != lengths[0]).any():
        raise _doubt(text, "hMETIS with a vertex out of range", "hmetis")
    if fmt not in (0, 1, 10, 11) or not fits:
        return None
    if (lengths != lengths[0]).any():
        if not counted and len(rows) == 1 + n and (lengths[1:] == 3).all():
            raise text.error(
                "its first row seems to count the vertices and then the weighted edges; put the "
                "header 'source target weight' in its place, or give format='hmetis' or 'edges'"
            )
        return "hmetis"
    if counted:
        raise _doubt(text, "hMETIS under its header", "hmetis")
    return None


def _doubt(text: Text, what: str, format: str) -> Exception:
    return text.error(f"it may be {what} or a list of edges; give format={format!r} or 'edges'")
