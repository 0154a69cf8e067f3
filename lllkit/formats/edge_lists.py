"""Reading plain and CSV lists with one edge a row.

Nothing marks a header, a title or a column of weights, so each guess is either safe or reported.
"""

import re
import unicodedata
from collections import Counter
from typing import Any

from lllkit.build.hypergraph import Hypergraph
from lllkit.formats.cells import Row, read_rows
from lllkit.formats.text import Text
from lllkit.support.wording import brief

_VERTEX = re.compile(
    r"(source|target|src|dst|dest|destination|from|to|head|tail|start|end|first|second"
    r"|node|vertex|member|endpoint)([ _.-]?(id|name|node|vertex|\d+)|[ _.-][a-z])?"
    r"|(node|vertex)[a-z]|(id|v)[ _]?\d+|u|v"
)
_OTHER = re.compile(
    r"weight|cost|length|capacity|distance|value|score|count|label|type|colou?r|id|index|key|row"
    r"|#|(hyper)?edge([ _]?id)?|notes?|remarks?|comments?|unnamed.*|date|time(stamp)?"
)
_INTEGER = re.compile(r"(0|-?[1-9]\d{0,17})(\.0++)?", re.A)
_NUMBER = re.compile(r"[-+]?(\d++[.,]?\d*+|[.,]\d++)([eE][-+]?\d++)?", re.A)


def read_edge_list(text: Text, header: bool | None) -> Hypergraph:
    rows = read_rows(text)
    if header is not False:
        rows = _without_titles(text, rows)
    if not rows:
        raise text.error("it has no edges")
    if _is_header(text, rows) if header is None else header:
        rows = _under_header(text, rows)
    else:
        _doubt_columns(text, rows)
    labels = {label for row in rows for label in row.labels}
    text.check_labels(sorted(labels))
    name: Any = str
    if all(map(_INTEGER.fullmatch, labels)):
        name = {label: int(label.partition(".")[0]) for label in labels}.get
    else:
        _doubt_labels(text, rows, labels)
    return Hypergraph([tuple(map(name, row.labels)) for row in rows])


def _without_titles(text: Text, rows: list[Row]) -> list[Row]:
    """Drop what stands above a header, or leading single cells that name no vertex."""
    first = next((i for i, row in enumerate(rows[:6]) if len(row.labels) > 1), 0)
    header_follows = len(rows) > first + 2 and _names_columns(rows[first + 1])
    if header_follows and not _names_columns(rows[first]):
        first += 1
    used = {label for row in rows[first:] for label in row.labels} if first else set()
    above = [label for row in rows[:first] for label in row.labels]
    if used.intersection(above) or all(map(_NUMBER.fullmatch, above)):
        return rows
    if _names_columns(rows[first]) and _like_the_rest(rows[first:]):
        return rows
    for row in rows[:first]:
        title = brief(" ".join(row.labels))
        text.warn(f"{title} is taken as a title; header=False makes it an edge", row.line)
    return rows[first:]


def _names_columns(row: Row) -> bool:
    """Whether the words are those of a header, such as "source, target" or "edge, node"."""
    words = [label.lower() for label in row.labels]
    vertices = sum(bool(_VERTEX.fullmatch(word)) for word in words)
    return vertices > 1 or (vertices == 1 and any(map(_OTHER.fullmatch, words)))


def _like_the_rest(rows: list[Row]) -> bool:
    """Whether the first row's labels have the look of others: "node7" of "node12", "u" of "w"."""

    def looks(part: list[Row]) -> set[str]:
        labels = {label for row in part for label in row.labels}
        return {"x" if len(x) == 1 and x.isalpha() else re.sub(r"\d+", "0", x) for x in labels}

    return looks(rows[:1]) <= looks(rows[1:1000])


def _is_header(text: Text, rows: list[Row]) -> bool:
    top, rest = rows[0].labels, [row.labels for row in rows[1:]]
    if rest and not rows[0].cells[0] and all(row.cells[0].isdigit() for row in rows[1:]):
        return True  # a data frame, with its row numbers
    uses = Counter(label for labels in rest for label in set(labels))
    reused = not uses.keys().isdisjoint(top)
    if rest and all(map(_NUMBER.fullmatch, uses)):
        return not reused and not any(map(_NUMBER.fullmatch, top))
    if _like_the_rest(rows) and [word.lower() for word in top] != ["source", "target"]:
        return False
    if _names_columns(rows[0]) and (rest or top[0].isalpha()):
        if reused:
            text.warn("this row is taken as a header; header=False makes it an edge", rows[0].line)
        return True
    if not reused and len(rest) > 1 and all(any(uses[x] > 1 for x in labels) for labels in rest):
        cause = f"no other row has any of {brief(top)}, so this row may be a header or a title"
        if len(set(map(len, rest))) == 1 and len(top) != len(rest[0]):
            raise text.error(f"{cause}; say which with header=True or header=False", rows[0].line)
        text.warn(f"{cause}. It is read as an edge; header=True skips it", rows[0].line)
    return False


