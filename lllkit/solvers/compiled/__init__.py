"""Algorithms 1.1 and 1.2 for numba. They give the same logs as the readable solvers."""
