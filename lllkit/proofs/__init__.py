"""Lemmas as checks, and the search for counterexamples."""

from lllkit.proofs.exhausting import exhaust
from lllkit.proofs.falsifying import falsify
from lllkit.proofs.result import ClaimCrashed, SearchResult

__all__ = ["ClaimCrashed", "SearchResult", "exhaust", "falsify"]
