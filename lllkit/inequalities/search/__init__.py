"""The search for derivations. It guesses from samples, and nothing that it says is trusted."""
