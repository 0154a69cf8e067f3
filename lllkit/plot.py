"""Matplotlib figures. Each function draws on ``ax``, or on a new figure, and returns the axes."""

from lllkit.display.charts import resamplings, sweep, timeline, trials, violated_events
from lllkit.display.diagrams import dependency_graph, random_table, witness_tree

__all__ = [
    "dependency_graph",
    "random_table",
    "resamplings",
    "sweep",
    "timeline",
    "trials",
    "violated_events",
    "witness_tree",
]
