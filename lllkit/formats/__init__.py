"""Other people's files."""

from lllkit.formats.cnf_writer import write_cnf
from lllkit.formats.reading import read, read_graph, read_graphs, read_hypergraph

__all__ = ["read", "read_graph", "read_graphs", "read_hypergraph", "write_cnf"]
