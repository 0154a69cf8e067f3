"""Files as instances, graphs and hypergraphs."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from lllkit.build.colorings import Colors, Tuples, hypergraph_coloring
from lllkit.build.hypergraph import Hypergraph, arrays_of, hypergraph_with
from lllkit.formats.detection import detect
from lllkit.formats.dimacs import read_cnf
from lllkit.formats.edge_lists import read_edge_list
from lllkit.formats.hif import read_hif
from lllkit.formats.numbered import read_dimacs_graph, read_hmetis, read_pace
from lllkit.formats.text import Text
from lllkit.model.instance import Instance
from lllkit.model.size import MAX_SIZE
from lllkit.support.arguments import choice, whole
from lllkit.support.arrays import Array
from lllkit.support.errors import InputError
from lllkit.support.files import MAX_BYTES, File, fetch, name_of, naming_memory_errors
from lllkit.support.wording import brief

if TYPE_CHECKING:
    import networkx as nx

_HYPERGRAPHS = {
    "dimacs-graph": read_dimacs_graph,
    "hmetis": read_hmetis,
    "pace": read_pace,
    "hif": read_hif,
}
FORMATS = ("cnf", *_HYPERGRAPHS, "edges")


def read(
    path: File,
    format: str | None = None,
    colors: Colors | None = None,
    *,
    encoding: str | None = None,
    header: bool | None = None,
    lenient: bool = False,
    max_bytes: int = MAX_BYTES,
    max_size: int = MAX_SIZE,
) -> Instance:
    """A formula as ``build.cnf`` makes it, or the colouring problem of a graph or hypergraph.

    ``path`` may be an open file, or ``"-"`` for standard input. A hypergraph gets 2 ``colors`` by
    default. A graph of greatest degree Δ gets ⌈e·(2Δ − 1)⌉, with which the lemma applies.
    ``header`` says whether a list of edges has one. ``lenient`` goes by the content where the
    counts in a header are wrong.

    >>> import io
    >>> read(io.StringIO("p cnf 3 2\\n1 -2 0\\n2 3 0\\n"))
    <Instance: 3 variables, 2 events>
    """
    with naming_memory_errors(path):
        text, format = _opened(path, format, encoding, lenient, max_bytes)
        return _instance(text, format, colors, header, max_size)


def _instance(
    text: Text, format: str, colors: Colors | None, header: bool | None, max_size: int
) -> Instance:
    if format == "cnf":
        if colors is not None:
            raise text.error("it is a formula, so it takes no colors")
        return read_cnf(text, max_size)
    hypergraph, pairs = _structure(text, format, header, max_size)
    if pairs is not None:
        first = np.unique(
            pairs.min(axis=1).astype(np.int64) << 32 | pairs.max(axis=1), return_index=True
        )[1]
        pairs = pairs[np.sort(first)]
        vertices, start = hypergraph.vertices, np.arange(len(pairs) + 1) * 2
        hypergraph = hypergraph_with(vertices, Tuples(vertices, pairs), start, pairs.ravel())
        degree = int(np.unique(pairs, return_counts=True)[1].max(initial=1))
        colors = math.ceil(math.e * (2 * degree - 1)) if colors is None else colors
    return hypergraph_coloring(hypergraph, 2 if colors is None else colors, max_size=max_size)


def read_hypergraph(
    path: File,
    format: str | None = None,
    *,
    encoding: str | None = None,
    header: bool | None = None,
    lenient: bool = False,
    max_bytes: int = MAX_BYTES,
    max_size: int = MAX_SIZE,
) -> Hypergraph:
    """The vertices and the listed edges of a file, for any builder that takes a hypergraph."""
    with naming_memory_errors(path):
        text, format = _opened(path, format, encoding, lenient, max_bytes)
        if format == "cnf":
            raise text.error("it is a formula, not a graph or a hypergraph; use lll.read")
        return _structure(text, format, header, max_size)[0]


def read_graph(path: File, format: str | None = None, **options: Any) -> "nx.Graph[Any]":
    """A file of pairs as a NetworkX graph. It takes the options of ``read_hypergraph``."""
    import networkx as nx

    hypergraph = read_hypergraph(path, format, **{"max_size": 20_000_000, **options})
    with naming_memory_errors(path):
        graph: nx.Graph[Any] = nx.empty_graph(hypergraph.vertices)
        for name, edge in hypergraph.edges.items():
            if len(edge) not in (1, 2):
                cause = f"edge {brief(name)} is {brief(edge)}, not a pair; use lll.read_hypergraph"
                raise InputError(f"{name_of(path)}: {cause}")
            graph.add_edge(edge[0], edge[-1])
    return graph


def _opened(
    path: File, format: str | None, encoding: str | None, lenient: bool, max_bytes: int
) -> tuple[Text, str]:
    if format is not None:
        choice(format, FORMATS, "format")
    text = Text(name_of(path), fetch(path, whole(max_bytes, "max_bytes")), encoding, bool(lenient))
    return text, format or detect(text)


def _structure(
    text: Text, format: str, header: bool | None, max_size: int
) -> tuple[Hypergraph, Array | None]:
    """The hypergraph and, if the file is a graph, the two ends of each edge."""
    if format == "edges":
        hypergraph = read_edge_list(text, header)
    else:
        hypergraph = _HYPERGRAPHS[format](text, max_size)
    _, start, members = arrays_of(hypergraph)
    if format == "dimacs-graph" or (format == "edges" and (np.diff(start) <= 2).all()):
        return hypergraph, np.column_stack([members[start[:-1]], members[start[1:] - 1]])
    return hypergraph, None
