"""Results in words, and the lesson, the games and the paper's figures."""
