"""GraphML. Directions, ports and data play no part.

NetworkX's reader drops nested graphs in silence, and expands entities. So this one listens to the
XML parser itself, which also gives the line of each fault.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from lllkit.build.hypergraph import Hypergraph
from lllkit.formats.labels import labelled
from lllkit.formats.text import Text
from lllkit.support.wording import brief

GRAPHML = re.compile(rb"(?m)(?:^[ \t]*+|>\s*+)<([\w.-]++:)?graphml[\s>]")
_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_SEPARATOR = "\x01"  # between a namespace and a tag; XML allows it in neither


@dataclass
class _Graph:
    positions: dict[str, int] = field(default_factory=dict)  # of each node's id
    edges: list[tuple[int, list[str]]] = field(default_factory=list)  # a line, and some ids


def read_graphml(text: Text, max_size: int) -> Iterator[Hypergraph]:
    for graph in _Listener(text).parse():
        for line, ends in graph.edges:
            for end in ends:
                if end not in graph.positions:
                    text.wrong_header(f"the node {brief(end)} is never declared", line)
                    graph.positions[end] = len(graph.positions)
        edges = [[graph.positions[end] for end in ends] for _, ends in graph.edges]
        yield labelled(text, list(graph.positions), edges, max_size)


class _Listener:
    """Collects the outermost graphs. One that is nested in a node belongs to that node's graph."""

    def __init__(self, text: Text) -> None:
        self._text = text
        # With the root's own, these are GraphML's. An element of any other is somebody's extension.
        self._namespaces = {"", _NAMESPACE}
        self._graphs: list[_Graph] = []
        self._open: list[str | None] = []  # the elements that we are in; None if they are ignored
        # The text is UTF-8 by now, whatever it declares.
        self._parser = expat.ParserCreate("utf-8", namespace_separator=_SEPARATOR)
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = lambda _: self._open.pop()
        self._parser.EntityDeclHandler = self._refuse_entity

    def parse(self) -> list[_Graph]:
        # Nothing may stand before XML's declaration, so blank lines there move behind it.
        data = re.sub(rb"\A(\s++)(<\?xml[^>]*+>)", rb"\2\1", self._text.data)
        try:
            self._parser.Parse(data, True)
        except expat.ExpatError as error:
            cause = f"it is not valid XML: {expat.ErrorString(error.code)}"
            raise self._text.error(cause, error.lineno) from None
        return self._graphs

    def _error(self, message: str) -> Exception:
        return self._text.error(message, self._parser.CurrentLineNumber)

    def _refuse_entity(self, name: str, *_: object) -> None:
        raise self._error(f"the file declares the XML entity {brief(name)}; entities are refused")

    def _start(self, qualified: str, attributes: dict[str, str]) -> None:
        namespace, _, tag = qualified.rpartition(_SEPARATOR)
        if not self._open:
            if tag != "graphml":
                raise self._error(f"the file is XML but not GraphML: its root is {brief(tag)}")
            self._namespaces.add(namespace.strip())
            self._open.append(tag)
            return
        parent = self._open[-1]
        if parent is None or namespace.strip() not in self._namespaces or tag in ("data", "key"):
            self._open.append(None)
            return
        self._open.append(tag)
        if tag == "locator":
            raise self._error("a part of the graph is in another file")
        if tag == "graph" and parent == "graphml":
            self._graphs.append(_Graph())
        elif tag in ("node", "edge", "hyperedge", "endpoint"):
            if parent != ("hyperedge" if tag == "endpoint" else "graph") or not self._graphs:
                raise self._error(f"<{tag}> cannot stand in <{parent}>")
            try:
                self._add(self._graphs[-1], tag, attributes)
            except KeyError as missing:
                raise self._error(f"this <{tag}> has no {missing}") from None

    def _add(self, graph: _Graph, tag: str, attributes: dict[str, str]) -> None:
        line = self._parser.CurrentLineNumber
        if tag == "node":
            graph.positions.setdefault(attributes["id"], len(graph.positions))
        elif tag == "edge":
            graph.edges.append((line, [attributes["source"], attributes["target"]]))
        elif tag == "hyperedge":
            graph.edges.append((line, []))
        else:
            graph.edges[-1][1].append(attributes["node"])
