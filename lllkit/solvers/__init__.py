"""The resampling algorithms, and the runs that they leave."""

__all__: list[str] = []
