"""Witness trees. Nothing here recurses, so a tree may be as deep as a log is long."""

from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from lllkit.support.arguments import ordered, require_hashable
from lllkit.support.displayable import Displayable
from lllkit.support.errors import InputError
from lllkit.support.terminal import printable_repr
from lllkit.support.wording import brief
from lllkit.witness import notation

if TYPE_CHECKING:
    import networkx as nx

_LONGEST_REPR = 200  # vertices


class WitnessTree(Displayable):
    """A finite rooted tree whose vertices are labelled with events.

    In a witness tree, the children of a vertex labelled A have labels in Γ⁺(A), which is the set of
    A and its neighbours. A tree does not know its instance, so the constructor cannot check that
    condition. A tree is immutable and hashable, and its children are unordered.

    Parameters
    ----------
    label : hashable
        The name of the event at the root.
    children : iterable of WitnessTree, optional
        The subtrees below the root.

    Attributes
    ----------
    label : hashable
        The name of the event at the root.
    children : tuple of WitnessTree
        The subtrees below the root, sorted by label.
    size : int
        The number of vertices.
    depth : int
        The greatest distance from the root. It is 0 for a tree with one vertex.
    levels : tuple of tuple
        The labels at each depth, root first. Each level is sorted, and lists a label once for each
        vertex that has the label.
    is_proper : bool
        Whether the children of each vertex have distinct labels.

    Examples
    --------
    >>> import lllkit as lll
    >>> below = [lll.WitnessTree("C", [lll.WitnessTree("A")]), lll.WitnessTree("B")]
    >>> tree = lll.WitnessTree("A", below)
    >>> print(tree)
    A[B, C[A]]
    >>> tree.size, tree.depth, tree.levels
    (4, 2, (('A',), ('B', 'C'), ('A',)))

    References
    ----------
    Moser and Tardos (2010), Section 2.
    """

    __slots__ = ("_children", "_label", "_summary")
    _label: Any
    _children: tuple["WitnessTree", ...]
    _summary: tuple[int, int, int] | None  # size, depth and hash, once somebody has asked

    def __init__(self, label: Hashable, children: Iterable["WitnessTree"] = ()) -> None:
        require_hashable(label, "a tree's label")
        self._hold(label, ordered(children, f"the children of {brief(label)}"))
        for child in self._children:
            if not isinstance(child, WitnessTree):
                raise InputError(f"a child of {brief(label)} is {brief(child)}, not a WitnessTree")

    def _hold(self, label: Hashable, children: tuple["WitnessTree", ...]) -> None:
        self._label, self._children = label, children
        self._summary = None

    @staticmethod
    def parse(text: str) -> "WitnessTree":
        """Read a tree from text, in the form that ``str(tree)`` writes.

        Parameters
        ----------
        text : str
            A label, then any children in square brackets. A label is a bare word or a Python
            literal.

        Returns
        -------
        WitnessTree
            The tree. The order of children in the text does not matter.

        Examples
        --------
        >>> import lllkit as lll
        >>> lll.WitnessTree.parse("A[C, B]") == lll.WitnessTree.parse("A[B, C]")
        True
        """
        return from_parents(*notation.parse(text))

    @property
    def label(self) -> Any:
        return self._label

    @property
    def children(self) -> tuple["WitnessTree", ...]:
        """The subtrees, sorted by label."""
        children = self._children
        if len(children) < 2:
            return children
        return tuple(sorted(children, key=lambda c: (_sort_key(c.label), c.size, c.depth)))

    @property
    def size(self) -> int:
        """The number of vertices."""
        return _summary(self)[0]

    @property
    def depth(self) -> int:
        """The greatest distance from the root. It is 0 for a tree with one vertex."""
        return _summary(self)[1]

    @property
    def levels(self) -> tuple[tuple[Any, ...], ...]:
        """The labels at each depth, root first. Each level is sorted and keeps repeats."""
        levels, level = [], [self]
        while level:
            levels.append(tuple(sorted((vertex.label for vertex in level), key=_sort_key)))
            level = [child for vertex in level for child in _unsorted_children(vertex)]
        return tuple(levels)

    @property
    def is_proper(self) -> bool:
        """Whether the children of each vertex have distinct labels."""
        labels, parents = flattened(self)
        return len(set(zip(parents, labels, strict=True))) == len(labels)

    def to_networkx(self) -> "nx.DiGraph[int]":
        """Convert the tree to a directed graph, with an arc from each vertex to each child.

        Returns
        -------
        networkx.DiGraph
            Its vertices are numbered 0, 1, … from the root down. Each vertex has the attributes
            ``label`` and ``depth``.

        Examples
        --------
        >>> import lllkit as lll
        >>> graph = lll.WitnessTree.parse("A[B[A]]").to_networkx()
        >>> list(graph.edges), graph.nodes[2]
        ([(0, 1), (1, 2)], {'label': 'A', 'depth': 2})
        """
        import networkx as nx

        graph: nx.DiGraph[int] = nx.DiGraph()
        for vertex, (label, parent) in enumerate(zip(*flattened(self), strict=True)):
            depth = graph.nodes[parent]["depth"] + 1 if vertex else 0
            graph.add_node(vertex, label=label, depth=depth)
            if vertex:
                graph.add_edge(parent, vertex)
        return graph

    def to_tikz(self) -> str:
        """Write the tree as a picture for LaTeX.

        Returns
        -------
        str
            A ``tikzpicture`` that needs only ``\\usepackage{tikz}``. Labels are set as text.

        Examples
        --------
        >>> import lllkit as lll
        >>> print(lll.WitnessTree.parse("A[B]").to_tikz())
        \\begin{tikzpicture}[every node/.style={draw, rounded corners}]
          \\node (v0) at (0.00, 0) {A};
          \\node (v1) at (0.00, -1) {B};
          \\draw (v0) -- (v1);
        \\end{tikzpicture}
        """
        return notation.tikz(*flattened(self))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, WitnessTree):
            return NotImplemented
        shapes: dict[Hashable, int] = {}
        return self is other or (
            _summary(self) == _summary(other) and _shape(self, shapes) == _shape(other, shapes)
        )

    def __hash__(self) -> int:
        return _summary(self)[2]

    def __reduce__(self) -> tuple[Any, ...]:
        return from_parents, flattened(self)

    def __str__(self) -> str:
        return notation.write(*flattened(self))

    @printable_repr
    def __repr__(self) -> str:
        if self.size > _LONGEST_REPR:
            return f"<WitnessTree: root {brief(self._label)}, size {self.size}, depth {self.depth}>"
        return f"WitnessTree.parse({str(self)!r})"


