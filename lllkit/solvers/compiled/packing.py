"""An instance and a source as the tuples of arrays that the kernels read."""

from collections.abc import Hashable, Sequence
from itertools import accumulate, chain
from operator import mul
from typing import NamedTuple

import numpy as np

from lllkit.model.events.condition import AllEqual, Condition, Table
from lllkit.model.events.linear import Linear
from lllkit.model.instance import Instance
from lllkit.model.source import Source
from lllkit.model.space import Space
from lllkit.support.arrays import Array, starts

# Every condition gives each slot a term for each code. These say what is done with the terms.
ALL_EQUAL, LINEAR, TABLE = range(3)


class Events(NamedTuple):
    """``start``, ``var``, ``code`` and ``kind`` are as in the ``Family``."""

    start: Array
    var: Array
    code: Array
    kind: Array
    width: int  # of every event, or 0 if widths differ
    # Of length 1 for 3-CNF, else 0. That is part of its type, so numba compiles the case apart.
    triples: tuple[int, ...]
    forms: Array  # a row for each condition: its form, its first row of terms, low and high
    term_start: Array
    terms: Array
    truth: Array  # all tables, one after another; ``low`` is where a table begins
    user_start: Array  # for each variable, its events; empty if all events are elementary
    users: Array


class Cells(NamedTuple):
    law: Array
    cut_start: Array
    cuts: Array
    rows: Array  # empty if each variable's row is its position
    given_start: Array  # empty if the source has no table
    given: Array
    seeded: bool
    fair: bool  # whether every cell is a fair coin, straight from the stream


def code_type(space: Space) -> type:
    """Bytes where they suffice, so that a large state stays in the processor's cache."""
    return np.int8 if all(domain.size <= 127 for domain in space.domains) else np.int32


def pack_events(instance: Instance) -> Events:
    if "events" not in instance._derived:
        instance._derived["events"] = _pack_events(instance)
    events: Events = instance._derived["events"]
    return events


def _pack_events(instance: Instance) -> Events:
    family = instance._family
    forms, truth = [], bytearray()
    rows: list[Sequence[int]] = []
    for condition in family.conditions:
        form, terms, low, high = _form(condition, truth)
        forms.append((form, len(rows), low, high))
        rows += terms
    nobody = np.zeros(0, np.int64), np.zeros(0, np.int32)
    return Events(
        family.start,
        family.var,
        family.code.astype(code_type(family.space), copy=False),
        family.kind,
        family.width,
        (0,) * (family.width == 3 and not family.conditions),
        np.array(forms, np.int64).reshape(-1, 4),
        starts(list(map(len, rows))),
        np.fromiter(chain.from_iterable(rows), np.int64),
        np.array(truth, np.uint8),
        *(nobody if family.elementary else instance._dependencies.occurrences),
    )


def _form(condition: Condition, truth: bytearray) -> tuple[int, Sequence[Sequence[int]], int, int]:
    if isinstance(condition, Linear):
        return LINEAR, condition.terms, condition.low, condition.high
    if isinstance(condition, AllEqual):
        ids: dict[Hashable, int] = {}
        keys = [[ids.setdefault(value, len(ids)) for value in d.values] for d in condition.domains]
        return ALL_EQUAL, keys, 0, 0
    assert isinstance(condition, Table)
    spans = list(accumulate((d.size for d in reversed(condition.domains)), mul, initial=1))[::-1]
    offset = len(truth)
    truth += condition.truth
    return TABLE, [range(0, spans[i], spans[i + 1]) for i in range(len(spans) - 1)], offset, 0


def pack_cells(source: Source) -> Cells:
    space, table = source._space, source._table
    coins = all(domain.shares == (1, 1) for domain in space.domains)
    given_start = np.zeros(0, np.int64)
    if table:
        lengths = np.zeros(len(space), np.int64)
        lengths[list(table)] = list(map(len, table.values()))
        given_start = starts(lengths)
    return Cells(
        space.law,
        starts([domain.size - 1 for domain in space.domains]),
        np.fromiter(chain.from_iterable(domain.cuts for domain in space.domains), np.int64),
        np.zeros(0, np.int32) if source._rows is None else source._rows,
        given_start,
        np.fromiter(chain.from_iterable(table[v] for v in sorted(table)), np.int32),
        source.seed is not None,
        source.seed is not None and not table and source._rows is None and coins,
    )
