"""Compiling loops with numba, and keeping the result."""
