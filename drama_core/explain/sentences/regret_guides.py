"""How to read the pictures on Design and Paper."""

PAPER = (
    "These are the four panels of the paper's Section 5.4, computed again. A marker is exact unless it has "
    "a bar, which is a 95% interval from random paths. A dashed curve is the formula that the paper fitted "
    "to its own simulations. With one resource, the stock covers half the requests."
)
