"""Reading plain and CSV lists with one edge a row."""

import csv
import io
import re
import unicodedata
from collections import Counter
from typing import Any, NamedTuple

from lllkit.build.hypergraph import Hypergraph
from lllkit.io.text import Text
from lllkit.model.rationals import brief

_VERTEX = re.compile(
    r"(source|target|src|dst|dest|destination|from|to|head|tail|start|end|first|second"
    r"|node|nodes|vertex|vertices|member|members|endpoint)[ _.-]?(id|name|\d+|[a-z])?"
)
_OTHER = re.compile(
    r"weight|cost|length|capacity|distance|value|count|label|type|colou?r|id|index|key|row|#"
    r"|(hyper)?edge([ _]?id)?|notes?|comments?|unnamed.*|date|time(stamp)?"
)
_INTEGER = re.compile(r"(0|-?[1-9]\d{0,17})(\.0+)?", re.A)
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", re.A)
_ATTRIBUTES = re.compile(r"\s\{.*\}$")  # as NetworkX writes them


class _Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def labels(self) -> list[str]:
        return [cell for cell in self.cells if cell]


def read_edge_list(text: Text, header: bool | None) -> Hypergraph:
    rows = _without_titles(text, _rows(text)) if header is not False else _rows(text)
    if not rows:
        raise text.error("it has no edges")
    if _is_header(text, rows) if header is None else header:
        rows = _under_header(text, rows)
    labels = {label for row in rows for label in row.labels}
    text.check_labels(sorted(labels))
    _refuse_weights(text, rows)
    name: Any = str
    if all(map(_INTEGER.fullmatch, labels)):
        name = {label: int(label.partition(".")[0]) for label in labels}.get
    else:
        _warn_of_slips(text, rows, labels)
    return Hypergraph([tuple(map(name, row.labels)) for row in rows])


def _rows(text: Text) -> list[_Row]:
    content = re.sub(r"(?m)^[ \t]*[#%](?:[ \t#%].*)?$", "", text.data.decode())
    content = re.sub(r"(?m)^[ \t]*#[^,;\t|\n]*$", "", content)
    if declared := re.match(r'\s*"?sep=(.)"?[ \t]*$', content, re.M):  # a spreadsheet's own note
        delimiter, content = (
            declared[1],
            re.sub(r"[^\n]", "", declared[0]) + content[declared.end() :],
        )
    else:
        delimiter = _delimiter(text, content)
    if delimiter == " ":
        lines = (_ATTRIBUTES.sub("", line.strip()) for line in content.split("\n"))
        content = "\n".join(lines).replace("\t", " ")
    if delimiter in '"\n':
        raise text.error(f"{brief(delimiter)} cannot separate cells", 1)
    reader = csv.reader(io.StringIO(content), delimiter=delimiter, skipinitialspace=True)
    rows, line = [], 1
    try:
        for cells in reader:
            if any("\n" in cell for cell in cells) and content.count('"') % 2:
                raise text.error("a quotation mark is never closed", line)
            if any(stripped := [cell.strip() for cell in cells]):
                rows.append(_Row(line, stripped))
            line = reader.line_num + 1
    except csv.Error as error:
        raise text.error(f"it cannot be read as CSV: {error}", line) from None
    return rows


def _delimiter(text: Text, content: str) -> str:
    """The mark that is on the most lines, if that is half of them."""
    lines = [
        _ATTRIBUTES.sub("", line.strip(" "))
        for line in re.sub(r'"[^"]*"', "", content[:1_000_000]).split("\n")
    ]
    lines = [line for line in lines if line]
    found = {mark: sum(mark in line for line in lines) for mark in "\t;,|"}
    best = max(found, key=found.__getitem__)
    if 2 * found[best] < len(lines) or not found[best]:
        return best if found[best] and text.suffix in (".csv", ".tsv") else " "
    if best == ";" and all(line.count(";") == line.endswith(";") for line in lines) and found[","]:
        raise text.error("its rows have both commas and a closing semicolon; remove one of the two")
    return best


