"""Check the built pages: every link within the site arrives, and nothing loads from outside."""

from collections.abc import Iterator
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

from sphinx.application import Sphinx
from sphinx.util.logging import getLogger


class Page(HTMLParser):
    """The anchors of one page, the links that a reader may follow, and the files that it loads."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.anchors: set[str] = set()
        self.links: set[str] = set()
        self.loads: set[str] = set()
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        for name, value in attrs:
            if value and name == "id":
                self.anchors.add(value)
            elif value and name in ("href", "src") and not value.startswith("data:"):
                (self.links if tag == "a" else self.loads).add(value)


def faults(site: Path) -> Iterator[str]:
    site = site.resolve()
    pages = {path: Page(path) for path in sorted(site.rglob("*.html"))}
    for path, page in pages.items():
        place = path.relative_to(site)
        for address in sorted(page.links | page.loads):
            url = urlsplit(address)
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            anchor = unquote(url.fragment)
            if url.scheme or url.netloc:
                if address in page.loads:
                    yield f"{place} loads {address} from outside the site"
            elif not (target.is_file() and target.is_relative_to(site)):
                yield f"{place} links to {address}, which is no file of the site"
            elif anchor and target in pages and anchor not in pages[target].anchors:
                yield f"{place} links to {address}, but that page has no such anchor"


def warn_of_faults(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        for fault in faults(Path(app.outdir)):
            getLogger(__name__).warning(fault)


def setup(app: Sphinx) -> None:
    app.connect("build-finished", warn_of_faults, priority=900)  # after MathJax is copied
