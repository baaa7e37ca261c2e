"""Figures of a run on a network."""
