"""Reads tables as people save them: any common format, encoding, layout and spelling."""
