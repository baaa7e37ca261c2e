"""Sentences and summary tables computed from results. None assumes who wins."""
