"""Rows of cells, which may list edges, list incidences, or be a matrix."""