def _under_header(text: Text, rows: list[Row]) -> list[Row]:
    """The rows below the header, with only the columns that hold vertices."""
    head, *body = rows
    names = [cell.lower() for cell in head.cells]
    vertices = [name for name in names if _VERTEX.fullmatch(name)]
    ends = len(vertices) == 2 and vertices != ["u", "v"]  # "u, v, w" may be a triple
    others = [i for i, name in enumerate(names) if name and name not in vertices]
    others = [i for i in others if ends or _OTHER.fullmatch(names[i])]
    if (
        others
        and len(head.labels) - len(others) < 2
        and all(len(r.labels) <= len(names) for r in body)
    ):
        cause = f"under {brief(head.cells)} a row has one vertex, but it must be a whole edge"
        raise text.error(cause, head.line)
    if others:
        ignored = brief([head.cells[i] for i in others])
        text.warn(f"the columns {ignored} hold no vertices; ignored", head.line)
    elif len(head.labels) == 3 > len(vertices) and not head.labels[2][-1].isdigit():
        text.warn(f"the column {brief(head.labels[2])} is read as vertices too", head.line)
    if not names[0]:
        others.append(0)  # the row numbers of a data frame
    kept = [Row(row.line, [c for i, c in enumerate(row.cells) if i not in others]) for row in body]
    for row in kept:
        if ends and len(row.labels) != 2:
            raise text.error(f"expected the two ends of an edge; got {brief(row.labels)}", row.line)
    return [row for row in kept if row.labels]


def _doubt_columns(text: Text, rows: list[Row]) -> None:
    """With no header, look for signs that the cells are not all vertices."""
    table, advice = [row.labels for row in rows], "put the header 'source target weight' above"
    widths = set(map(len, table))
    if widths == {1} and not _NUMBER.fullmatch(table[0][0]):
        raise text.error("no row has two vertices; put spaces or commas between them", rows[0].line)
    if widths == {len(table)} and len(table) > 2 and all(set(row) <= {"0", "1"} for row in table):
        raise text.error("it looks like an adjacency matrix, but each row must be an edge")
    if widths == {3} and all(_NUMBER.fullmatch(row[2]) for row in table):
        odd = [{i for i, row in enumerate(table) if not _INTEGER.fullmatch(row[k])} for k in (0, 2)]
        texts = not any(_NUMBER.fullmatch(label) for row in table for label in row[:2])
        if texts or (odd[1] and not odd[0]) or all("." in c and "." not in a for a, _, c in table):
            i = min(odd[1], default=0)
            cause = f"{brief(table[i][2])} looks like a weight, not a vertex"
            raise text.error(f"{cause}; if it is, {advice}", rows[i].line)
        if text.suffix == ".edgelist":
            text.warn(f"the third column is read as vertices; if it holds weights, {advice}")
    for row, labels in zip(rows, table, strict=True):
        if len(set(labels)) < len(labels) > 2:
            text.warn(f"a vertex is repeated; if the last column holds weights, {advice}", row.line)
            break


def _doubt_labels(text: Text, rows: list[Row], labels: set[str]) -> None:
    """Labels are taken as they are written, even those that look like mistakes."""

    def line(label: str) -> int:
        return next(row.line for row in rows if label in row.cells)

    words = sorted(label for label in labels if not _INTEGER.fullmatch(label))
    if 2 * len(words) <= len(labels):
        cause = f"{brief(words[0])} is not a plain integer, so every label is read as text"
        text.warn(cause, line(words[0]))
    spelling: dict[str, str] = {}
    for label in words:
        first = spelling.setdefault(unicodedata.normalize("NFKC", label).casefold(), label)
        if first != label and len(label) > 1:
            text.warn(f"{first!a} and {label!a} look alike, but are two vertices", line(label))
            return
