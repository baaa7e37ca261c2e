"""A regret as a sentence gives it. Tables give the margin too."""

import pandas as pd

from drama_core._utils.text import amount, plus_minus

NARROW_MARGIN = 0.05  # of the mean


def rounded(row: pd.Series, unit: str = "") -> str:
    """Three figures, with "about" if sampled. A margin that would change the reading is written out."""
    if row["method"] == "exact":
        return amount(row["regret"], unit)
    if row["margin"] <= NARROW_MARGIN * abs(row["regret"]):
        return f"about {amount(row['regret'], unit)}"
    return plus_minus(row["regret"], row["margin"], unit)
