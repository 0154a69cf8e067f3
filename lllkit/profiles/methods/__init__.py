"""A ``Method`` for each criterion, and the search for weights that they share."""
