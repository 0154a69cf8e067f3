"""The gallery's pictures. Each is drawn by running the lines that the page shows beside it."""

import doctest
import re
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from docutils.nodes import make_id
from sphinx.application import Sphinx

PICTURES = "build/gallery"  # below the root of the repository


def draw(section: str, path: Path) -> None:
    """Run a section's examples, with nothing defined beforehand, and save the figure they make."""
    plt.close("all")
    names: dict[str, Any] = {}
    for example in doctest.DocTestParser().get_examples(section):
        exec(example.source, names)
    if not plt.get_fignums():
        raise ValueError(f"the gallery's section {path.stem} draws no figure")
    path.parent.mkdir(parents=True, exist_ok=True)
    plt.savefig(path, dpi=120, bbox_inches="tight")
    plt.close("all")


def illustrated(text: str, root: Path) -> str:
    """The page with a picture after each section, and all their thumbnails before the first."""
    introduction, *sections = re.split(r"(?m)^(?=## )", text)
    thumbnails, body = "", ""
    for section in sections:
        title = section.splitlines()[0].removeprefix("## ")
        anchor = make_id(title)
        draw(section, root / PICTURES / f"{anchor}.png")
        picture = f"/{PICTURES}/{anchor}.png"
        thumbnails += f"[![]({picture}) {title}](#{anchor})\n"
        body += f"{section}\n![The picture that these lines draw]({picture})\n\n"
    return f"{introduction}```{{container}} thumbnails\n{thumbnails}```\n\n{body}"


def illustrate(app: Sphinx, page: str, source: list[str]) -> None:
    if page == "docs/gallery":
        plt.switch_backend("agg")
        source[0] = illustrated(source[0], Path(app.srcdir))


def setup(app: Sphinx) -> None:
    app.connect("source-read", illustrate)
