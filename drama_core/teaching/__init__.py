"""The lesson, the game, one decision in detail, and the paper's figures."""
