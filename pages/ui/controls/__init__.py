"""The controls that pages put beside their results."""
