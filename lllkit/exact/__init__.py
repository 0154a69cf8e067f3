"""The algorithm solved exactly, as a Markov chain, for small spaces."""

from lllkit.exact.exporting import to_latex
from lllkit.exact.extremes import extreme_resamplings, extreme_rule
from lllkit.exact.laws import (
    expected_resamplings,
    output_distribution,
    round_distribution,
    step_distribution,
    success_probability,
)
from lllkit.exact.occurrence import tree_probability

__all__ = [
    "expected_resamplings",
    "extreme_resamplings",
    "extreme_rule",
    "output_distribution",
    "round_distribution",
    "step_distribution",
    "success_probability",
    "to_latex",
    "tree_probability",
]
