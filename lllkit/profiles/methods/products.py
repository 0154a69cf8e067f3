"""Comparing a product of powers with a number, as every criterion must."""

import math
from collections.abc import Iterable

from flint import arb

from lllkit.inequalities.formulas.reals import ONE, ZERO, Real, log1p, power

_TIE_BITS = 2**24  # the longest power that is formed exactly, to settle what balls could not


class Product:
    """Π (1 + x)^n over some pairs (x, n), where x > −1."""

    def __init__(self, pairs: Iterable[tuple[Real, Real]]) -> None:
        self._pairs = list(pairs)
        self.log = sum((n * log1p(x) for x, n in self._pairs), ZERO)

    def at_most(self, bound: Real, times: Real, exponent: Real = ONE) -> bool | None:
        """Whether times · product^exponent ≤ bound; ``None`` if that is too close to tell."""
        if times == 0:
            return True if bound >= 0 else None
        # In logarithms, since a product far too large has no useful ball.
        if bound > 0 and times > 0:
            excess = exponent * self.log - arb(bound / times).log()
            if excess < 0 or excess > 0:
                return bool(excess < 0)
        powers = (power(1 + x, n * exponent, _TIE_BITS) for x, n in self._pairs)
        value = times * math.prod(powers, start=ONE)
        if value <= bound:
            return True
        return False if value > bound else None
