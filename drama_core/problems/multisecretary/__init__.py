"""One resource: accept at most B of T values, each decided on arrival."""
