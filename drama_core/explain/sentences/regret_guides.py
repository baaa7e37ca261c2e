"""How to read the pictures on Design and Paper."""

DESIGN = (
    "Each request has a **value**, drawn from this picture: the taller the blue, the more common the value. "
    "A blue block is a **cluster**, and an empty stretch between two is a **gap**. On average the stock is "
    "just enough for the requests to the right of the dashed line. When that line falls in a gap, a little "
    "luck decides whether any low value is worth taking, and a policy can easily guess wrong.\n\n"
    "Drag a circle on the axis to move an edge, or the one on top to change a cluster's share of the "
    "requests. With a keyboard, Tab to a circle and use the arrow keys. Below, the same values are drawn as "
    "a density, which the SVG and PNG buttons save, and as the share of requests at or below each value."
)
CLUSTERS = (
    "**The clusters as a table.** Edit a cell or add a row. Mass is a cluster's weight among the requests. "
    "Equal edges make a single value. β is an edge's thinness: 0 is sharp, and larger fades out."
)
PAPER = (
    "These are the four panels of the paper's Section 5.4, computed again. A marker is exact unless it has "
    "a bar, which is a 95% interval from random paths. A dashed curve is the formula that the paper fitted "
    "to its own simulations. With one resource, the stock covers half the requests. We check each curve at "
    "every power of ten and at its end, and allow for a sampled point's interval."
)
