"""Reads networks from tables and airline files."""
