"""Estimates from trials. Each carries its interval, and says what it leaves out."""

import math
from typing import NamedTuple

from lllkit.support.terminal import printable_repr

CONFIDENCE = 0.95


class Estimate(NamedTuple):
    """A mean over trials, with its 95% confidence interval.

    A success rate has the interval of Clopper and Pearson. A mean of counts has Student's interval,
    widened to allow for counts that are rare or come in bursts. The coverage of the widened
    interval is measured and not proved. It is too low if long runs are so rare that the trials have
    seen fewer than about ten of them.

    Attributes
    ----------
    value : float
        The mean.
    low, high : float
        The ends of the confidence interval.
    n : int
        The number of trials over which the mean is taken.
    left_out : int
        The number of further trials, which are left out of the mean because they were still
        unsolved when their budget ran out.

    Examples
    --------
    Twenty successes in twenty trials still leave room for failures.

    >>> import lllkit as lll
    >>> rate = lll.trials(lll.build.cnf([[1]]), 20, seed=0).success_rate
    >>> rate.value, round(rate.low, 2), rate.n
    (1.0, 0.83, 20)

    References
    ----------
    Clopper and Pearson (1934), for the interval of a success rate.
    """

    value: float
    low: float
    high: float
    n: int
    left_out: int = 0

    @printable_repr
    def __repr__(self) -> str:
        if not self.n:
            return f"no estimate: all {self.left_out:,} trials hit the budget"
        rest = f"; {self.left_out:,} more hit the budget and are left out" if self.left_out else ""
        value, low, high = (f"{x:,.0f}" if x >= 1000 else f"{x:.4g}" for x in self[:3])
        return f"about {value} (95%: {low} to {high}; {self.n:,} trials{rest})"


def mean(total: int, squares: int, n: int, left_out: int) -> Estimate:
    """Of counts: Student's interval, widened for a count that the trials happened to miss.

    Student's alone is too short where counts are rare or skewed, since a sample that lacks the
    large ones has both a low mean and a low variance. So the upper end is at least the quantile of
    a gamma law with the mean and variance that the total would have after one more jump. For a
    Poisson count the jump is 1, and that is the exact limit.
    """
    from scipy.special import gammaincinv, stdtrit

    if n < 2:
        return Estimate(total if n else math.nan, 0.0, math.inf, n, left_out)
    level = (1 + CONFIDENCE) / 2
    t = float(stdtrit(n - 1, level))
    variance = (n * squares - total**2) / (n - 1)  # of the total
    # Variance beyond a Poisson count's shows that counts come in bursts; t allows for how little
    # a few trials say of their size. The factor is fitted to the laws in test_coverage.py.
    jump = 1 + 1.5 * t * max(0.0, variance / max(total, 1) - 1)
    scale = (variance + jump**2) / (total + jump)
    gamma = scale * float(gammaincinv((total + jump) / scale, level))
    high = max(total + t * math.sqrt(variance), gamma)
    # Downward a jump of 1 will do. It keeps the interval open when all trials agree.
    low = max(0.0, total - 1 - t * math.sqrt(variance + 1))
    return Estimate(total / n, low / n, high / n, n, left_out)


def proportion(hits: int, n: int) -> Estimate:
    """With the interval of Clopper and Pearson."""
    from scipy.special import betaincinv

    low = float(betaincinv(hits, n - hits + 1, (1 - CONFIDENCE) / 2)) if hits else 0.0
    high = float(betaincinv(hits + 1, n - hits, (1 + CONFIDENCE) / 2)) if hits < n else 1.0
    return Estimate(hits / n, low, high, n)
