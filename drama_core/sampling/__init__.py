"""Random numbers, and what can be concluded from them."""
