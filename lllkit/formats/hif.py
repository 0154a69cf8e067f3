"""Reading the Hypergraph Interchange Format. Weights, directions and attributes play no part."""

import json
import re
from typing import Any

from lllkit.build.hypergraph import Hypergraph
from lllkit.formats.text import Text
from lllkit.support.nesting import MAX_NESTING, too_deep
from lllkit.support.wording import brief

_SMALL = 1 << 20  # bytes
_INCIDENCES = re.compile(rb'"incidences"\s*+:\s*+\[\s*+(\]|\{\s*+")')
_ESCAPED_LETTER = re.compile(rb"\\u00[67]")


def _may_be_hif(data: bytes) -> bool:
    """Whether it is an object in which a list of incidences begins, perhaps spelled in escapes."""
    is_object = re.match(rb"\s*+\{", data)
    return bool(is_object and (_INCIDENCES.search(data) or _ESCAPED_LETTER.search(data)))


def read_hif(text: Text, max_size: int) -> Hypergraph:
    if too_deep(text.data):
        raise text.error(f"its JSON is nested over {MAX_NESTING} deep")
    # Parsing names a fault more exactly, but can take 25 times the size of the text.
    if len(text.data) > _SMALL and not _may_be_hif(text.data):
        raise text.error(
            'it is not HIF, which is a JSON object whose "incidences" list objects with an "edge" '
            'and a "node"'
        )
    try:
        document = json.loads(text.data.decode())
    except ValueError as error:
        cause, line = getattr(error, "msg", "a number is too long"), getattr(error, "lineno", None)
        raise text.error(f"it is not valid JSON: {cause}", line) from None
    if not isinstance(document, dict) or "incidences" not in document:
        raise text.error('it is JSON but not HIF, which is an object with "incidences"')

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
    hypergraph = Hypergraph(edges, dict.fromkeys(ids("nodes", "node")))
    text.check_labels([*hypergraph.vertices, *edges])
    return hypergraph
