"""A CNF formula as an instance: one elementary event for each clause."""

from collections.abc import Iterable
from itertools import chain
from numbers import Integral
from typing import Any

import numpy as np

from lllkit.model.arrays import MAX_SIZE, Array, check_size, starts
from lllkit.model.condition import NEVER
from lllkit.model.domain import Domain
from lllkit.model.errors import InputError
from lllkit.model.family import ELEMENTARY, Family
from lllkit.model.instance import Instance
from lllkit.model.jit import Kernel
from lllkit.model.names import ordered
from lllkit.model.rationals import brief, whole
from lllkit.model.space import Space

BOOLEAN = Domain((False, True))


def cnf(
    clauses: Iterable[Iterable[int]] | Array,
    n_variables: int | None = None,
    *,
    max_size: int = MAX_SIZE,
) -> Instance:
    """Event ``i`` says that clause ``i`` is false, on fair Boolean variables 1, …, n.

    ``clauses`` is a list of lists of DIMACS literals, a 2-D integer array or a PySAT ``CNF``.

    >>> formula = cnf([[1, 2, 3], [-3, 4, 5], [5, 6, 7]])
    >>> formula.probability(0), formula.neighbors(1), formula.neighbors(1, lopsided=True)
    (Fraction(1, 8), (0, 2), (0,))
    """
    if hasattr(clauses, "soft") or getattr(clauses, "atmosts", None):
        raise InputError("weighted clauses and cardinality constraints are not plain CNF")
    declared = getattr(clauses, "nv", 0)
    literals, start = _flatten(getattr(clauses, "clauses", clauses))
    if n_variables is None:
        extremes = (int(literals.max()), -int(literals.min())) if len(literals) else ()
        n_variables = max([declared, *extremes])
    return from_literals(literals, start, whole(n_variables, "n_variables"), max_size)


def from_literals(literals: Array, start: Array, n: int, max_size: int = MAX_SIZE) -> Instance:
    """The formula whose clause ``i`` is ``literals[start[i]:start[i + 1]]``."""
    m = len(start) - 1
    check_size(n, m, len(literals), max_size)
    var, code = np.empty(len(literals), np.int32), np.empty(len(literals), np.int32)
    packed, kind = np.zeros(m + 1, np.int64), np.full(m, ELEMENTARY, np.int32)
    pack = _pack.suited_to(2 * len(literals))
    wrong = pack(literals, start, np.full(n, -1, np.int32), packed, var, code, kind)
    if wrong >= 0:
        clause = int(np.searchsorted(start, wrong, side="right")) - 1
        cause = f"but there are only {n} variables" if literals[wrong] else "which is no literal"
        raise InputError(f"clause {clause} has literal {literals[wrong]}, {cause}")
    used = packed[-1]
    conditions = [NEVER] if kind.max(initial=ELEMENTARY) != ELEMENTARY else []
    space = Space.alike(range(1, n + 1), BOOLEAN)
    return Instance._of(range(m), Family(space, packed, var[:used], code[:used], kind, conditions))


def _flatten(clauses: Any) -> tuple[Array, Array]:
    if isinstance(clauses, np.ndarray) and clauses.ndim == 2 and clauses.dtype.kind == "i":
        m, width = clauses.shape
        return np.ascontiguousarray(clauses).ravel(), np.arange(m + 1, dtype=np.int64) * width
    if isinstance(clauses, str | bytes):
        raise InputError("cnf takes clauses, not text; lll.read reads a DIMACS file")
    rows = [
        row if type(row) in (list, tuple) else ordered(row, f"clause {i}")
        for i, row in enumerate(ordered(clauses, "clauses"))
    ]
    flat = list(chain.from_iterable(rows))
    start = starts(list(map(len, rows)))
    kinds = set(map(type, flat))
    if bool not in kinds and all(issubclass(kind, Integral) for kind in kinds):
        try:
            return np.array(flat, np.int64), start
        except OverflowError:
            pass
    clause, literal = next(
        (i, x)
        for i, row in enumerate(rows)
        for x in row
        if isinstance(x, bool) or not isinstance(x, Integral) or abs(int(x)) >= 2**63
    )
    raise InputError(f"clause {clause} has {brief(literal)}, where a literal such as -3 belongs")


@Kernel
def _pack(
    literals: Array, start: Array, seen: Array, packed: Array, var: Array, code: Array, kind: Array
) -> int:
    """Drop repeated literals and empty the tautologies; give the place of a bad literal, or -1."""
    end = 0
    for e in range(len(kind)):
        first = end
        for i in range(start[e], start[e + 1]):
            literal = int(literals[i])
            if literal == 0 or literal > len(seen) or literal < -len(seen):
                return i
            v = abs(literal) - 1
            slot = seen[v]
            if first <= slot < end and var[slot] == v:
                if code[slot] != (literal < 0):
                    kind[e] = 0  # the one condition of a formula: NEVER
            else:
                seen[v], var[end], code[end] = end, v, literal < 0
                end += 1
        if kind[e] != ELEMENTARY:
            end = first
        packed[e + 1] = end
    return -1
