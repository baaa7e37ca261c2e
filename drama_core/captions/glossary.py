"""Each policy in one plain sentence."""

POLICIES = {
    "Static": "Plans once on expected demand and never adapts.",
    "CE": "Certainty equivalent: plans again each period as if demand will equal its average.",
    "CwG": "Conservativeness with respect to gaps: "
    "CE, but it holds its threshold in a gap while one is near.",
    "RAMS": "Repeatedly act using multiple simulations: "
    "takes the action that does best over K sampled futures.",
    "RAMS ∞": "RAMS with the exact average over all futures.",
    "Optimal": "The best that any policy can do without seeing the future, by dynamic programming.",
    "Nearest": "Ships from the nearest warehouse that has stock.",
    "Bayes Selector": "Plans again each period and takes the option that the plan uses most.",
    "Dual averaging": "Charges each resource its shadow price, averaged over K sampled futures.",
    "IRT": "Infrequent re-solving with thresholding: plans a few times, and rounds shares near 0 or 1.",
    "Boundary Attracted": "CE for continuous rewards, but a planned share near 0 or 1 goes all the way.",
    "Bid price": "Accepts when the reward covers the plan's shadow prices of what it uses.",
}
REGRET = "Regret is what a policy loses against hindsight, which sees every request in advance."
