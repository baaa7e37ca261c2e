"""Who loses least, judged by paired differences: the same paths under each policy."""

import math
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from drama_core.model.results import Estimate

SAME = 1e-7  # as a share of the regret; a smaller difference is rounding

Verdict = Literal["best", "tie", "too close to call", "behind"]
Row = dict[str, Any]
REGRET = ["regret", "stderr", "margin", "method", "paths"]
COMPARISON = ["difference", "difference_margin", "verdict", "note"]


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


def ranked_rows(estimates: Mapping[str, Estimate], floor: str | None = None) -> dict[str, Row]:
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
    return rows


def _verdict(estimate: Estimate, difference: Estimate) -> Verdict:
    rounding = SAME * abs(estimate.mean)
    if difference.method == "exact":
        return "tie" if abs(difference.mean) <= rounding else "behind"
    return "behind" if difference.mean > difference.margin + rounding else "too close to call"
