"""Files as instances, graphs and hypergraphs."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from lllkit.build.colorings import Colors
from lllkit.build.hypergraph import Hypergraph
from lllkit.formats.catalog import structures
from lllkit.formats.problems import (
    as_networkx,
    only_structure,
    opened,
    read_problem,
    refuse_formula,
)
from lllkit.model.instance import Instance
from lllkit.model.size import MAX_SIZE
from lllkit.support.files import MAX_BYTES, File, naming_memory_errors

if TYPE_CHECKING:
    import networkx as nx

_MAX_GRAPH = 20_000_000  # a NetworkX graph takes far more memory than an instance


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
    r"""Read a formula, a graph or a hypergraph from a file, as an instance.

    A formula gives the instance that ``build.cnf`` makes. A graph or a hypergraph gives the problem
    of colouring its vertices so that no edge is monochromatic. For another problem on the same
    graph, pass the result of ``read_graph`` or ``read_hypergraph`` to a builder. Files may be
    compressed with gzip, bzip2 or xz.

    Parameters
    ----------
    path : str, path or open file
        The file, or ``"-"`` for standard input.
    format : str, optional
        By default the format is recognised from the file's content and name. A formula is
        ``"cnf"``. The formats for graphs are ``"dimacs-graph"``, ``"metis"``, ``"graph6"``,
        ``"sparse6"``, ``"graphml"``, ``"gml"``, ``"pajek"``, ``"node-link"``, ``"konect"``,
        ``"adjlist"``, ``"multiline-adjlist"``, ``"adjacency-matrix"`` and ``"matrix-market"``. The
        formats for hypergraphs are ``"hmetis"``, ``"pace"``, ``"hif"``, ``"incidences"`` and
        ``"incidence-matrix"``. A plain or CSV list with one edge in each row is ``"edges"``.
    colors : int or iterable, optional
        The number of colours, or a list of the colours. A formula takes no colours. By default a
        hypergraph gets 2 colours, and a graph of maximum degree Δ gets ⌈e·(2Δ − 1)⌉ colours, which
        are enough for the symmetric criterion.
    encoding : str, optional
        The encoding of the text. By default UTF-8, UTF-16 and UTF-32 are recognised, and any other
        text is read as cp1252.
    header : bool, optional
        Whether the first row of a list of edges is a header. By default lllkit guesses from the
        words in that row, such as ``source`` and ``target``.
    lenient : bool, default False
        If the counts in the file's header disagree with its content, trust the content and warn,
        instead of raising an error.
    max_bytes : int, optional
        The budget for the size of the file after decompression, by default 2 GiB. A larger file
        raises ``TooLarge``.
    max_size : int, optional
        The budget for the size of the instance: its variables, its events and the uses of a
        variable by an event, added together. A larger instance raises ``TooLarge``. By default
        ``TooLarge`` is also raised if the number of variables that the file declares exceeds the
        file's size in bytes by more than twenty million. The message then gives the ``max_size``
        that would allow the file.

    Returns
    -------
    Instance
        It has a bad event for each clause or edge.

    Raises
    ------
    InputError
        If the file is malformed, or its format is unclear. The message names the file and the line.

    Examples
    --------
    >>> import lllkit as lll
    >>> import io
    >>> lll.read(io.StringIO("p cnf 3 2\n1 -2 0\n2 3 0\n"))
    <Instance: 3 variables, 2 events>
    """
    return read_problem(path, format, colors, encoding, header, lenient, max_bytes, max_size)[1]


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
    r"""Read a file as a hypergraph, for any builder that takes one.

    Parameters
    ----------
    path : str, path or open file
        The file, or ``"-"`` for standard input.
    format : str, optional
        The name of the format, such as ``"edges"`` or ``"graph6"``; ``help(lll.read)`` lists them
        all. By default the format is recognised from the file's content and name.
    encoding : str, optional
        The encoding of the text. By default UTF-8, UTF-16 and UTF-32 are recognised, and any other
        text is read as cp1252.
    header : bool, optional
        Whether the first row of a list of edges is a header. By default lllkit guesses from the
        words in that row, such as ``source`` and ``target``.
    lenient : bool, default False
        If the counts in the file's header disagree with its content, trust the content and warn,
        instead of raising an error.
    max_bytes : int, optional
        The budget for the size of the file after decompression, by default 2 GiB. A larger file
        raises ``TooLarge``.
    max_size : int, optional
        The budget for the size of the instance: its variables, its events and the uses of a
        variable by an event, added together. A larger instance raises ``TooLarge``.

    Returns
    -------
    build.Hypergraph
        The edges are those that the file lists, repeats included. Vertices that lie in no edge are
        kept.

    Raises
    ------
    InputError
        If the file is malformed, or its format is unclear. The message names the file and the line.

    Examples
    --------
    >>> import lllkit as lll
    >>> import io
    >>> lll.read_hypergraph(io.StringIO("p hs 4 2\n1 2 3\n3 4\n")).edges
    {0: (1, 2, 3), 1: (3, 4)}
    """
    with naming_memory_errors(path):
        text, format = opened(path, format, encoding, lenient, max_bytes)
        refuse_formula(text, format)
        return only_structure(text, format, header, max_size).hypergraph


def read_graph(
    path: File,
    format: str | None = None,
    *,
    encoding: str | None = None,
    header: bool | None = None,
    lenient: bool = False,
    max_bytes: int = MAX_BYTES,
    max_size: int = _MAX_GRAPH,
) -> "nx.Graph[Any]":
    r"""Read a file as a NetworkX graph.

    Weights, directions and attributes in the file are ignored.

    Parameters
    ----------
    path : str, path or open file
        The file, or ``"-"`` for standard input.
    format : str, optional
        The name of the format, such as ``"edges"`` or ``"graph6"``; ``help(lll.read)`` lists them
        all. By default the format is recognised from the file's content and name.
    encoding : str, optional
        The encoding of the text. By default UTF-8, UTF-16 and UTF-32 are recognised, and any other
        text is read as cp1252.
    header : bool, optional
        Whether the first row of a list of edges is a header. By default lllkit guesses from the
        words in that row, such as ``source`` and ``target``.
    lenient : bool, default False
        If the counts in the file's header disagree with its content, trust the content and warn,
        instead of raising an error.
    max_bytes : int, optional
        The budget for the size of the file after decompression, by default 2 GiB. A larger file
        raises ``TooLarge``.
    max_size : int, default 20,000,000
        The budget for the size of one graph: its vertices, its edges and the ends of its edges,
        added together. A larger graph raises ``TooLarge``. So does a header that claims over two
        million vertices more than the file has bytes; the message gives the budget that allows it.

    Returns
    -------
    networkx.Graph
        An edge that has only one vertex becomes a loop.

    Raises
    ------
    InputError
        If the file is malformed, or its format is unclear. The message names the file and the line.

    Examples
    --------
    >>> import lllkit as lll
    >>> import io
    >>> list(lll.read_graph(io.StringIO("source,target\nann,bob\nbob,eve\n")).edges)
    [('ann', 'bob'), ('bob', 'eve')]
    """
    with naming_memory_errors(path):
        text, format = opened(path, format, encoding, lenient, max_bytes)
        refuse_formula(text, format)
        structure = only_structure(text, format, header, max_size)
        return as_networkx(text, structure.hypergraph, max_size)


def read_graphs(
    path: File,
    format: str | None = None,
    *,
    encoding: str | None = None,
    header: bool | None = None,
    lenient: bool = False,
    max_bytes: int = MAX_BYTES,
    max_size: int = _MAX_GRAPH,
) -> "Iterator[nx.Graph[Any]]":
    r"""Read the graphs of a file, one at a time.

    A file in graph6, sparse6 or GraphML can hold many graphs. Any other file yields one graph.

    Parameters
    ----------
    path : str, path or open file
        The file, or ``"-"`` for standard input. The call reads the whole file, so an open file may
        be closed before the graphs are used.
    format : str, optional
        The name of the format, such as ``"edges"`` or ``"graph6"``; ``help(lll.read)`` lists them
        all. By default the format is recognised from the file's content and name.
    encoding : str, optional
        The encoding of the text. By default UTF-8, UTF-16 and UTF-32 are recognised, and any other
        text is read as cp1252.
    header : bool, optional
        Whether the first row of a list of edges is a header. By default lllkit guesses from the
        words in that row, such as ``source`` and ``target``.
    lenient : bool, default False
        If the counts in the file's header disagree with its content, trust the content and warn,
        instead of raising an error.
    max_bytes : int, optional
        The budget for the size of the file after decompression, by default 2 GiB. A larger file
        raises ``TooLarge``.
    max_size : int, default 20,000,000
        The budget for the size of one graph: its vertices, its edges and the ends of its edges,
        added together. A larger graph raises ``TooLarge``. So does a header that claims over two
        million vertices more than the file has bytes; the message gives the budget that allows it.

    Yields
    ------
    networkx.Graph
        Each graph of the file in turn, as ``read_graph`` would give it.

    Raises
    ------
    InputError
        When the iteration reaches a malformed graph. The message names the file and the line.

    Examples
    --------
    >>> import lllkit as lll
    >>> import io
    >>> [G.number_of_edges() for G in lll.read_graphs(io.StringIO("CF\nCU\nC~\n"))]
    [3, 3, 6]
    """
    with naming_memory_errors(path):
        text, format = opened(path, format, encoding, lenient, max_bytes)
    refuse_formula(text, format)

    def graphs() -> "Iterator[nx.Graph[Any]]":
        with naming_memory_errors(path):
            for structure in structures(text, format, header, max_size):
                yield as_networkx(text, structure.hypergraph, max_size)

    return graphs()
