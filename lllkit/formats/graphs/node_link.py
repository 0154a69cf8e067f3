"""Node-link JSON, as NetworkX and D3 write it. Directions and attributes play no part."""

from collections.abc import Hashable
from typing import Any

from lllkit.build.hypergraph import Hypergraph, hypergraph_from
from lllkit.formats.documents import read_json
from lllkit.formats.text import Text
from lllkit.support.wording import brief

LINKS = b"links|edges"
_EXPECTED = 'it is not node-link JSON, an object that lists "nodes", and "links" or "edges"'


def read_node_link(text: Text, max_size: int) -> Hypergraph:
    document = read_json(text, LINKS, _EXPECTED)
    if not isinstance(document, dict) or ("links" in document) == ("edges" in document):
        raise text.error(_EXPECTED)
    section = "links" if "links" in document else "edges"
    nodes, links = document.get("nodes"), document[section]
    if not (isinstance(nodes, list) and isinstance(links, list)):
        raise text.error(_EXPECTED)
    text.check_size(len(nodes), len(links), 2 * len(links), max_size)

    vertices: dict[Hashable, None] = {}
    for i, node in enumerate(nodes):
        # With no id, links give a node's position.
        vertex = _vertex(text, node.get("id", i) if isinstance(node, dict) else node, f"nodes[{i}]")
        if vertex in vertices:
            raise text.error(f"nodes[{i}] repeats the id {brief(vertex)}")
        vertices[vertex] = None

    edges = []
    for i, link in enumerate(links):
        if not (isinstance(link, dict) and {"source", "target"} <= link.keys()):
            raise text.error(f'{section}[{i}] needs the keys "source" and "target"')
        edges.append([_vertex(text, link[end], f"{section}[{i}]") for end in ("source", "target")])

    ends = {end for edge in edges for end in edge}
    if ends.isdisjoint(vertices) and ends <= set(range(len(vertices))):  # positions, as in old D3
        by_position: dict[Hashable, Hashable] = dict(enumerate(vertices))
        edges = [[by_position[end] for end in edge] for edge in edges]
    for i, edge in enumerate(edges):
        for end in edge:
            if end not in vertices:
                text.wrong_header(
                    f'{section}[{i}] has {brief(end)}, which is no node\'s "id"', None
                )
                vertices[end] = None
    text.check_labels(vertices)
    return hypergraph_from(edges, vertices)


def _vertex(text: Text, value: Any, place: str) -> Hashable:
    """JSON writes a tuple as a list."""
    if isinstance(value, list):
        return tuple(_vertex(text, part, place) for part in value)
    if not isinstance(value, str | int | float) or value != value:
        raise text.error(f"{place} has {brief(value)} where the id of a node belongs")
    return value
