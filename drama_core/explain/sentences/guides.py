"""How to read each picture of one resource."""

LANES = (
    "Each dot is a request: filled if the policy took it, hollow if it passed. The solid line is the "
    "policy's **threshold**, the least that it would take just then. The dashed line is hindsight's: it "
    "takes the best requests of the whole path, and they all lie above that.\n\n"
    "A **ring** marks a mistake, a decision after which even perfect play must end with less. Its area grows "
    "with that loss, and a path's losses add up to its regret. Where rings crowd, the dearest are bold, "
    "and the cheapest are left out. Taking a request "
    "below hindsight's line is not always a mistake: after earlier choices it may be the best use of the "
    "stock.\n\n"
    "Drag across the figure to zoom, and double-click to zoom out. On Sample path, a click opens that "
    "decision."
)
POLICY_MAP = (
    "A policy is a rule that turns the time and the stock left into a threshold. Colour shows that "
    "threshold: purple is low, so the policy takes more, and amber is high. A threshold in the middle of a "
    "gap has no colour. The line is this path. It climbs when a request is passed and falls when one is "
    "taken, and 0 is spending the stock evenly.\n\n"
    "Grey is where no choice is left. RAMS's map is its average over futures. Where a threshold is frozen, "
    "the map shows the one frozen on this path. On Sample path, a click opens that decision."
)
DECISION = (
    "Each policy has its own stock by now, and takes the request if it reaches its threshold. The grey bar "
    "is the range of thresholds that would be right from here on, given that stock and the requests that "
    "really come. A decision costs something when the request lies between the threshold and that bar."
)
MANY_PATHS = (
    "Each panel lays all paths over each other. The stronger the colour, the more paths have their threshold "
    "there at that time. “Exact” means that every possible path is counted, by its probability."
)
