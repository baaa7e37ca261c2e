"""The controls of the policies that look at sampled futures."""

from drama_core.policies.card import Option

FUTURES = Option(
    "futures", "futures", 50, "Futures, K", "How many futures RAMS samples for each decision.", 10
)
KEPT = Option(
    "kept_futures",
    "kept",
    False,
    "Keep the futures",
    "Draw the futures once and shorten them, which is much faster. Algorithm 2 draws afresh each period.",
    families=("matching", "network"),
)
