"""Reading the Hypergraph Interchange Format. Weights, directions and attributes play no part."""

import json
import re
from typing import Any

import numpy as np

from lllkit.build.hypergraph import Hypergraph
from lllkit.io.text import Text
from lllkit.model.rationals import brief

MAX_NESTING = 100

_STRING = re.compile(rb'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.S)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


def nesting(data: bytes) -> int:
    """How deep the brackets of a JSON text go."""
    brackets = np.frombuffer(_STRING.sub(b"", data).translate(None, _NOT_BRACKETS), np.uint8)
    return int(np.where(np.isin(brackets, list(b"[{")), 1, -1).cumsum().max(initial=0))


def read_hif(text: Text, max_size: int) -> Hypergraph:
    if nesting(text.data) > MAX_NESTING:
        raise text.error(f"its JSON is nested over {MAX_NESTING} deep")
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
