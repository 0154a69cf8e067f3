"""What knows nothing of the lemma."""
