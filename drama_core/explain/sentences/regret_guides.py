"""How to read the pictures on Design, Regret and Paper."""

from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.explain.sentences.growth import EXPONENTS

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
LINES = (
    "Lower is better. A thick line is exact. Markers are averages over random paths, and the band around "
    "them is a 95% interval, as is a number after ±. Point at a line for its numbers, or at a name for what "
    "that policy does."
)
HEAT_MAP = (
    "Each cell is one problem, with that many requests and that much stock. The stronger the colour, the "
    "more the policy loses. Point at a cell for its number."
)
REGIMES = (
    "The small blue shapes are the values in each problem. **Edge thinness** β says how they fade out "
    "towards the middle: 0 is a sharp edge. The stock covers half the requests, so it ends in the middle."
)
AT_A_GAP = "At a dotted line the stock just covers the values above a gap, which is hardest for CE."
RADIUS = (
    "CwG rests its threshold in a gap whenever it comes near one. The **radius** says how near: at 0 it "
    "never does. Its static tail, which freezes the threshold near the end, is {}; change that "
    "under Policy settings."
)
FUTURES = (
    "Before each decision RAMS simulates some **futures**, and makes the choice that does best in them. "
    "More futures take longer. RAMS ∞ averages over all of them."
)


def sweep_guide(against: str, scenario: Scenario) -> str:
    if against == "both":
        return HEAT_MAP
    more = {
        "horizon": EXPONENTS,
        "budget": AT_A_GAP if scenario.source.gap_shares() else "",
        "regimes": REGIMES,
        "radius": RADIUS.format("on" if scenario.static_tail else "off"),
        "futures": FUTURES,
    }
    return f"{LINES}\n\n{more[against]}"
