"""Scenarios: everything that decides a result, as plain data."""
