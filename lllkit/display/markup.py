"""The little HTML that displays need. It sets no text colour, so it suits any theme."""

from collections.abc import Sequence

from lllkit.display.picture import INK, Picture, color_of, escape, label


class Html(str):
    """Text that is markup already. Any other text is escaped."""


def _markup(item: str | Picture) -> str:
    if isinstance(item, Picture):
        return item.img()
    return item if isinstance(item, Html) else _text(item)


def _text(text: str) -> str:
    # Jupyter would typeset what stands between two dollars, or after a backslash, in one text node.
    return escape(text).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


def block(*items: str | Picture) -> Html:
    """One above another."""
    parts = (f'<div style="margin:4px 0">{_markup(item)}</div>' for item in items if item)
    return Html(f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>')


def beside(*items: str | Picture) -> Html:
    style = "display:inline-block;vertical-align:top;margin:0 18px 4px 0;max-width:100%"
    return Html("".join(f'<div style="{style}">{_markup(item)}</div>' for item in items if item))


def figure(caption: str, picture: Picture) -> Html:
    return block(Html(f"<small>{_text(caption)}</small>"), picture)


def headed(title: str, text: str = "") -> Html:
    return Html(f"<b>{_text(title)}</b> {_text(text)}")


def chip(event: object) -> Html:
    style = f"background-color:{color_of(event)};color:{INK};border-radius:9px;padding:1px 7px"
    return Html(f'<span style="{style}">{_text(label(event, 40))}</span>')


def table(rows: Sequence[Sequence[str | Picture]]) -> Html:
    """The first row is the header."""
    style = "text-align:left;padding:2px 12px 2px 6px;vertical-align:middle"
    lines = [
        "".join(f'<{tag} style="{style}">{_markup(cell)}</{tag}>' for cell in row)
        for tag, row in zip(["th"] + ["td"] * (len(rows) - 1), rows, strict=True)
    ]
    body = "".join(f"<tr>{line}</tr>" for line in lines[1:])
    return Html(
        f'<table style="margin:0"><thead><tr>{lines[0]}</tr></thead><tbody>{body}</tbody></table>'
    )
