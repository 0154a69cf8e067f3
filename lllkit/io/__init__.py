"""Reading and saving files."""

from lllkit.io.cnf_writer import write_cnf
from lllkit.io.reading import read, read_graph, read_hypergraph
from lllkit.io.saving import load, save

__all__ = ["load", "read", "read_graph", "read_hypergraph", "save", "write_cnf"]
