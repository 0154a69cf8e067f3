"""Ragged arrays: row ``i`` of ``flat`` is ``flat[start[i]:start[i + 1]]``."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lllkit.model.errors import TooLarge
from lllkit.model.rationals import show, whole

Array: TypeAlias = NDArray[Any]

MAX_SIZE = 300_000_000
_INDEXABLE = 2**31 - 2


def check_size(variables: int, events: int, slots: int, max_size: int = MAX_SIZE) -> None:
    """Refuse an instance before it is allocated. ``slots`` is the sum of all |vbl(A)|."""
    limit = min(whole(max_size, "max_size"), _INDEXABLE)
    if variables + events + slots > limit:
        advice = "raise max_size to allow it" if limit < _INDEXABLE else "no instance can be larger"
        raise TooLarge(
            f"{show(variables)} variables and {show(events)} events with {show(slots)} uses of a "
            f"variable pass the size limit of {limit:,} in all; {advice}"
        )


def starts(lengths: ArrayLike) -> Array:
    """The ``start`` of rows with these lengths."""
    lengths = np.asarray(lengths, np.int64)
    start = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=start[1:])
    return start


def owners(start: Array) -> Array:
    """The row of each flat entry."""
    return np.repeat(np.arange(len(start) - 1, dtype=np.int32), np.diff(start))


def take_rows(start: Array, rows: Array) -> tuple[Array, Array]:
    """These rows one after another: their own ``start``, and their flat positions."""
    lengths = start[rows + 1] - start[rows]
    packed = starts(lengths)
    return packed, np.repeat(start[rows] - packed[:-1], lengths) + np.arange(packed[-1])


def groups(keys: Array) -> list[tuple[int, Array]]:
    """Each distinct key with the positions that hold it, both ascending."""
    if not len(keys):
        return []
    order = np.argsort(keys, kind="stable")
    parts = np.split(order, np.flatnonzero(np.diff(keys[order])) + 1)
    return [(int(keys[part[0]]), part) for part in parts]
