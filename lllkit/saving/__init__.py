"""Our own files."""

from lllkit.saving.archive import load, save

__all__ = ["load", "save"]
