"""Telling apart values that Python calls equal."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

_PLAIN = (int, bool, str, bytes, Fraction, type(None))  # equal values of one of these are the same


def spelling(value: Any, opaque: list[int] | None = None) -> Any:
    """What tells equal values apart, such as 0 and False, or 0.0 and -0.0.

    ``opaque`` collects the identities of the parts that it cannot see into.
    """
    kind: Any = type(value)
    if kind in _PLAIN:
        return kind
    if kind in (float, complex, Decimal):
        return kind, repr(value)
    if isinstance(value, np.generic):
        return value.dtype, value.tobytes()
    if kind is tuple:
        return tuple(spelling(item, opaque) for item in value)
    if kind is frozenset:
        return frozenset((item, spelling(item, opaque)) for item in value)
    if opaque is not None:
        opaque.append(id(value))
    return kind
