"""Reading the Hypergraph Interchange Format. Weights, directions and attributes play no part."""

from typing import Any

from lllkit.build.hypergraph import Hypergraph, hypergraph_from
from lllkit.formats.documents import read_json
from lllkit.formats.text import Text
from lllkit.support.wording import brief

INCIDENCES = b"incidences"


def read_hif(text: Text, max_size: int) -> Hypergraph:
    shape = 'a JSON object whose "incidences" list objects with an "edge" and a "node"'
    document = read_json(text, INCIDENCES, f"the file is not HIF, which is {shape}")
    if not isinstance(document, dict) or "incidences" not in document:
        raise text.error(
            'the file is JSON but not HIF, which is an object with "incidences", nor node-link '
            'data, which has "nodes" and "links"'
        )

    def ids(section: str, key: str) -> list[Any]:
        records = document.get(section, [])
        if not isinstance(records, list):
            raise text.error(f'"{section}" must be a list; got {brief(records)}')
        for i, record in enumerate(records):
            if not isinstance(record, dict) or key not in record:
                raise text.error(f'{section}[{i}] lacks the key "{key}"')
            value = record[key]
            if type(value) is float and value.is_integer():  # an integer, as JSON Schema has it
                record[key] = int(value)
            elif type(value) not in (int, str):
                raise text.error(
                    f'"{key}" of {section}[{i}] is {brief(value)}, not a string or integer'
                )
        return [record[key] for record in records]

    edges: dict[Any, list[Any]] = {name: [] for name in ids("edges", "edge")}
    for edge, node in zip(ids("incidences", "edge"), ids("incidences", "node"), strict=True):
        edges.setdefault(edge, []).append(node)
    hypergraph = hypergraph_from(edges, dict.fromkeys(ids("nodes", "node")))
    text.check_size(len(hypergraph.vertices), len(edges), 0, max_size)
    text.check_labels([*hypergraph.vertices, *edges])
    return hypergraph
