"""Reads a table of orders: chooses its columns, places its rows, and accounts for each of them."""
