"""Paragraphs, formulas and tables, and their LaTeX. A plain ``str`` is text, and is escaped."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple, TypeAlias

from lllkit.support.arguments import whole
from lllkit.support.latex.text import escape
from lllkit.support.wording import count

MAX_ROWS = 200

_PAGE = 25  # rows; a tabular cannot break across pages, so a longer table is several


class Math(str):
    """LaTeX for a formula within a line."""


class Display(NamedTuple):
    """LaTeX for a formula on a line of its own."""

    formula: str


class Grid(NamedTuple):
    """A table whose first row is the header."""

    rows: Sequence[Sequence[str]]


Block: TypeAlias = list[str] | Display | Grid  # a list is a paragraph


def paragraph(text: str) -> list[str]:
    """Our own text, in which dollars enclose formulas. It is never for a user's."""
    parts = re.split(r"(?<!\\)\$", text)  # an escaped dollar is part of a name
    return [Math(part) if i % 2 else part for i, part in enumerate(parts)]


def table(
    header: Sequence[str], rows: Iterable[Sequence[str]], total: int, max_rows: int
) -> list[Block]:
    """The first of ``total`` rows, with a note if any are left out. Those are never made."""
    shown = list(islice(rows, min(total, whole(max_rows, "max_rows", 1))))
    blocks: list[Block] = [Grid([header, *shown])]
    if len(shown) < total:
        blocks.append([f"The table leaves out {count(total - len(shown), 'more row')}."])
    return blocks


def shortened(blocks: Iterable[Block], max_rows: int) -> list[Block]:
    """With each table cut as ``table`` cuts it."""
    kept: list[Block] = []
    for block in blocks:
        if isinstance(block, Grid):
            header, *body = block.rows
            kept += table(header, body, len(body), max_rows)
        else:
            kept.append(block)
    return kept


def as_latex(blocks: Sequence[Block]) -> str:
    """A displayed formula stays within the paragraph around it."""
    text = "\n\n".join(map(_block, blocks))
    return text.replace("\n\n\\[", "\n\\[").replace("\\]\n\n", "\\]\n") + "\n"


def _block(block: Block) -> str:
    if isinstance(block, Display):
        return f"\\[ {block.formula} \\]"
    if not isinstance(block, Grid):
        return "".join(map(_inline, block))
    header, *body = block.rows
    pages = [body[i : i + _PAGE] for i in range(0, len(body), _PAGE)] or [[]]
    return "\n\n".join(_tabular(header, page) for page in pages)


def _tabular(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    first, *body = (" & ".join(map(_inline, row)) + r" \\" for row in (header, *rows))
    begin = r"\begin{tabular}{" + "l" * len(header) + "}"
    opening = [r"\begin{center}\renewcommand{\arraystretch}{1.4}", begin]
    return "\n".join([*opening, first + r" \hline", *body, r"\end{tabular}", r"\end{center}"])


def _inline(item: str) -> str:
    return f"${item}$" if isinstance(item, Math) else escape(item)
