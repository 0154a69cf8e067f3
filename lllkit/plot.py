"""Matplotlib figures of runs, instances, witness trees and experiments.

Each function draws on the axes that you give as ``ax``, or else on a new figure, and returns the
axes. To keep a figure, call ``savefig`` on the ``figure`` attribute of those axes.
"""

from lllkit.display.plots.charts import resamplings, sweep, timeline, trials, violated_events
from lllkit.display.plots.diagrams import assignment, dependency_graph, random_table, witness_tree

__all__ = [
    "assignment",
    "dependency_graph",
    "random_table",
    "resamplings",
    "sweep",
    "timeline",
    "trials",
    "violated_events",
    "witness_tree",
]
