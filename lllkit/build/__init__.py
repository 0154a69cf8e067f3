"""Ready-made spaces."""

from lllkit.build.clauses import cnf
from lllkit.build.colorings import (
    hypergraph_coloring,
    hypergraph_discrepancy,
    ramsey_coloring,
    van_der_waerden_coloring,
)
from lllkit.build.graphs import (
    frugal_coloring,
    graph_coloring,
    independent_transversal,
    list_coloring,
    sink_free_orientation,
)
from lllkit.build.hypergraph import Hypergraph
from lllkit.build.random_formulas import bounded_ksat, random_ksat

__all__ = [
    "Hypergraph",
    "bounded_ksat",
    "cnf",
    "frugal_coloring",
    "graph_coloring",
    "hypergraph_coloring",
    "hypergraph_discrepancy",
    "independent_transversal",
    "list_coloring",
    "ramsey_coloring",
    "random_ksat",
    "sink_free_orientation",
    "van_der_waerden_coloring",
]
