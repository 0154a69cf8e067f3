"""A file for each kind of event."""
