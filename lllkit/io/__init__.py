"""Reading and saving files."""

__all__: list[str] = []
