"""Figures of expected regret."""
