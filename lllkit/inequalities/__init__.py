"""Proving inequalities between formulas."""
