"""How Sphinx builds the site. ``make docs`` runs it.

The source folder is the root of the repository, so that a relative link between ``docs/`` and
``notebooks/`` means the same on the site as on a code host.
"""

import sys
from pathlib import Path

import lllkit

sys.path.insert(0, str(Path(__file__).parents[1]))

project = "lllkit"
author = "The lllkit developers"
release = version = lllkit.__version__

extensions = [
    "myst_nb",
    "numpydoc",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.mathjax",
    "sphinx-mathjax-offline",  # copies MathJax into the site
    "docs.extensions.contents",
    "docs.extensions.gallery",
    "docs.extensions.links",
    "docs.extensions.notebooks",
    "docs.extensions.reference",
]
root_doc = "docs/index"
include_patterns = ["docs/**.md", "docs/reference/*.rst", "notebooks/**.ipynb"]
exclude_patterns = [".*", "**/.*", "build"]
smartquotes = False

# Pages and notebooks
myst_enable_extensions = ["amsmath", "dollarmath"]
myst_dmath_double_inline = True  # Jupyter takes $$...$$ in the middle of a paragraph too
myst_heading_anchors = 6
nb_execution_mode = "off"

# Mathematics. lllkit's HTML outputs have theirs between dollars, as Jupyter expects.
myst_update_mathjax = False
mathjax3_config = {
    "startup": {"elements": [".math", ".output.text_html"]},
    "tex": {"inlineMath": [["\\(", "\\)"], ["$", "$"]]},
}

# The reference
autodoc_typehints = "none"  # the docstrings give the types in words
autosummary_generate = False
default_role = "py:obj"
nitpicky = True  # a name in single backticks must be one that the reference has
numpydoc_show_class_members = False
toc_object_entries_show_parents = "hide"

# The look
html_theme = "furo"
html_title = f"lllkit {release}"
html_favicon = "theme/static/icon.svg"
html_theme_options = {"light_css_variables": {"code-font-size": "75%"}}  # fits 100 columns
html_static_path = ["theme/static"]
html_css_files = ["lllkit.css"]
html_extra_path = ["theme/root"]
templates_path = ["theme/templates"]
html_copy_source = False
html_show_copyright = False
html_show_search_summary = False  # a summary shows raw LaTeX, and cannot load from a file: address
