"""The algorithm solved exactly, as a Markov chain."""

__all__: list[str] = []