def flattened(tree: WitnessTree) -> tuple[list[Any], list[int]]:
    """The label and the parent of each vertex, level by level. The root's parent is -1."""
    vertices, parents = [tree], [-1]
    for position, vertex in enumerate(vertices):
        children = vertex.children
        vertices += children
        parents += [position] * len(children)
    return [vertex.label for vertex in vertices], parents


def _unsorted_children(tree: WitnessTree) -> tuple[WitnessTree, ...]:
    return tree._children  # noqa: SLF001


def _known_summary(tree: WitnessTree) -> tuple[int, int, int] | None:
    return tree._summary  # noqa: SLF001


def _summary(tree: WitnessTree) -> tuple[int, int, int]:
    """The size, the depth and the hash. Each vertex keeps its own."""
    stack = [tree]
    while (summary := _known_summary(tree)) is None:
        vertex, children = stack[-1], _unsorted_children(stack[-1])
        below = list(filter(None, map(_known_summary, children)))
        if len(below) < len(children):
            stack += [child for child in children if _known_summary(child) is None]
            continue
        sizes, depths, hashes = zip((0, -1, 0), *below, strict=True)
        digest = hash((vertex.label, *sorted(hashes)))
        vertex._summary = (sum(sizes) + 1, max(depths) + 1, digest)  # noqa: SLF001
        stack.pop()
    return summary


def _shape(tree: WitnessTree, shapes: dict[Hashable, int]) -> int:
    """A number that two trees share, under the same ``shapes``, just when they are equal."""
    vertices = [tree]
    for vertex in vertices:
        vertices += _unsorted_children(vertex)
    found: dict[int, int] = {}
    for vertex in reversed(vertices):
        key = (vertex.label, *sorted(found[id(child)] for child in _unsorted_children(vertex)))
        found[id(vertex)] = shapes.setdefault(key, len(shapes))
    return found[id(tree)]


def node(label: Hashable, children: tuple[WitnessTree, ...] = ()) -> WitnessTree:
    """The constructor without its checks."""
    tree = object.__new__(WitnessTree)
    tree._hold(label, children)
    return tree


def from_parents(labels: Sequence[Hashable], parents: Sequence[int]) -> WitnessTree:
    """A tree from a list of its vertices, in which each comes after its parent."""
    children: list[list[WitnessTree]] = [[] for _ in labels]
    for vertex in range(len(labels) - 1, 0, -1):
        children[parents[vertex]].append(node(labels[vertex], tuple(children[vertex])))
    return node(labels[0], tuple(children[0]))


def require_tree(tree: object) -> None:
    if not isinstance(tree, WitnessTree):
        raise InputError(f"expected an lll.WitnessTree; got {brief(tree)}")


def _sort_key(label: object) -> tuple[int, Any]:
    """One order on labels of any types: numbers, then strings, then tuples, then the rest."""
    if isinstance(label, int | float):
        return 0, label
    if isinstance(label, str):
        return 1, label
    if isinstance(label, tuple):
        return 2, tuple(map(_sort_key, label))
    return 3, repr(label)
