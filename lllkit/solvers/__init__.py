"""The resampling algorithms, and the runs that they leave."""

from lllkit.solvers.parallel import solve_parallel
from lllkit.solvers.replaying import replay, swap
from lllkit.solvers.run import Run
from lllkit.solvers.sequential import solve

__all__ = ["Run", "replay", "solve", "solve_parallel", "swap"]
