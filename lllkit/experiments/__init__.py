"""Many trials."""

__all__: list[str] = []