def _without_titles(text: Text, rows: list[_Row]) -> list[_Row]:
    """Drop leading rows of one cell that names no vertex; as edges they could never be coloured."""
    first = next((i for i, row in enumerate(rows[:6]) if len(row.labels) > 1), 0)
    used = {label for row in rows[first:] for label in row.labels} if first else set()
    if any(row.labels[0] in used or _NUMBER.fullmatch(row.labels[0]) for row in rows[:first]):
        return rows
    for row in rows[:first]:
        text.warn(
            f"{brief(row.labels[0])} is taken as a title; header=False makes it an edge", row.line
        )
    return rows[first:]


def _names_columns(row: _Row) -> bool:
    """Whether the words are those of a header: "source", "node 1", or a series such as v1, v2."""
    words = [label.lower() for label in row.labels]
    stem = words[0].rstrip("01")
    series = [f"{stem}{i + words[0].endswith('1')}" for i in range(len(words))]
    return words in (series, ["u", "v"]) or any(map(_VERTEX.fullmatch, words))


def _shape(label: str) -> str:
    """The label without its number, so that "node7" is like "node12", and "u" like "w"."""
    return "x" if len(label) == 1 and label.isalpha() else re.sub(r"\d+", "0", label)


def _is_header(text: Text, rows: list[_Row]) -> bool:
    top, rest = rows[0].labels, [row.labels for row in rows[1:]]
    uses = Counter(label for labels in rest for label in set(labels))
    if not uses.keys().isdisjoint(top) or all(map(_NUMBER.fullmatch, top)):
        return False
    if rest and all(map(_NUMBER.fullmatch, uses)):
        return True
    if set(map(_shape, top)) <= set(map(_shape, uses)):
        return False
    if _names_columns(rows[0]) or (rest and _names_columns(rows[1]) and uses[rest[0][0]] == 1):
        return bool(rest) or top[0].isalpha()
    if len(rest) > 1 and all(any(uses[label] > 1 for label in labels) for labels in rest):
        cause = f"no other row has any of {brief(top)}, so this row may be a header or a title"
        if len(set(map(len, rest))) == 1 and len(top) != len(rest[0]):
            raise text.error(f"{cause}; say which with header=True or header=False", rows[0].line)
        text.warn(f"{cause}. It is read as an edge; header=True skips it", rows[0].line)
    return False


def _under_header(text: Text, rows: list[_Row]) -> list[_Row]:
    """The rows below the header, with only the columns that hold vertices."""
    if len(rows) > 1 and not _names_columns(rows[0]) and _names_columns(rows[1]):
        rows = rows[1:] if _is_header(text, rows[1:]) else rows  # under a title of several words
    head, *body = rows
    names = [cell.lower() for cell in head.cells]
    vertices = [name for name in names if _VERTEX.fullmatch(name)]
    others = [i for i, name in enumerate(names) if name and name not in vertices]
    others = [i for i in others if len(vertices) > 1 or _OTHER.fullmatch(names[i])]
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
    others += [0] * (not names[0])  # the row numbers of a data frame
    kept = [_Row(row.line, [c for i, c in enumerate(row.cells) if i not in others]) for row in body]
    for row in kept if len(vertices) == 2 and not vertices[0][-1].isdigit() else ():
        if len(row.labels) != 2:
            raise text.error(f"expected the two ends of an edge; got {brief(row.labels)}", row.line)
    return [row for row in kept if row.labels]


def _warn_of_slips(text: Text, rows: list[_Row], labels: set[str]) -> None:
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


def _refuse_weights(text: Text, rows: list[_Row]) -> None:
    """A third column of numbers is surely weights, if it has decimals and the others have none."""

    def decimal(label: str) -> bool:
        return bool(_NUMBER.fullmatch(label)) and not label.lstrip("-+").isdigit()

    for row in rows:
        labels = row.labels
        if len(labels) != 3 or not _NUMBER.fullmatch(labels[2]) or any(map(decimal, labels[:2])):
            return
    for row in (row for row in rows if decimal(row.labels[2])):
        raise text.error(
            f"{brief(row.labels[2])} looks like a weight, not a vertex; remove that column, or "
            "put the header 'source target weight' above",
            row.line,
        )
