"""Figures of single runs with one resource, and of many together."""
