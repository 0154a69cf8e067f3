"""Proved bounds on numbers, formulas and series. Nothing here knows of the lemma, or searches."""
