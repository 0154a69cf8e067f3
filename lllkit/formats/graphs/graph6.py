"""graph6 and sparse6, nauty's formats: a graph on 0, …, n − 1 in each line."""

import re
from collections.abc import Iterator
from itertools import islice

from lllkit.build.hypergraph import Hypergraph, hypergraph_from
from lllkit.formats.text import Text
from lllkit.support.wording import brief

# Each character holds six bits. The number of vertices takes one character, three or six.
_LINE = re.compile(r"(?:>>(?:graph|sparse)6<<)?(:?)([?-}]|~[?-}][?-~]{2}|~~[?-~]{6})([?-~]*+)")


def detect_graph6(text: Text) -> str | None:
    """Which of the two it is, if it says so, or if its first lines are all sound."""
    lines = _lines(text)
    _, first = next(lines, (0, ""))
    named = text.suffix in (".g6", ".s6", ".graph6", ".sparse6")
    declared = named or first.startswith((">>graph6<<", ">>sparse6<<"))
    if not declared and (_fault(first) or any(_fault(line) for _, line in islice(lines, 100))):
        return None
    return "sparse6" if first.startswith((":", ">>sparse6<<")) else "graph6"


def read_graph6(text: Text, max_size: int) -> Iterator[Hypergraph]:
    """Each line says for itself which of the two it is in."""
    import networkx as nx

    for offset, line in _lines(text):
        if fault := _fault(line):
            raise text.error(fault, text.line_at(offset))
        sparse, order, body = _LINE.findall(line)[0]
        n = _number(order)
        # NetworkX takes far more memory than the text does, so the limit comes first.
        if sparse:
            most = 6 * len(body) // (1 + max(1, (n - 1).bit_length()))
            m = max(most - n - 3, 0)  # the other entries move to a vertex, or are padding
        else:
            m = sum((ord(character) - 63).bit_count() for character in body)
        text.check_size(n, m, 2 * m, max_size)
        parse = nx.from_sparse6_bytes if sparse else nx.from_graph6_bytes
        edges = list(parse(f"{sparse}{order}{body}".encode()).edges())
        text.check_size(n, len(edges), 2 * len(edges), max_size)
        yield hypergraph_from(edges, range(n))


def _lines(text: Text) -> Iterator[tuple[int, str]]:
    return (pair for pair in text.lines() if pair[1][0] not in "#%")


def _number(characters: str) -> int:
    digits = characters[2:] if characters.startswith("~~") else characters.removeprefix("~")
    return sum((ord(digit) - 63) << 6 * place for place, digit in enumerate(reversed(digits)))


def _fault(line: str) -> str | None:
    if line.startswith(("&", ">>digraph6<<", ";")):
        return "it is digraph6 or incremental sparse6, which lllkit does not read"
    if not (parts := _LINE.fullmatch(line)):
        return f"expected graph6 or sparse6, in the characters from ? to ~; got {brief(line)}"
    n = _number(parts[2])
    needed = (n * (n - 1) // 2 + 5) // 6
    if not parts[1] and len(parts[3]) != needed:
        return f"graph6 needs {needed:,} characters for {n:,} vertices, but has {len(parts[3]):,}"
    return None
