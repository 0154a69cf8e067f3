"""Drawing the random table and the log."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from lllkit.display.picture import (
    FAINT,
    INK,
    PAPER,
    SOFT,
    Box,
    Line,
    Picture,
    Words,
    chip_width,
    color_of,
    label,
    text_width,
)
from lllkit.solvers.run import Run, record_of
from lllkit.support.arguments import ordered
from lllkit.witness.checking import TauCheck

Cell: TypeAlias = tuple[Any, int]  # a variable's name and a column

MOST_ROWS, MOST_COLUMNS = 14, 12
_ROW = 24


def draw_table(
    run: Run,
    t: int,
    checked: Collection[Cell] = (),
    variables: Iterable[Any] | None = None,
    most_columns: int = MOST_COLUMNS,
) -> Picture:
    """The cells read before step ``t``. One that a step threw away has that step's colour.

    Unless the steps were the paper's, a row has the values that its variable was given in turn.
    """
    record = record_of(run)
    names, log, history = run.instance.variables, run.log, record.history
    rows = (
        _rows(run, t, checked)
        if variables is None
        else list(map(names.index, ordered(variables, "variables")))
    )
    now = {v: history.column(v, t) for v in rows}
    first = max(0, max(now.values(), default=0) + 1 - most_columns)
    cells: dict[Cell, tuple[Any, str]] = {}
    for v in rows:
        for column in range(first, now[v] + 1):
            fill = color_of(log[history.by_variable.nth(v, column)]) if column < now[v] else PAPER
            cells[names[v], column] = (
                record.core.space.domain(v).decode(record.code(v, column)),
                fill,
            )
    picture = _grid([names[v] for v in rows], cells, checked)
    if len(rows) < len(names):
        note = f"{len(rows)} of {len(names):,} variables"
        picture.add(Words(0, (len(rows) + 0.1) * _ROW, note, SOFT, 11, "start"))
    return picture


def table_title(run: Run) -> str:
    return "the table" if record_of(run).tabular else "the values in turn"


def _rows(run: Run, t: int, checked: Collection[Cell]) -> list[int]:
    names, family = run.instance.variables, record_of(run).core.family
    if len(names) <= MOST_ROWS:
        return list(range(len(names)))
    steps = record_of(run).history.events[max(0, t - MOST_ROWS) : t + 1].tolist()
    wanted = [names.index(name) for name, _ in list(checked)[::-1][:200]]
    wanted += [v for e in reversed(steps) for v in family.vbl(e)[:MOST_ROWS]]
    return sorted(list(dict.fromkeys(wanted or range(MOST_ROWS)))[:MOST_ROWS])


def draw_check(check: TauCheck) -> Picture:
    """The cells that a τ-check read, each in the colour of the vertex that read it."""
    cells = {
        cell: (value, color_of(visit.label))
        for visit in check.visits[-MOST_COLUMNS * MOST_ROWS :]
        for cell, value in visit.cells.items()
    }
    names = list(dict.fromkeys(name for name, _ in cells))[-MOST_ROWS:]
    first = max((column for name, column in cells if name in names), default=0) + 1 - MOST_COLUMNS
    shown = {cell: cells[cell] for cell in cells if cell[0] in names and cell[1] >= first}
    return _grid(names, shown, () if check else check.visits[-1].cells)


def _grid(
    names: Sequence[Any], cells: Mapping[Cell, tuple[Any, str]], framed: Collection[Cell]
) -> Picture:
    texts = {
        cell: "FT"[value] if type(value) is bool else label(value, 8)
        for cell, (value, _) in cells.items()
    }
    columns = sorted({column for _, column in cells})
    width = round(
        max([26, *(text_width(text) + 10 for text in (*texts.values(), *map(str, columns)))])
    )
    x = {column: (i + 0.5) * width for i, column in enumerate(columns)}
    y = {name: i * _ROW for i, name in enumerate(names)}
    picture = Picture("the random table: a row for each variable")
    picture.add(*(Words(x[column], -_ROW + 2, str(column), SOFT, 10) for column in columns))
    picture.add(*(Words(-7, y[name], label(name), anchor="end") for name in names))
    for (name, column), (_, fill) in cells.items():
        picture.add(
            Box(x[column], y[name], width, _ROW, fill, FAINT),
            Words(x[column], y[name], texts[name, column]),
        )
    for name, column in (cell for cell in cells if cell in framed):
        picture.add(Box(x[column], y[name], width - 2, _ROW - 2, "none", INK, 2.2))
    return picture


def draw_log(
    run: Run, steps: range, marked: Collection[int] = (), depths: Mapping[int, int] | None = None
) -> Picture:
    """Steps side by side, with a bar between rounds."""
    picture = Picture("the log")
    x = 0.0
    rows = {"step": -24}
    if run.rounds is not None:
        rows["round"] = 25
    if depths:
        rows["depth"] = 40
    picture.add(*(Words(-4, y, text, SOFT, 10, "end") for text, y in rows.items()))
    for t in steps:
        name = run.log[t]
        j = None if run.rounds is None else record_of(run).round_of(t)
        if run.rounds is not None and t > steps.start and j != record_of(run).round_of(t - 1):
            picture.add(Line(x + 4, -30, x + 4, max(rows.values()) + 6, SOFT, 1))
            x += 8
        width = max(chip_width(name), text_width(str(t), 10)) + 6
        picture.chip(x + width / 2, 0, name, bold=t in marked)
        notes = {"step": t, "round": j, "depth": (depths or {}).get(t, "")}
        picture.add(
            *(Words(x + width / 2, y, str(notes[text]), SOFT, 10) for text, y in rows.items())
        )
        x += width
    if steps.stop < run.steps:
        picture.add(Words(x + 6, 0, f"… {run.steps - steps.stop:,} more", SOFT, 11, "start"))
    return picture


def window(run: Run, t: int, width: int = 700) -> range:
    """As many steps around ``t`` as fit."""
    sample = run.log[max(0, t - 10) : t + 10]
    most = max(3, width // (round(max(map(chip_width, sample), default=26)) + 8))
    first = max(0, min(t - most // 2, run.steps - most))
    return range(first, min(first + most, run.steps))
