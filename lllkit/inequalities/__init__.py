"""Proving inequalities between formulas. This folder knows nothing of the lemma.

``search/`` guesses a derivation, and only ``checker/`` can accept one.
"""

from lllkit.inequalities.proof import prove

__all__ = ["prove"]
