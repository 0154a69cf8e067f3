"""The numerical machinery that the criteria share."""
