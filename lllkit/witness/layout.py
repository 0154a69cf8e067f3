"""A tidy drawing of a tree: subtrees packed by their outlines, each parent above its children."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass
class _Outline:
    """The left and right edge of a subtree on each level, deepest first, less ``offset``."""

    left: list[float]
    right: list[float]
    offset: float = 0.0


def child_lists(parents: Sequence[int]) -> list[list[int]]:
    children: list[list[int]] = [[] for _ in parents]
    for vertex in range(1, len(parents)):
        children[parents[vertex]].append(vertex)
    return children


def tidy(parents: Sequence[int], widths: Sequence[float]) -> tuple[list[float], list[int]]:
    """The centre and the depth of each vertex, in linear time. The root is at 0."""
    children = child_lists(parents)
    outlines: dict[int, _Outline] = {}
    across = [0.0] * len(parents)
    for vertex in reversed(range(len(parents))):
        outline = _Outline([], [])
        for child in children[vertex]:
            outline, across[child] = _join(outline, outlines.pop(child))
        middle = across[children[vertex][-1]] / 2 if children[vertex] else 0.0
        for child in children[vertex]:
            across[child] -= middle
        outline.offset -= middle
        outline.left.append(-widths[vertex] / 2 - outline.offset)
        outline.right.append(widths[vertex] / 2 - outline.offset)
        outlines[vertex] = outline
    depths = [0] * len(parents)
    for vertex in range(1, len(parents)):
        across[vertex] += across[parents[vertex]]
        depths[vertex] = depths[parents[vertex]] + 1
    return across, depths


def _join(a: _Outline, b: _Outline) -> tuple[_Outline, float]:
    """Put ``b`` as close to the right of ``a`` as it fits. Only the shallower outline is walked."""
    common = range(-min(len(a.left), len(b.left)), 0)
    shift = max((a.right[i] + a.offset - b.left[i] - b.offset for i in common), default=0.0)
    b.offset += shift
    if len(a.left) >= len(b.left):
        for i in common:
            a.right[i] = b.right[i] + b.offset - a.offset
        return a, shift
    for i in common:
        b.left[i] = a.left[i] + a.offset - b.offset
    return b, shift
