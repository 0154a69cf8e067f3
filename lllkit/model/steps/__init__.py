"""What repairs an event: the paper's step, the swap, or a user's function."""
