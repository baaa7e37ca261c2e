"""Guesses which column plays which role, from its headings and its first cells."""
