"""From the text that names a vertex to the vertex."""

import ast
import re
import warnings
from collections.abc import Hashable, Iterable, Sequence
from decimal import Decimal

from lllkit.build.hypergraph import Hypergraph, hypergraph_on
from lllkit.formats.text import Text

NUMBER = re.compile(r"[-+]?(\d++[.,]?\d*+|[.,]\d++)([eE][-+]?\d++)?", re.A)
TUPLE = re.compile(r"\((?=[^(),]*+[,(])(?:[^()\n]++|\([^()\n]*+\))++\)")  # nested at most once
_INTEGER = re.compile(r"(0|-?[1-9]\d{0,17})(\.0++)?", re.A)
_SCIENTIFIC = re.compile(r"-?\d(\.\d{1,30})?[eE]\+\d\d", re.A)  # as numpy.savetxt and R write


def integer(label: str) -> int | None:
    """The whole number that a label spells. With a leading zero, as in 007, it is a name."""
    if plain := _INTEGER.fullmatch(label):
        return int(plain[1])
    if _SCIENTIFIC.fullmatch(label) and (number := Decimal(label)) == int(number):
        return int(number)
    return None


def vertices_of(text: Text, labels: Iterable[str], tuples: bool = True) -> dict[str, Hashable]:
    """The vertex for each label: ints if all are integers, and otherwise tuples or text."""
    distinct = list(dict.fromkeys(labels))
    text.check_labels(sorted(distinct))
    numbers = list(map(integer, distinct))
    if None not in numbers:
        return dict(zip(distinct, numbers, strict=True))
    return {label: _tuple_or_text(label) if tuples else label for label in distinct}


def _tuple_or_text(label: str) -> Hashable:
    if not TUPLE.fullmatch(label):
        return label
    try:
        with warnings.catch_warnings(action="ignore"):  # about Python's syntax, which this is not
            value = ast.literal_eval(label)
        hash(value)
    except (ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
        return label
    return value if isinstance(value, tuple) else label


def labelled(
    text: Text, labels: Sequence[str], edges: Sequence[Sequence[int]], max_size: int
) -> Hypergraph:
    """A file's own list of vertices, and edges that give positions in it.

    Where two vertices have one label, the labels name nothing, and the vertices are 1, 2, ….
    """
    text.check_size(len(labels), len(edges), sum(map(len, edges)), max_size)
    vertices: Sequence[Hashable] = tuple(vertices_of(text, labels).values())
    if len(set(vertices)) < len(labels):
        text.warn("two vertices have one label, so all are numbered from 1 instead")
        vertices = range(1, len(labels) + 1)
    return hypergraph_on(vertices, edges)
