"""Matplotlib figures. Each function draws on ``ax``, or on a new figure, and returns the axes."""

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
