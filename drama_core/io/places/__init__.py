"""Placing rows on the map offline: postal codes, cities, counties, ZIP areas and whole addresses."""
