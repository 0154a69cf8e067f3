"""Finding the entry that made ``save`` refuse an object. It is looked for only after a refusal."""

from collections.abc import Iterator
from typing import Any

from lllkit.proofs.examples import edges_with_data, is_graph
from lllkit.saving.encoding import DEEPEST, Encoder
from lllkit.support.errors import InputError
from lllkit.support.wording import brief


def refused_entry(value: Any, depth: int = 0) -> str:
    """The way to the first entry that cannot be saved, such as ``['pos'][0]``.

    It is empty if the fault lies with the value itself, or with one of its keys.
    """
    if depth > DEEPEST:
        return ""
    for way, key, entry in _entries(value):
        if _is_refused(key, depth + 1):
            break
        if _is_refused(entry, depth + 1):
            return f"{way}[{brief(key)}]{refused_entry(entry, depth + 1)}"
    return ""


def _entries(value: Any) -> Iterator[tuple[str, Any, Any]]:
    """Each entry, after the attribute and the key that lead to it, in the order of the file."""
    if type(value) is dict:
        yield from (("", key, entry) for key, entry in value.items())
    elif type(value) in (list, tuple):
        yield from (("", i, entry) for i, entry in enumerate(value))
    elif is_graph(value):
        yield from ((".nodes", vertex, None) for vertex in value)  # the names come first
        yield from ((".graph", key, entry) for key, entry in value.graph.items())
        yield from ((".nodes", vertex, dict(data)) for vertex, data in value.nodes(data=True))
        yield from ((".edges", tuple(edge[:-1]), dict(edge[-1])) for edge in edges_with_data(value))


def _is_refused(value: Any, depth: int) -> bool:
    try:
        Encoder().value(value, depth)
    except InputError:
        return True
    return False
