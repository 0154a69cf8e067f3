"""Hypothesis strategies for lllkit's objects, for ``lll.falsify`` or for ``hypothesis.given``."""

from lllkit.proofs.graph_strategies import graphs, probabilities
from lllkit.proofs.instance_strategies import (
    certified_instances,
    cnf_instances,
    extremal_instances,
    instances,
    permutation_instances,
)
from lllkit.proofs.run_strategies import runs, sources, weights, witness_trees

__all__ = [
    "certified_instances",
    "cnf_instances",
    "extremal_instances",
    "graphs",
    "instances",
    "permutation_instances",
    "probabilities",
    "runs",
    "sources",
    "weights",
    "witness_trees",
]
