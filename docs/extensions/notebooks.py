"""What a notebook needs in order to read on the site as it does in JupyterLab."""

from typing import Any

from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform


class JupyterAnchors(SphinxTransform):
    """Let a link name a notebook's heading as JupyterLab does: its text, with - for each space."""

    default_priority = 870  # before MyST resolves the links within a page, at 879

    def apply(self, **options: Any) -> None:
        if self.env.docname.startswith("notebooks/"):
            # MyST looks up the links from other pages in this same dict.
            anchors = getattr(self.document, "myst_slugs", {})
            for line, section, heading in list(anchors.values()):
                anchors.setdefault(heading.replace(" ", "-"), (line, section, heading))


def setup(app: Sphinx) -> None:
    app.add_transform(JupyterAnchors)
    # Sphinx cannot see the mathematics in an HTML output, and would leave MathJax off such a page.
    app.set_html_assets_policy("always")
