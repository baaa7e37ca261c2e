"""The families of problem, a folder each. The files beside them are what all families share."""
