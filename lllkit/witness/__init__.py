"""Witness trees, the τ-check, their enumeration and the Galton-Watson process."""

__all__: list[str] = []
