"""Formulas of our own, so that SymPy never evaluates, rounds or compares a number in an entry.

SymPy computes while it builds: its ``floor(log(2**31 - 1, 2))`` is 31, and its ``2**-10**12`` never
ends. So an entry is copied into a tree of ours as it comes in, and SymPy sees it again only on its
way out to the user. ``conversion.py`` is that border. No other file about profiles may import
SymPy, and ``make lint`` enforces that.
"""
