"""The second opinion on a yes. It shares no code with the routines that find certificates."""
