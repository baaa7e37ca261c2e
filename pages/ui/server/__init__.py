"""Sharing one small server between visitors: limits, scheduling, memory, caches and precompiling."""
