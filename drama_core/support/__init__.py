"""Small tools that know nothing of allocation: checks, text, caching, compiling and progress."""
