"""Sharing one small server: limits on jobs, turns, room in memory, and compiling ahead."""
