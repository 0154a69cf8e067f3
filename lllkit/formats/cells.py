"""Splitting a plain or CSV list into rows of cells."""

import csv
import io
import re
from typing import NamedTuple

from lllkit.formats.text import Text
from lllkit.support.wording import brief

_MARKS = "\t;,|"
_COMMENT = re.compile(r"[#%]([ \t#%].*)?|#[^,;\t|]*")  # but "#tag,other" is a row
_ATTRIBUTES = re.compile(r"[ \t;,|]\{(['\"].*)?\}$")  # as NetworkX writes them
_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*+)[)\]}],?")  # as Python prints an edge
_PLAIN_EXTRAS = re.compile(r"\s#(\s.*)?$|(?<=\s)(--|->)(?=\s)")


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def labels(self) -> list[str]:
        return [cell for cell in self.cells if cell]


def read_rows(text: Text) -> list[Row]:
    """The rows that are not blank."""
    lines = [_cleaned(line.strip(" ")) for line in text.data.decode().split("\n")]
    first = next((i for i, line in enumerate(lines) if line), 0)
    if declared := re.fullmatch(r'"?sep=([^"])"?', lines[first]):  # a spreadsheet's own note
        delimiter, lines[first] = declared[1], ""
    else:
        delimiter = _delimiter(text, lines)
    if delimiter == " ":
        lines = [
            _PLAIN_EXTRAS.sub("", line).strip(_MARKS + " ").replace("\t", " ") for line in lines
        ]
    content = "\n".join(lines)
    reader = csv.reader(io.StringIO(content), delimiter=delimiter, skipinitialspace=True)
    unbalanced = content.count('"') % 2
    rows, line = [], 1
    try:
        for cells in reader:
            if unbalanced and any("\n" in cell for cell in cells):
                raise text.error("a quotation mark is never closed", line)
            if any(stripped := [cell.strip() for cell in cells]):
                rows.append(Row(line, stripped))
            line = reader.line_num + 1
    except csv.Error as error:
        raise text.error(f"it cannot be read as CSV: {error}", line) from None
    for row in rows:
        for cell in row.cells:
            if cell.startswith(("(", "[", "{")) and not any(bracket in cell for bracket in ")]}"):
                raise text.error(
                    f"{brief(cell)} is split in two; put it in double quotes", row.line
                )
    return rows


def _cleaned(line: str) -> str:
    if _COMMENT.fullmatch(line.lstrip()):
        return ""
    line = _ATTRIBUTES.sub("", line) if line.endswith("}") else line
    return bracketed[1] if (bracketed := _BRACKETED.fullmatch(line)) else line


def _delimiter(text: Text, lines: list[str]) -> str:
    """The mark that stands between cells on the most lines, if that is half of them."""
    unquoted = re.sub(r'"[^"]*+"', "x", "\n".join(lines[:20_000]))
    inner = [line for raw in unquoted.split("\n") if (line := raw.strip(_MARKS + " "))]
    found = {mark: sum(mark in line for line in inner) for mark in _MARKS}
    best = max(found, key=found.__getitem__)
    spaced = sum(" " in line for line in inner)
    if found[best] and (2 * found[best] >= len(inner) or found[best] > spaced):
        return best
    return best if found[best] and text.suffix in (".csv", ".tsv") else " "
