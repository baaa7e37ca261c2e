"""Sharing one small server: limits on jobs, turns, and room in memory."""
