"""Lemmas as checks, and the search for counterexamples."""

__all__: list[str] = []
