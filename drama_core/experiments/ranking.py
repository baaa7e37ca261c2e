"""Who loses least, judged by paired differences: the same paths under each policy."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from drama_core.model.results import Estimate

SAME = 1e-7  # as a share of the regret; a smaller difference is rounding

Verdict = Literal["best", "tie", "too close to call", "behind"]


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


def _verdict(estimate: Estimate, difference: Estimate) -> Verdict:
    rounding = SAME * abs(estimate.mean)
    if difference.method == "exact":
        return "tie" if abs(difference.mean) <= rounding else "behind"
    return "behind" if difference.mean > difference.margin + rounding else "too close to call"
