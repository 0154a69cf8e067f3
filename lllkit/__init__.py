"""The constructive Lovász Local Lemma of Moser and Tardos (2010)."""

from importlib import import_module
from typing import Any

from lllkit import build as build
from lllkit.criteria import *  # noqa: F403
from lllkit.experiments import *  # noqa: F403
from lllkit.io import *  # noqa: F403
from lllkit.model import *  # noqa: F403
from lllkit.proofs import *  # noqa: F403
from lllkit.solvers import *  # noqa: F403
from lllkit.witness import *  # noqa: F403

__version__ = "0.1.0"


def __getattr__(name: str) -> Any:
    """Load the parts with heavy dependencies on first use."""
    if name in ("exact", "lemmas", "plot", "strategies"):
        return import_module(f"lllkit.{name}")
    if name == "explore":
        return import_module("lllkit.display.explorers").explore
    raise AttributeError(f"module 'lllkit' has no attribute {name!r}")
