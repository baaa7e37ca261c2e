"""Small tools that know nothing of allocation: checks, text, caches, random numbers and compiling."""
