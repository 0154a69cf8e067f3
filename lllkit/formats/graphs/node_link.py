"""Node-link JSON, as NetworkX and D3 write it. Directions and attributes play no part."""

import re
from collections.abc import Hashable
from decimal import Decimal
from typing import Any

from lllkit.build.hypergraph import Hypergraph, hypergraph_from
from lllkit.formats.documents import read_json
from lllkit.formats.text import Text
from lllkit.support.wording import brief

LINKS = b"links|edges"
_EXPECTED = 'the file is not node-link JSON, an object that lists "nodes", and "links" or "edges"'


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

    meant = _meanings({end for edge in edges for end in edge}, list(vertices))
    edges = [[meant.get(end, end) for end in edge] for edge in edges]
    for i, edge in enumerate(edges):
        for end in edge:
            if end not in vertices:
                text.wrong_header(
                    f'{section}[{i}] has {brief(end)}, which is no node\'s "id"', None
                )
                vertices[end] = None
    text.check_labels(vertices)
    return hypergraph_from(edges, vertices)


def _meanings(ends: set[Hashable], ids: list[Hashable]) -> dict[Hashable, Hashable]:
    """The id that each end of a link stands for, if no end is itself an id.

    JSON's writers mix up 1 and "1", so that reading comes first. Old D3 gave positions.
    """
    if not ends.isdisjoint(ids):
        return {}
    by_number = {_as_number(name): name for name in ids}
    if len(by_number) == len(ids) and all(_as_number(end) in by_number for end in ends):
        return {end: by_number[_as_number(end)] for end in ends}
    by_position: dict[Hashable, Hashable] = dict(enumerate(ids))
    return by_position if ends <= by_position.keys() else {}


def _as_number(name: Hashable) -> Hashable:
    spelled = isinstance(name, str) and re.fullmatch(r"-?\d+(\.0+)?", name, re.A)
    return Decimal(spelled[0]) if spelled else name


def _vertex(text: Text, value: Any, place: str) -> Hashable:
    """JSON writes a tuple as a list."""
    if isinstance(value, list):
        return tuple(_vertex(text, part, place) for part in value)
    if not isinstance(value, str | int | float) or value != value:
        raise text.error(f"{place} has {brief(value)} where the id of a node belongs")
    return value
