"""Certificates that the lemma applies."""

__all__: list[str] = []
