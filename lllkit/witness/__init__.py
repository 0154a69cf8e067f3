"""Witness trees, the τ-check, their enumeration and the Galton-Watson process."""

from lllkit.witness.checking import TauCheck, tau_check, tree_weight
from lllkit.witness.construction import partial_trees, witness_tree
from lllkit.witness.counting import count_witness_trees, weigh_witness_trees
from lllkit.witness.enumeration import witness_trees
from lllkit.witness.forms import stable_set_sequence, witness_dag
from lllkit.witness.galton_watson import GaltonWatson
from lllkit.witness.minimal import shrink_tree
from lllkit.witness.tree import WitnessTree

__all__ = [
    "GaltonWatson",
    "TauCheck",
    "WitnessTree",
    "count_witness_trees",
    "partial_trees",
    "shrink_tree",
    "stable_set_sequence",
    "tau_check",
    "tree_weight",
    "weigh_witness_trees",
    "witness_dag",
    "witness_tree",
    "witness_trees",
]
