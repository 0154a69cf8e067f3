"""The formats by name, and the reader of each."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from lllkit.build.hypergraph import Hypergraph, arrays_of
from lllkit.formats.graphs.adjacency_lists import read_adjacency_list, read_multiline_adjacency_list
from lllkit.formats.graphs.gml import read_gml
from lllkit.formats.graphs.graph6 import read_graph6
from lllkit.formats.graphs.graphml import read_graphml
from lllkit.formats.graphs.konect import read_konect
from lllkit.formats.graphs.metis import read_metis
from lllkit.formats.graphs.node_link import read_node_link
from lllkit.formats.graphs.pajek import read_pajek
from lllkit.formats.hif import read_hif
from lllkit.formats.numbered import read_dimacs_graph, read_hmetis, read_pace
from lllkit.formats.tables.choosing import TABLES, read_any_table
from lllkit.formats.text import Text

_ONE_A_FILE: dict[str, Callable[[Text, int], Hypergraph]] = {
    "dimacs-graph": read_dimacs_graph,
    "hmetis": read_hmetis,
    "pace": read_pace,
    "hif": read_hif,
    "metis": read_metis,
    "gml": read_gml,
    "pajek": read_pajek,
    "node-link": read_node_link,
    "konect": read_konect,
    "adjlist": read_adjacency_list,
    "multiline-adjlist": read_multiline_adjacency_list,
}
_MANY_A_FILE: dict[str, Callable[[Text, int], Iterator[Hypergraph]]] = {
    "graph6": read_graph6,
    "sparse6": read_graph6,
    "graphml": read_graphml,
}
# These hold hypergraphs, even where each edge happens to be a pair.
_HYPERGRAPHS = ("hmetis", "pace", "hif", "incidences", "incidence-matrix")

FORMATS = ("cnf", *_ONE_A_FILE, *_MANY_A_FILE, *TABLES)


class Structure(NamedTuple):
    """A graph or a hypergraph, and the format that it was read in."""

    format: str
    hypergraph: Hypergraph

    @property
    def is_graph(self) -> bool:
        sizes = np.diff(arrays_of(self.hypergraph)[1])
        return self.format not in _HYPERGRAPHS and bool(((sizes >= 1) & (sizes <= 2)).all())


def structures(
    text: Text, format: str | None, header: bool | None, max_size: int
) -> Iterator[Structure]:
    """All that a file holds. With no format it is a table, whose cells decide its kind."""
    if format in _MANY_A_FILE:
        yield from (Structure(format, each) for each in _MANY_A_FILE[format](text, max_size))
    elif format in _ONE_A_FILE:
        yield Structure(format, _ONE_A_FILE[format](text, max_size))
    else:
        yield Structure(*read_any_table(text, format, header, max_size))
