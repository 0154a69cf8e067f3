"""Dixon's p-adic lifting: a large linear system, solved exactly in many short steps.

flint has the same method, but as one call, during which Python cannot answer Ctrl-C.
The matrix is inverted once modulo a prime p. Each product with that inverse then gives one more
digit of the solution in base p, and enough digits determine its fractions.

Dixon, Exact solution of linear equations using p-adic expansions, Numer. Math. 40 (1982).
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import TypeAlias

import numpy as np
from flint import fmpq, fmpz, fmpz_poly, nmod_mat

from lllkit.support.arrays import Array

Rows: TypeAlias = Sequence[dict[int, int]]  # the non-zero entries of a matrix, by column

# BLAS is deaf to Ctrl-C too, so one call eliminates only so many columns from so many rows.
_PANEL, _STRIP = 128, 2048


def solve(rows: Rows, right: Sequence[int], tick: Callable[[], None]) -> list[fmpq]:
    """The x with rows·x = right. No leading minor may be 0, and none of I − P is if P can be left.

    ``tick`` is called now and then, for a progress bar.
    """
    prime, inverse = _invert(rows, tick)
    digits = _digits(rows, right, prime, inverse)
    residues = [fmpz(0)] * len(rows)
    modulus, known = fmpz(1), 0  # modulus = prime ** known
    while True:
        more = 8 + known // 4
        table = np.empty((more, len(rows)), np.int32)
        for i, digit in enumerate(islice(digits, more)):
            table[i] = digit
            tick()
        for i, column in enumerate(table.T):
            residues[i] += modulus * fmpz_poly(column.tolist())(prime)
        modulus, known = modulus * fmpz(prime) ** more, known + more
        if (found := _fractions(residues, modulus)) is None:
            continue
        # Too few digits can suggest wrong fractions, so only the equations themselves say yes.
        tops, bottom = found
        sides = (sum(a * tops[j] for j, a in row.items()) for row in rows)
        if all(side == bottom * b for side, b in zip(sides, right, strict=True)):
            return [fmpq(top, bottom) for top in tops]


def _invert(rows: Rows, tick: Callable[[], None]) -> tuple[int, Array]:
    """A prime, and the inverse modulo it. A sum of n products of residues is exact in a float."""
    for prime in range(math.isqrt(2**53 // (len(rows) + 1)), 1, -1):
        if fmpz(prime).is_prime():
            try:
                return prime, _gauss_jordan(rows, prime, tick)
            except ZeroDivisionError:  # the prime happens to divide a leading minor
                continue
    raise ZeroDivisionError("the equations have no single solution")


def _gauss_jordan(rows: Rows, prime: int, tick: Callable[[], None]) -> Array:
    def reduced(part: Array) -> Array:
        return (part.astype(np.int64) % prime).astype(float)

    matrix = np.zeros((len(rows), len(rows)))
    for i, row in enumerate(rows):
        matrix[i, list(row)] = [a % prime for a in row.values()]
    panels = [slice(i, i + _PANEL) for i in range(0, len(rows), _PANEL)]
    for k in panels:
        corner = nmod_mat(matrix[k, k].astype(np.int64).tolist(), prime).inv()
        pivot = np.array(list(map(int, corner.entries())), float).reshape(corner.nrows(), -1)
        # In place: the columns that are eliminated make room for those of the inverse.
        column = reduced(matrix[:, k])
        matrix[:, k] = 0
        matrix[k, k] = np.eye(len(pivot))
        lead = reduced(pivot @ reduced(matrix[k]))
        for i in range(0, len(rows), _STRIP):
            matrix[i : i + _STRIP] -= column[i : i + _STRIP] @ lead
        matrix[k] = lead
        tick()
    for k in panels:
        matrix[k] = reduced(matrix[k])
    return matrix


def _digits(rows: Rows, right: Sequence[int], prime: int, inverse: Array) -> Iterator[Array]:
    """The digits of the solution in base ``prime``, lowest first."""
    times, left = _multiplier(rows, prime), np.array(right, object)
    while True:
        # Not `@`, whose threads wait long for each other on a busy machine.
        digit = np.vecdot(inverse, (left % prime).astype(float)).astype(np.int64) % prime
        yield digit
        left = (left - times(digit)) // prime


def _multiplier(rows: Rows, prime: int) -> Callable[[Array], Array]:
    """The product of the matrix with digits. Entries are cut into limbs, so that int64 holds it."""
    starts = np.cumsum([0, *map(len, rows)])[:-1]
    columns = np.array([j for row in rows for j in row])
    width = 62 - (prime * max(map(len, rows))).bit_length()
    limbs, rest = [], [a for row in rows for a in row.values()]
    while max(map(abs, rest)) >> width:
        limbs.append(np.array([a & ((1 << width) - 1) for a in rest], np.int64))
        rest = [a >> width for a in rest]
    highest = np.array(rest, np.int64)

    def times(digit: Array) -> Array:
        spread = digit[columns]
        total: Array = np.add.reduceat(highest * spread, starts).astype(object)
        for limb in reversed(limbs):
            total = (total << width) + np.add.reduceat(limb * spread, starts).astype(object)
        return total

    return times


def _fractions(residues: Sequence[fmpz], modulus: fmpz) -> tuple[list[fmpz], fmpz] | None:
    """Numerators and a common denominator, all below √(modulus/2), that have these residues."""
    limit, bottom = (modulus // 2).isqrt(), fmpz(1)
    for residue in residues:
        # Euclid's algorithm, stopped halfway. It has little to do once the denominator is known.
        a, b, s, t = modulus, residue * bottom % modulus, fmpz(0), fmpz(1)
        while b > limit:
            quotient, remainder = divmod(a, b)
            a, b, s, t = b, remainder, t, s - quotient * t
        if (bottom := bottom * abs(t)) > limit:
            return None
    return [(residue * bottom + limit) % modulus - limit for residue in residues], bottom
