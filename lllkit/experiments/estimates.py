"""Estimates from trials. Each carries its interval, and says what it leaves out."""

import math
from typing import NamedTuple

CONFIDENCE = 0.95


class Estimate(NamedTuple):
    """A mean over ``n`` trials with its 95% interval; ``left_out`` trials hit the budget."""

    value: float
    low: float
    high: float
    n: int
    left_out: int = 0

    def __repr__(self) -> str:
        if not self.n:
            return f"no estimate: all {self.left_out:,} trials hit the budget"
        rest = f"; {self.left_out:,} more hit the budget and are left out" if self.left_out else ""
        value, low, high = (f"{x:,.0f}" if x >= 1000 else f"{x:.4g}" for x in self[:3])
        return f"about {value} (95%: {low} to {high}; {self.n:,} trials{rest})"


def mean(total: int, squares: int, n: int, left_out: int) -> Estimate:
    """Of counts, with Student's interval."""
    from scipy.special import stdtrit

    if n < 2:
        return Estimate(total if n else math.nan, 0.0, math.inf, n, left_out)
    if not total:  # no spread was seen, but a rare count cannot be ruled out
        return Estimate(0.0, 0.0, proportion(0, n).high, n, left_out)
    spread = math.sqrt((n * squares - total**2) / (n * n * (n - 1)))
    reach = float(stdtrit(n - 1, (1 + CONFIDENCE) / 2)) * spread
    return Estimate(total / n, max(0.0, total / n - reach), total / n + reach, n, left_out)


def proportion(hits: int, n: int) -> Estimate:
    """With the interval of Clopper and Pearson."""
    from scipy.special import betaincinv

    low = float(betaincinv(hits, n - hits + 1, (1 - CONFIDENCE) / 2)) if hits else 0.0
    high = float(betaincinv(hits + 1, n - hits, (1 + CONFIDENCE) / 2)) if hits < n else 1.0
    return Estimate(hits / n, low, high, n)
