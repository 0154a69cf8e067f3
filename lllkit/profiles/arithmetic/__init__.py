"""Only what the pickles of version 1.0 refer to."""
