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
    r"""A formula as ``build.cnf`` makes it, or the colouring problem of a graph or hypergraph.

    Parameters
    ----------
    path : str, path or open file
        The file, or ``"-"`` for standard input.
    format : str, optional
        One of the manual's names, such as ``"edges"``, ``"graph6"`` or ``"adjacency-matrix"``. By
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
    r"""The vertices and the listed edges of a file, for any builder that takes a hypergraph.

    Parameters
    ----------
    path : str, path or open file
        The file, or ``"-"`` for standard input.
    format : str, optional
        One of the manual's names, such as ``"edges"``, ``"graph6"`` or ``"adjacency-matrix"``. By
        default it is told from the content and the file's name.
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
    r"""A file of pairs as a NetworkX graph.

    Parameters
    ----------
    path : str, path or open file
        The file, or ``"-"`` for standard input.
    format : str, optional
        One of the manual's names, such as ``"edges"``, ``"graph6"`` or ``"adjacency-matrix"``. By
        default it is told from the content and the file's name.
    encoding : str, optional
        The text's encoding. By default it is Unicode, or failing that cp1252.
    header : bool, optional
        Whether a list of edges has a header. By default its first row decides.
    lenient : bool, default False
        Go by the content, with a warning, where the counts in a header are wrong.
    max_bytes : int, optional
        The most bytes to unpack; by default 2 GiB. Past it, ``TooLarge`` is raised.
    max_size : int, default 20,000,000
        The most vertices, edges and ends of edges in any one graph. Past it, ``TooLarge`` is
        raised.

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
    r"""The graphs of a file, one at a time. graph6, sparse6 and GraphML can hold many.

    Parameters
    ----------
    path : str, path or open file
        The file, or ``"-"`` for standard input. It is read at once, and may then be closed.
    format : str, optional
        One of the manual's names, such as ``"edges"``, ``"graph6"`` or ``"adjacency-matrix"``. By
        default it is told from the content and the file's name.
    encoding : str, optional
        The text's encoding. By default it is Unicode, or failing that cp1252.
    header : bool, optional
        Whether a list of edges has a header. By default its first row decides.
    lenient : bool, default False
        Go by the content, with a warning, where the counts in a header are wrong.
    max_bytes : int, optional
        The most bytes to unpack; by default 2 GiB. Past it, ``TooLarge`` is raised.
    max_size : int, default 20,000,000
        The most vertices, edges and ends of edges in any one graph. Past it, ``TooLarge`` is
        raised.

    Yields
    ------
    networkx.Graph
        Each as ``read_graph`` would give it, in the order of the file.

    Raises
    ------
    InputError
        When a graph is reached that cannot be read. The message names the file and the line.

    Examples
    --------
    >>> import lllkit as lll
    >>> import io
    >>> [G.number_of_edges() for G in lll.read_graphs(io.StringIO("CF\nCU\nC~\n"))]
    [3, 3, 6]

    References
    ----------
    The manual, "Files and the command line" (docs/files.md).
    """
    with naming_memory_errors(path):
        text, format = opened(path, format, encoding, lenient, max_bytes)
    refuse_formula(text, format)

    def graphs() -> "Iterator[nx.Graph[Any]]":
        with naming_memory_errors(path):
            for structure in structures(text, format, header, max_size):
                yield as_networkx(text, structure.hypergraph, max_size)

    return graphs()
