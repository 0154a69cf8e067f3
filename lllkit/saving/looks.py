"""How an instance is drawn, as part of a file. A look from a file must fit its variables."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import combinations
from typing import TYPE_CHECKING, Any

from lllkit.model.core import Core, Drawing, Look
from lllkit.model.space import Space
from lllkit.support.errors import InputError
from lllkit.support.views import distinct_names
from lllkit.support.wording import brief

if TYPE_CHECKING:
    from lllkit.saving.decoding import Decoder
    from lllkit.saving.encoding import Encoder


def saved_look(core: Core, encoder: "Encoder") -> dict[str, Any] | None:
    """Nothing, if the variables and the events alone tell how the instance is drawn."""
    drawing, data = core.look
    if drawing in (Drawing.VALUES, Drawing.FORMULA):
        return None
    fields: dict[str, Any] = {"drawing": drawing.value}
    if drawing in (Drawing.GRAPH, Drawing.PARTS):
        place = {vertex: i for i, vertex in enumerate(_vertices(drawing, core.space))}
        fields["edges"] = encoder.array([place[end] for edge in data for end in edge], "<i4")
    elif drawing in (Drawing.COMPLETE, Drawing.ORIENTATION):
        fields["vertices"] = _labels(data, encoder)
    elif drawing == Drawing.LATIN:
        fields |= {"cells": encoder.array(data[0], "<i4"), "symbols": _labels(data[1], encoder)}
    return fields


def _labels(labels: Iterable[Hashable], encoder: "Encoder") -> list[Any]:
    """These are only shown, so one that a file cannot hold is kept as the text that is shown."""
    saved = []
    for label in labels:
        try:
            saved.append(encoder.value(label))
        except InputError:
            saved.append(brief(label))
    return saved


def _vertices(drawing: Drawing, space: Space) -> Sequence[Hashable]:
    if drawing == Drawing.GRAPH:
        return space.names
    values = (value for v in range(len(space)) for value in space.domain(v).values)
    return distinct_names(values, "chosen value")


def loaded_look(node: Any, space: Space, decoder: "Decoder") -> Look:
    if node["drawing"] not in set(Drawing) - {Drawing.VALUES, Drawing.FORMULA}:
        raise InputError(f"there is no drawing {brief(node['drawing'])}")
    drawing = Drawing(node["drawing"])
    data: Any = None
    fits = True
    if drawing in (Drawing.GRAPH, Drawing.PARTS):
        vertices = _vertices(drawing, space)
        data = [(vertices[a], vertices[b]) for a, b in decoder.edges(node["edges"], len(vertices))]
    elif drawing in (Drawing.COMPLETE, Drawing.ORIENTATION):
        data = distinct_names(map(decoder.value, node["vertices"]), "node")
        fits = (_is_complete if drawing == Drawing.COMPLETE else _is_oriented)(space, data)
    elif drawing == Drawing.LATIN:
        symbols, width = tuple(map(decoder.value, node["symbols"])), space.domain(0).size
        hash(symbols)
        cells = decoder.array(node["cells"], "<i4", 0, len(symbols), len(space) * width)
        data, fits = (cells.reshape(-1, width), symbols), _chooses_columns(space)
    if not fits:
        raise InputError(f"the drawing {brief(drawing.value)} does not fit the variables")
    return Look(drawing, data)


def _is_complete(space: Space, vertices: Sequence[Hashable]) -> bool:
    n = len(vertices)
    return len(space) == n * (n - 1) // 2 and space.names == list(combinations(vertices, 2))


def _is_oriented(space: Space, vertices: Sequence[Hashable]) -> bool:
    return all(
        type(edge) is tuple
        and len(edge) in (2, 3)
        and all(end in vertices for end in edge[:2])
        and set(space.domain(v).values) == {edge[:2], edge[1::-1]}
        for v, edge in enumerate(space.names)
    )


def _chooses_columns(space: Space) -> bool:
    columns = space.domain(0).values
    numbered = all(type(column) is int and column == j for j, column in enumerate(columns))
    return numbered and len(space.domains) == 1
