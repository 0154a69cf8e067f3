"""Formats that hold only graphs, a file for each."""
