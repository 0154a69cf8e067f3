"""Lemmas as checks, and the search for counterexamples and extremal examples."""

from lllkit.proofs.exhausting import exhaust
from lllkit.proofs.extremal.maximizing import Maximum, maximize
from lllkit.proofs.falsifying import falsify
from lllkit.proofs.result import ClaimCrashed, SearchResult

__all__ = ["ClaimCrashed", "Maximum", "SearchResult", "exhaust", "falsify", "maximize"]
