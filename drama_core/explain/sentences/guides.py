"""How to read each picture of one resource."""

LANES = (
    "Each policy has its own panel, and each dot is a request. A filled dot was taken and a hollow one was "
    "passed. The solid line is the policy's **threshold**, the lowest value that it would take at that "
    "moment. The dashed line is hindsight's threshold. Hindsight takes the best requests of the whole path, "
    "and they all lie above it.\n\n"
    "A **ring** marks a mistake. After a mistake, even perfect play must end with less. A larger ring means "
    "a larger loss, and the losses on a path add up to its regret. Where rings overlap, the largest is "
    "bold. The smallest mistakes have no ring.\n\n"
    "Taking a request below hindsight's line is not always a mistake. After earlier choices, it may be the "
    "best use of the stock that is left.\n\n"
    "On Sample path, a strip under each panel shows the stock that the policy has left.\n\n"
    "Drag across the figure to zoom in, and double-click to zoom out. On Sample path, click a ring to open "
    "that mistake."
)
POLICY_MAP = (
    "A policy turns the time and the stock left into a threshold, and the colour shows that threshold. "
    "Purple is a low threshold, so the policy takes more. Amber is a high one, so it takes fewer. A "
    "threshold in the middle of a gap has no colour.\n\n"
    "The line is this path's stock. At 0 the stock is being spent at an even pace. The line climbs when a "
    "request is passed, and falls when one is taken.\n\n"
    "In the grey area there is nothing to decide, because the stock is gone or covers every request left. "
    "RAMS's map is its average over all futures. Where a threshold is frozen, the map shows the one that "
    "was frozen on this path. On Sample path, click a ring to open that mistake."
)
DECISION = (
    "Each policy has its own row, and by now its own stock. It takes the request if the value reaches its "
    "threshold. The grey bar shows the thresholds that hindsight would use with that stock, knowing the "
    "requests still to come. The decision is a mistake if the request lies between the policy's threshold "
    "and the grey bar."
)
MANY_PATHS = (
    "Each panel lays many paths over each other. A stronger colour means that more paths have their "
    "threshold there at that time. “Over all paths” means that the picture is exact: every possible path "
    "counts, by its probability. The band around a sampled policy's average regret is a 95% interval."
)
