"""Trees as text and as TikZ. A tree here is labels and parents, each parent before its child."""

import ast
import re
from collections.abc import Hashable, Sequence
from typing import Any

from lllkit.support.errors import InputError
from lllkit.support.latex.text import escape
from lllkit.support.wording import brief
from lllkit.witness.layout import child_lists, tidy

_TOKEN = re.compile(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[^\s\[\](),'"]+|\S""")
_CONSTANTS = ("True", "False", "None")


def _bare(word: object) -> bool:
    return isinstance(word, str) and word.isidentifier() and word not in _CONSTANTS


def write(labels: Sequence[Hashable], parents: Sequence[int]) -> str:
    children, parts = child_lists(parents), []
    stack: list[int | str] = [0]
    while stack:
        item = stack.pop()
        if isinstance(item, str):
            parts.append(item)
            continue
        parts.append(str(labels[item]) if _bare(labels[item]) else repr(labels[item]))
        if children[item]:
            stack.append("]")
            for child in reversed(children[item]):
                stack += [child, ", "]
            stack[-1] = "["
    return "".join(parts)


def parse(text: str) -> tuple[list[Any], list[int]]:
    if not isinstance(text, str):
        raise InputError(f"expected a tree as text, such as 'A[B, C]'; got {brief(text)}")
    tokens = [(match.group(), match.start()) for match in _TOKEN.finditer(text)]
    tokens.append(("", len(text)))

    def expected(what: str, at: int) -> InputError:
        found = brief(tokens[at][0]) if tokens[at][0] else "the end"
        return InputError(f"expected {what} at character {tokens[at][1]} of the tree; got {found}")

    labels, parents = [], []
    opened = [-1]  # the vertices whose bracket is open
    at = 0
    while True:
        end, nesting = at, 0
        while tokens[end][0] and (end == at or nesting > 0):
            nesting += (tokens[end][0] == "(") - (tokens[end][0] == ")")
            end += 1
        source = text[tokens[at][1] : tokens[end][1]].strip()
        try:
            labels.append(source if _bare(source) else ast.literal_eval(source))
            hash(labels[-1])
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            raise expected("a name, a number, a quoted string or a tuple", at) from None
        parents.append(opened[-1])
        at = end
        if tokens[at][0] == "[":
            opened.append(len(labels) - 1)
        else:
            while tokens[at][0] == "]" and len(opened) > 1:
                opened.pop()
                at += 1
            if len(opened) == 1 and not tokens[at][0]:
                return labels, parents
            if len(opened) == 1 or tokens[at][0] != ",":
                raise expected("',' or ']'" if len(opened) > 1 else "the end", at)
        at += 1


def tikz(labels: Sequence[Hashable], parents: Sequence[int]) -> str:
    texts = ["".join(c if c.isprintable() else " " for c in str(label)) for label in labels]
    across, down = tidy(parents, [0.7 + 0.2 * len(text) for text in texts])
    lines = [r"\begin{tikzpicture}[every node/.style={draw, rounded corners}]"]
    for vertex, text in enumerate(texts):
        escaped = escape(text)
        lines.append(
            rf"  \node (v{vertex}) at ({across[vertex]:.2f}, {-down[vertex]}) {{{escaped}}};"
        )
    lines += [rf"  \draw (v{parent}) -- (v{v});" for v, parent in enumerate(parents) if v]
    return "\n".join([*lines, r"\end{tikzpicture}"])
