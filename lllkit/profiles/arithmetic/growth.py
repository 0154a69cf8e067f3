"""Orders of growth: a bounded factor times square^(x²) · x^(tower·x) · base^x · x^degree.

Plain interval arithmetic knows nothing of x²/2^x for large x, since it is ∞/∞. Here the orders
cancel first, and only what is left becomes an interval.
"""

from dataclasses import dataclass, replace

from flint import arb, fmpq

from lllkit.profiles.arithmetic.reals import INF, ONE, ZERO, Real, exp, log, lower, power, upper
from lllkit.profiles.arithmetic.spans import DIVERGENT, NOT_NEGATIVE, Span, greatest, least, total

_UNIT = Span(ONE, ONE)
_MOST_BLOCKS = 400  # which reach to about 10¹¹


@dataclass(frozen=True)
class Growth:
    """A function of x ≥ 1 that lies in ``factor`` times its *order*, the product above."""

    factor: Span = _UNIT
    square: Real = ONE
    tower: Real = ZERO
    base: Real = ONE
    degree: Real = ZERO

    def __mul__(self, other: "Growth") -> "Growth":
        return Growth(
            self.factor * other.factor,
            self.square * other.square,
            self.tower + other.tower,
            self.base * other.base,
            self.degree + other.degree,
        )

    def power(self, n: Real) -> "Growth":
        square, base = power(self.square, n), power(self.base, n)
        return Growth(self.factor.power(n), square, self.tower * n, base, self.degree * n)

    def plus(self, other: "Growth", low: int, high: int | None) -> "Growth":
        """The sum on a range, in the order of the faster of the two."""
        relative = other * replace(self, factor=_UNIT).power(-ONE)
        if relative.trend() == 1:
            return other.plus(self, low, high)
        return replace(self, factor=self.factor + relative.span(low, high))

    def trend(self) -> int | None:
        """1 if the order tends to infinity, −1 if to zero, 0 if it is 1; ``None`` if unclear."""
        for rate in (self.square - 1, self.tower, self.base - 1, self.degree):
            if not rate == 0:  # noqa: SIM201 (for a ball, != is another question)
                return 1 if rate > 0 else -1 if rate < 0 else None
        return 0

    def span(self, low: int, high: int | None) -> Span:
        if self.trend() == 0:
            return self.factor
        slope = self._log_slope(low, high)
        if slope.high <= 0:
            order = Span.of(self._order(low), ZERO if high is None else self._order(high))
        elif slope.low >= 0:
            order = Span.of(self._order(low), INF if high is None else self._order(high))
        elif high is None and (hump := self._hump(low)):
            heights = [height.high for _, height in hump]
            order = Span.of(ZERO, *heights, self._order(low + sum(n for n, _ in hump)))
        else:
            x = _range(low, high)
            rates = (log(self.square), self.tower, log(self.base), self.degree)
            parts = (x * x, x * x.log(), x, x.log())
            order = total(Span.of(r) * part for r, part in zip(rates, parts, strict=True)).exp()
        return self.factor * order.meet(NOT_NEGATIVE)

    def sum_from(self, start: int) -> Span:
        """The sum over all whole x ≥ ``start``. The factor must not be negative."""
        hump = self._hump(start)
        blocks = total(Span.of(fmpq(length)) * height for length, height in hump)
        return self.factor * (blocks + self._sum_of_order(start + sum(n for n, _ in hump)))

    def _hump(self, start: int) -> list[tuple[int, Span]]:
        """An order such as x^20 · 0.999^x rises before it falls for good.

        These are the lengths and heights of blocks from ``start`` to where it is proved to fall.
        """
        blocks: list[tuple[int, Span]] = []
        only_a_power = self.square == 1 and self.tower == 0 and self.base == 1
        if only_a_power or self.trend() != -1:
            return []
        order = replace(self, factor=_UNIT)
        while not self._log_slope(start, None).high < 0:
            if len(blocks) == _MOST_BLOCKS:
                return []
            length = start // 16 + 1
            blocks.append((length, order.span(start, start + length - 1)))
            start += length
        return blocks

    def _sum_of_order(self, start: int) -> Span:
        plain = self.square == 1 and self.tower == 0
        if self.trend() in (0, 1) or (plain and self.base == 1 and self.degree >= -1):
            return DIVERGENT
        # Each term is between e^slope.low and e^slope.high times the one before.
        ratio, first = self._log_slope(start, None).exp(), self._order(start)
        low = first / (1 - ratio.low) if ratio.low < 1 else first
        high = upper(first / (1 - ratio.high)) if ratio.high < 1 else INF
        if plain and self.base <= 1 and self.degree < -1:
            powers = arb(-self.degree).zeta(start)  # Hurwitz's: the sum of x^degree from start on
            high = least([high, upper(power(self.base, fmpq(start)) * powers)])
            low = powers if self.base == 1 else low
        return Span(greatest([ZERO, lower(low)]), high)

    def _order(self, n: int) -> Real:
        x = fmpq(n)
        if self.square == 1 and self.tower == 0:
            return power(self.base, x) * power(x, self.degree)
        rest = x * log(self.base) + (self.tower * x + self.degree) * log(x)
        return exp(x * x * log(self.square) + rest)

    def _log_slope(self, low: int, high: int | None) -> Span:
        """The derivative of the logarithm of the order."""
        x = _range(low, high)
        tower = Span.of(self.tower)
        slow = Span.of(log(self.base)) + Span.of(self.degree) * x.inverse()
        if self.square == 1:
            return tower * (x.log() + _UNIT) + slow
        # Take x out, or the first two terms could be ∞ − ∞. (log x + 1)/x falls from x = 1 on.
        falling = Span.of(ZERO, (log(x.low) + 1) / x.low)
        return x * (Span.of(2 * log(self.square)) + tower * falling + slow * x.inverse())


def _range(low: int, high: int | None) -> Span:
    return Span(fmpq(low), INF if high is None else fmpq(high))
