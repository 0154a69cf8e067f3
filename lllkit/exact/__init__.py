"""Exact analysis of the algorithm on small instances.

On an instance with a few thousand assignments, the algorithm is a Markov chain that can be solved
exactly. The results are fractions. If the argument ``weights=`` gives the probabilities of some
variables' values as SymPy symbols, the results are formulas in those symbols.
"""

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
