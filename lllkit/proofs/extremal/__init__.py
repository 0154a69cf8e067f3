"""The search for the example with the greatest score."""
