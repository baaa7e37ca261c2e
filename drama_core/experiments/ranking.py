"""Who loses least, judged by paired differences: the same paths under each policy."""

import math
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from drama_core._utils.differences import RELATIVE_ROUNDING, clear_sign, compare
from drama_core.problems.results import Estimate

Verdict = Literal["best", "tie", "too close to call", "behind"]
Row = dict[str, Any]
REGRET = ["regret", "stderr", "margin", "method", "paths"]
COMPARISON = ["difference", "difference_margin", "verdict", "note"]
EARNINGS = ["reward", "hindsight"]


class Standing(NamedTuple):
    """`difference` is this policy's regret less that of the one with the lowest mean."""

    name: str
    estimate: Estimate
    difference: Estimate
    verdict: Verdict


def standings(estimates: Mapping[str, Estimate]) -> list[Standing]:
    """From the lowest mean regret to the highest. Sampled estimates must share a seed."""
    ordered = sorted(estimates.items(), key=lambda item: item[1].mean)
    found: list[Standing] = []
    for name, estimate in ordered:
        difference = estimate - ordered[0][1]
        found.append(
            Standing(name, estimate, difference, _verdict(estimate, difference) if found else "best")
        )
    return found


def ranked_rows(
    estimates: Mapping[str, Estimate], floor: str | None = None, hindsight: float = math.nan
) -> dict[str, Row]:
    """Each policy's cells in a table of regrets. The one named `floor` is not ranked."""
    rivals = {name: estimate for name, estimate in estimates.items() if name != floor}
    places = {
        each.name: (each.difference.mean, each.difference.margin, each.verdict) for each in standings(rivals)
    }
    rows = {}
    for name, estimate in estimates.items():
        regret = (estimate.mean, estimate.stderr, estimate.margin, estimate.method, estimate.paths)
        place = places.get(name, (math.nan, math.nan, "floor"))
        rows[name] = dict(zip(REGRET + COMPARISON, (*regret, *place, " ".join(estimate.notes)), strict=True))
        rows[name] |= zip(EARNINGS, (hindsight - estimate.mean, hindsight), strict=True)
    return rows


def compare_rows(first: pd.Series, second: pd.Series, paired: bool = False) -> int:
    """Return 1 if the first row's regret is clearly higher, -1 if it is clearly lower, and else 0.

    `paired` rows are of one scenario, so their differences from its best policy may say more.
    """
    margin = math.hypot(first["margin"], second["margin"])
    if paired and not np.isnan(through_best := first["difference_margin"] + second["difference_margin"]):
        has_best = "best" in (first["verdict"], second["verdict"])
        margin = through_best if has_best else min(margin, through_best)
    return compare(first["regret"], second["regret"], margin)


def lowest(rows: pd.DataFrame, paired: bool = False) -> pd.DataFrame:
    """Return the row with the least regret, and then those that cannot be told from it."""
    return _level_with_first(rows.sort_values("regret", kind="stable"), paired)


def highest(rows: pd.DataFrame, paired: bool = False) -> pd.DataFrame:
    """Return the row with the most regret, and then those that cannot be told from it."""
    return _level_with_first(rows.sort_values("regret", ascending=False, kind="stable"), paired)


def _level_with_first(rows: pd.DataFrame, paired: bool) -> pd.DataFrame:
    return rows.loc[[compare_rows(row, rows.iloc[0], paired) == 0 for _, row in rows.iterrows()]]


def _verdict(estimate: Estimate, difference: Estimate) -> Verdict:
    if clear_sign(difference.mean, difference.margin, RELATIVE_ROUNDING * abs(estimate.mean)) > 0:
        return "behind"
    return "tie" if difference.method == "exact" else "too close to call"
