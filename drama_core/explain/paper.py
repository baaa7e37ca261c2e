"""The four panels of Section 5.4 of Besbes, Kanoria and Kumar, with the curves fitted there."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Floats
from drama_core._utils.differences import clear_sign
from drama_core._utils.locations import ASSETS
from drama_core._utils.text import amount, listing
from drama_core.distributions.presets import THREE_TYPES, bimodal_clusters
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.value_sources import Designed
from drama_core.experiments.sweeps import horizons
from drama_core.experiments.tasks import Point
from drama_core.explain.sentences.regret import ranking, shown
from drama_core.theory.guarantees import guarantee
from drama_core.theory.rates import Guarantee

STORED = ASSETS / "paper_results.csv"
TOLERANCE = 0.10
Fit = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Series:
    label: str
    scenario: Scenario
    policy: str
    fit: Fit | None = None


@dataclass(frozen=True)
class Panel:
    title: str
    note: str
    longest: int
    series: tuple[Series, ...]

    def points(self) -> list[Point]:
        return [
            Point(each.scenario.but(horizon=horizon), each.policy, {"series": each.label})
            for each in self.series
            for horizon in horizons(self.longest, shortest=20 if self.longest < 1000 else 100)
        ]

    def guarantees(self) -> dict[str, Guarantee]:
        return {
            each.label: guarantee(
                each.scenario.but(horizon=self.longest).problem(), each.scenario.policy(each.policy)
            )
            for each in self.series
        }


def _values(beta: float, gap: float) -> Scenario:
    return presets.with_design(presets.DEFAULT, Designed(bimodal_clusters(beta, gap))).but(paths=1000)


def _cwg_on_f0(t: Floats) -> Floats:
    return 0.1133824 * np.log(t) ** 2 - 0.77297728 * np.log(t) + 1.62


def _on_uniform(t: Floats) -> Floats:
    return 0.12351855 * np.log(t) - 0.16194357


def _rams_on_f0(t: Floats) -> Floats:
    return 0.01388464 * np.log(t) ** 2 - 0.02373132 * np.log(t) + 0.12961871


def _on_three_types(t: Floats) -> Floats:
    return np.full(len(t), 0.37747)


_F0 = _values(0.0, 0.5)
_THREE = presets.with_design(presets.DEFAULT, Designed(THREE_TYPES))
_NETWORK = presets.default_for("network").but(paths=500)
PANELS = {
    "a": Panel(
        "CwG on three kinds of values",
        "The policy CwG on values in two clusters, spread evenly (uniform), or of just three types. Its "
        "“tail” freezes the threshold near the end; the paper's level for three types fits neither version.",
        100_000,
        (
            Series("Two clusters", _F0, "CwG", _cwg_on_f0),
            Series("Uniform", _values(0.0, 0.0), "CwG", _on_uniform),
            Series("Three types", _THREE, "CwG", _on_three_types),
            Series("Three types, no tail", _THREE.but(static_tail=False), "CwG", _on_three_types),
        ),
    ),
    "b": Panel(
        "CE, CwG and RAMS at a gap",
        "Three policies on values with a gap. The paper does not say how many futures RAMS simulates, so "
        "both 50 (RAMS) and all of them (RAMS ∞) are shown.",
        50_000,
        (
            Series("CE", _F0, "CE", lambda t: 0.0587725 * np.sqrt(t) + 0.14013),
            Series("CwG", _F0, "CwG", _cwg_on_f0),
            Series("RAMS", _F0, "RAMS", _rams_on_f0),
            Series("RAMS ∞", _F0, "RAMS ∞", _rams_on_f0),
        ),
    ),
    "c": Panel(
        "CE when middle values are rare",
        "The policy CE on values with no gap. The larger β is, the rarer the values near the middle; at 0 "
        "they are spread evenly.",
        10_000,
        (
            Series("β = 0", _values(0.0, 0.0), "CE", _on_uniform),
            Series("β = 1", _values(1.0, 0.0), "CE", lambda t: 0.33414154 * t ** (1 / 4) - 0.45982557),
            Series("β = 2", _values(2.0, 0.0), "CE", lambda t: 0.22252733 * t ** (1 / 3) - 0.3580183),
            Series("β = 3", _values(3.0, 0.0), "CE", lambda t: 0.18389254 * t ** (3 / 8) - 0.29846566),
        ),
    ),
    "d": Panel(
        "A network with two resources",
        "The paper fits no curve here. It reports that all three level off, and that RAMS does at "
        "least as well as the others.",
        500,
        tuple(Series(name, _NETWORK, name) for name in ("IRT", "Bayes Selector", "RAMS")),
    ),
}


@cache
def stored(panel: str) -> pd.DataFrame:
    table = pd.read_csv(STORED, dtype={"note": str}).fillna({"note": ""})
    return table[table["panel"] == panel].drop(columns="panel").reset_index(drop=True)


def differences(panel: Panel, table: pd.DataFrame) -> pd.DataFrame:
    """Ours against the paper's curve, at each power of ten and at the longest horizon."""
    rows = []
    for each in panel.series:
        mine = table[
            (table["series"] == each.label)
            & ((np.log10(table["horizon"]) % 1 == 0) | (table["horizon"] == panel.longest))
        ]
        for row in mine.to_dict("records"):
            rows.append(
                {"Curve": each.label, "Requests": f"{row['horizon']:,}", "Computed here": shown(row, "")}
            )
            if each.fit is not None:
                theirs = float(each.fit(np.array([float(row["horizon"])]))[0])
                close = not clear_sign(row["regret"] - theirs, row["margin"] + TOLERANCE * theirs)
                rows[-1] |= {
                    "The paper's curve": amount(theirs),
                    "Difference": f"{row['regret'] / theirs - 1:+z.1%}",
                    "Agrees": "yes" if close else "NO",
                }
    return pd.DataFrame(rows)


def verdict(panel: Panel, table: pd.DataFrame) -> str:
    """One sentence on whether the published figure holds."""
    if table.empty or panel.series[0].fit is None:
        return ranking(table, "")
    agrees = differences(panel, table)["Agrees"] == "yes"
    answer = "Yes" if agrees.all() else "In part" if agrees.any() else "No"
    return (
        f"{answer}: {agrees.sum()} of the {len(agrees)} points that we check lie within {TOLERANCE:.0%} of "
        "the paper's curves."
    )


def agreement(panel: Panel, table: pd.DataFrame) -> str:
    """Names the points that miss the paper's curves, if any do."""
    if table.empty or panel.series[0].fit is None:
        return ""
    rows = differences(panel, table)
    misses = rows[rows["Agrees"] == "NO"].groupby("Curve", sort=False)["Requests"].agg(list)
    where = "; ".join(f"{curve} at {listing(places)} requests" for curve, places in misses.items())
    return f"These miss the paper's curves: {where}." if where else ""


def drift(fresh: pd.DataFrame, kept: pd.DataFrame) -> str:
    both = fresh.merge(kept, on=["series", "horizon"])
    largest = (both["regret_x"] / both["regret_y"] - 1).abs().max() if len(both) else 0.0
    return (
        f"Recomputed {len(both)} of {len(kept)} points. "
        f"The largest difference from the stored results is {largest:.2%}."
    )
