"""Many trials."""

from lllkit.experiments.estimates import Estimate
from lllkit.experiments.repeating import Trials, trials
from lllkit.experiments.sweeping import Sweep, sweep

__all__ = ["Estimate", "Sweep", "Trials", "sweep", "trials"]
