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
    r"""A formula as ``build.cnf`` makes it, or the colouring problem of a graph or hypergraph.

    Parameters
    ----------
    path : str, path or open file
        The file, or ``"-"`` for standard input.
    format : str, optional
        ``"cnf"``, ``"dimacs-graph"``, ``"hmetis"``, ``"pace"``, ``"hif"`` or ``"edges"``. By
        default it is told from the content and the file's name.
    colors : int or iterable, optional
        Their number or their names; a formula takes none. A hypergraph gets 2 by default. A
        graph of greatest degree Δ gets ⌈e·(2Δ − 1)⌉, with which the lemma applies.
    encoding : str, optional
        The text's encoding. By default it is Unicode, or failing that cp1252.
    header : bool, optional
        Whether a list of edges has a header. By default its first row decides.
    lenient : bool, default False
        Go by the content, with a warning, where the counts in a header are wrong.
    max_bytes : int, optional
        The most bytes to unpack; by default 2 GiB. Past it, ``TooLarge`` is raised.
    max_size : int, optional
        The most variables, events and uses of a variable by an event, all together. Past it,
        ``TooLarge`` is raised.

    Returns
    -------
    Instance
        An event for each clause or edge.

    Raises
    ------
    InputError
        If the file cannot be read as such. The message names the file, and the line at fault.

    Examples
    --------
    >>> import lllkit as lll
    >>> import io
    >>> lll.read(io.StringIO("p cnf 3 2\n1 -2 0\n2 3 0\n"))
    <Instance: 3 variables, 2 events>

    References
    ----------
    The manual, "Files and the command line" (docs/files.md).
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
        keys = pairs.min(axis=1).astype(np.int64) << 32 | pairs.max(axis=1)
        first = np.unique(keys, return_index=True)[1]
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
    r"""The vertices and the listed edges of a file, for any builder that takes a hypergraph.

    Parameters
    ----------
    path : str, path or open file
        The file, or ``"-"`` for standard input.
    format : str, optional
        ``"dimacs-graph"``, ``"hmetis"``, ``"pace"``, ``"hif"`` or ``"edges"``. By default it is
        told from the content and the file's name.
    encoding : str, optional
        The text's encoding. By default it is Unicode, or failing that cp1252.
    header : bool, optional
        Whether a list of edges has a header. By default its first row decides.
    lenient : bool, default False
        Go by the content, with a warning, where the counts in a header are wrong.
    max_bytes : int, optional
        The most bytes to unpack; by default 2 GiB. Past it, ``TooLarge`` is raised.
    max_size : int, optional
        The most variables, events and uses of a variable by an event, all together. Past it,
        ``TooLarge`` is raised.

    Returns
    -------
    build.Hypergraph
        It keeps the vertices that lie in no edge.

    Raises
    ------
    InputError
        If the file cannot be read as such. The message names the file, and the line at fault.

    Examples
    --------
    >>> import lllkit as lll
    >>> import io
    >>> lll.read_hypergraph(io.StringIO("p hs 4 2\n1 2 3\n3 4\n")).edges
    {0: (1, 2, 3), 1: (3, 4)}

    References
    ----------
    The manual, "Files and the command line" (docs/files.md).
    """
    with naming_memory_errors(path):
        text, format = _opened(path, format, encoding, lenient, max_bytes)
        if format == "cnf":
            raise text.error("it is a formula, not a graph or a hypergraph; use lll.read")
        return _structure(text, format, header, max_size)[0]


def read_graph(path: File, format: str | None = None, **options: Any) -> "nx.Graph[Any]":
    r"""A file of pairs as a NetworkX graph.

    Parameters
    ----------
    path : str, path or open file
        The file, or ``"-"`` for standard input.
    format : str, optional
        ``"dimacs-graph"``, ``"hmetis"``, ``"pace"``, ``"hif"`` or ``"edges"``. By default it is
        told from the content and the file's name.
    **options : dict
        The options of ``read_hypergraph``. Here ``max_size`` is 20,000,000 by default.

    Returns
    -------
    networkx.Graph
        An edge with one vertex is a loop.

    Raises
    ------
    InputError
        If the file cannot be read as such. The message names the file, and the line at fault.

    Examples
    --------
    >>> import lllkit as lll
    >>> import io
    >>> list(lll.read_graph(io.StringIO("source,target\nann,bob\nbob,eve\n")).edges)
    [('ann', 'bob'), ('bob', 'eve')]

    References
    ----------
    The manual, "Files and the command line" (docs/files.md).
    """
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
