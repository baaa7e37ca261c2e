"""Sharing one small server between visitors: limits, scheduling, memory and caches."""
