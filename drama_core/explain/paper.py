"""The four panels of Section 5.4 of Besbes, Kanoria and Kumar, with the curves fitted there."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Floats
from drama_core._utils.differences import clear_sign
from drama_core._utils.locations import ASSETS
from drama_core._utils.text import amount, listing, plus_minus
from drama_core.distributions.presets import THREE_TYPES, bimodal_clusters
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.value_sources import Designed
from drama_core.experiments.sweeps import horizons
from drama_core.experiments.tasks import Point
from drama_core.explain.sentences.regret import shown
from drama_core.theory.guarantees import guarantee
from drama_core.theory.rates import Guarantee

STORED = ASSETS / "paper_results.csv"
TOLERANCE = 0.10
MAIN_REASONS = (
    "Most misses are at few requests, where the paper's fitted curves are least accurate, or on values of "
    "three types, whose published level we cannot reproduce."
)
Fit = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Series:
    label: str
    scenario: Scenario
    policy: str
    fit: Fit | None = None


@dataclass(frozen=True)
class Panel:
    """`note` says what is drawn, and `why` what lies behind any disagreement."""

    title: str
    note: str
    why: str
    longest: int
    series: tuple[Series, ...]

    @property
    def is_fitted(self) -> bool:
        return self.series[0].fit is not None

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
    return presets.with_design(presets.PLAIN, Designed(bimodal_clusters(beta, gap))).but(paths=1000, seed=1)


def _cwg_on_f0(t: Floats) -> Floats:
    return 0.1133824 * np.log(t) ** 2 - 0.77297728 * np.log(t) + 1.62


def _on_uniform(t: Floats) -> Floats:
    return 0.12351855 * np.log(t) - 0.16194357


def _rams_on_f0(t: Floats) -> Floats:
    return 0.01388464 * np.log(t) ** 2 - 0.02373132 * np.log(t) + 0.12961871


def _on_three_types(t: Floats) -> Floats:
    return np.full(len(t), 0.37747)


_F0 = _values(0.0, 0.5)
_THREE = presets.with_design(presets.PLAIN, Designed(THREE_TYPES)).but(seed=1)
_NETWORK = presets.network_scenario("The paper's two resources").but(paths=500)
PANELS = {
    "a": Panel(
        "CwG, as published, on three kinds of values",
        "CwG meets values that lie in two clusters, are spread evenly (uniform), or are of just three types. "
        "This is the paper's Algorithm 1, which freezes its threshold for the last requests: its “tail”.",
        "On two clusters our points are exact, and the paper's curve is a formula fitted to simulations. The "
        "fit is worst for few requests, where the frozen tail dominates. On three types the paper's level "
        "lies between ours with the tail and ours without it, and we do not know what setting gave it.",
        100_000,
        (
            Series("Two clusters", _F0, "CwG", _cwg_on_f0),
            Series("Uniform", _values(0.0, 0.0), "CwG", _on_uniform),
            Series("Three types", _THREE, "CwG", _on_three_types),
            Series("Three types, no tail", _THREE.but(static_tail=False), "CwG", _on_three_types),
        ),
    ),
    "b": Panel(
        "CE, CwG as published, and RAMS at a gap",
        "Three policies meet values with a gap, and CwG is the published Algorithm 1. The paper does not say "
        "how many futures RAMS simulates, so we show both 50 (RAMS) and all of them (RAMS ∞).",
        "The misses are all at the short end, where a formula fitted to the whole range is least accurate. "
        "CwG's curve is the same as in panel (a).",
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
        "CE meets values with no gap. The larger β is, the rarer the values near the middle. At 0 they are "
        "spread evenly.",
        "",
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
        "The paper fits no curve here. It reports that all three policies level off, and that RAMS does at "
        "least as well as the others.",
        "The paper fits no curve here, so we check only whether RAMS keeps up. It does not say how many "
        "futures RAMS simulates. Ours uses 50, and is never more than 2% behind.",
        500,
        tuple(Series(name, _NETWORK, name) for name in ("IRT", "Bayes Selector", "RAMS")),
    ),
}


@cache
def stored(panel: str) -> pd.DataFrame:
    table = pd.read_csv(STORED, dtype={"note": str}).fillna({"note": ""})
    return table[table["panel"] == panel].drop(columns="panel").reset_index(drop=True)


def checked(panel: Panel, table: pd.DataFrame) -> pd.DataFrame:
    """The rows that we check, each with whether it `agrees`.

    A fitted curve is checked at each power of ten and at its end, where it gives `theirs`. With no fitted
    curve, RAMS must be level or ahead at every length.
    """
    if not panel.is_fitted:
        rows = table[table["series"] == "RAMS"]
        return rows.assign(agrees=rows["verdict"] != "behind")
    rows = table[(np.log10(table["horizon"].astype(float)) % 1 == 0) | (table["horizon"] == panel.longest)]
    fits = {each.label: each.fit for each in panel.series if each.fit}
    theirs = np.array([fits[row.series](np.array([float(row.horizon)]))[0] for row in rows.itertuples()])
    beyond = map(clear_sign, rows["regret"] - theirs, rows["margin"] + TOLERANCE * theirs)
    return rows.assign(theirs=theirs, agrees=np.array(list(beyond)) == 0)


def differences(panel: Panel, table: pd.DataFrame) -> pd.DataFrame:
    """A row for each check."""
    rows = []
    for row in checked(panel, table).to_dict("records"):
        cells = {"Curve": row["series"], "Requests": f"{row['horizon']:,}", "Computed here": shown(row, "")}
        agrees = "yes" if row["agrees"] else "NO"
        if panel.is_fitted:
            error = row["regret"] / row["theirs"] - 1
            margin = f" ± {row['margin'] / row['theirs']:.1%}" if row["margin"] else ""
            cells |= {"The paper's curve": amount(row["theirs"]), "Difference": f"{error:+z.1%}{margin}"}
            agrees += ", within its margin" if row["agrees"] and abs(error) > TOLERANCE else ""
        else:
            rivals = table[(table["horizon"] == row["horizon"]) & (table["series"] != row["series"])]
            cells |= {each["series"]: shown(each, "") for each in rivals.to_dict("records")}
            behind = plus_minus(row["difference"], row["difference_margin"])
            cells["Behind the best by"] = behind if row["difference"] else "nothing"
        rows.append(cells | {"Agrees": agrees})
    return pd.DataFrame(rows)


def checks(panel: Panel, table: pd.DataFrame) -> pd.Series:
    return checked(panel, table)["agrees"]


def rule(panel: Panel) -> str:
    """What counts as a miss."""
    if panel.is_fitted:
        return (
            "We check each power of ten and the last point. A red ring marks a miss: over "
            f"{TOLERANCE:.0%} off, even after its margin."
        )
    return "A red ring marks a miss: another policy clearly beats RAMS on the same paths."


def every_point() -> list[Point]:
    """Of all four panels. Some curves have namesakes in other panels, so each also has its letter."""
    return [
        replace(point, labels={"series": f"({letter}) {point.labels['series']}"})
        for letter, panel in PANELS.items()
        for point in panel.points()
    ]


def every_result() -> pd.DataFrame:
    """The stored results of `every_point`."""
    table = pd.concat([stored(letter).assign(panel=letter) for letter in PANELS], ignore_index=True)
    return table.assign(series="(" + table["panel"] + ") " + table["series"])


def _answer(agrees: pd.Series) -> str:
    return "Yes" if agrees.all() else "In part" if agrees.any() else "No"


def verdict(panel: Panel, table: pd.DataFrame) -> str:
    """One sentence on whether the published figure holds."""
    if table.empty:
        return ""
    agrees = checks(panel, table)
    some = f"{agrees.sum()} of the {len(agrees)}"
    if panel.is_fitted:
        found = f"{some} points that we check lie within {TOLERANCE:.0%} of the paper's curves"
        found += ", allowing for the margins of sampled ones" if table["margin"].any() else ""
    else:
        found = f"no other policy clearly beats RAMS at {some} lengths that we check"
    return f"{_answer(agrees)}: {found}."


@cache
def summary() -> str:
    """Which of the four panels hold, by the stored results."""
    found = {f"({letter})": checks(panel, stored(letter)) for letter, panel in PANELS.items()}
    sentences = []
    for answer, how in (("Yes", "fully with"), ("In part", "in part with"), ("No", "with no part of")):
        if letters := [letter for letter, agrees in found.items() if _answer(agrees) == answer]:
            sentences.append(f"{how} panel{'s' * (len(letters) > 1)} {listing(letters)}")
    return f"**Our results agree {', and '.join(sentences)}.** {MAIN_REASONS}"


@cache
def panel_summary(letter: str) -> str:
    """A paragraph on whether one panel holds, by the stored results."""
    panel, table = PANELS[letter], stored(letter)
    return f"**({letter}) {panel.title}.** {verdict(panel, table)} {findings(panel, table)}"


def tally(panel: Panel, table: pd.DataFrame) -> str:
    agrees = checks(panel, table)
    return f"{agrees.sum()} of our {len(agrees)} checks agree"


def findings(panel: Panel, table: pd.DataFrame) -> str:
    """Where the panel agrees, where it does not, and why."""
    misses = agreement(panel, table)
    return f"{misses} {panel.why}" if misses else ""


def agreement(panel: Panel, table: pd.DataFrame) -> str:
    """Names the curves that agree throughout, and the points that do not agree, if any."""
    if table.empty or checks(panel, table).all():
        return ""
    if not panel.is_fitted:
        agrees = checks(panel, table)
        lengths = [f"{each:,}" for each in table.loc[agrees.index[~agrees], "horizon"]]
        return f"Another policy beats RAMS at {listing(lengths)} requests."
    rows = differences(panel, table)
    misses = rows[rows["Agrees"] == "NO"].groupby("Curve", sort=False)["Requests"].agg(list)
    sentences = []
    if matching := [f"“{each.label}”" for each in panel.series if each.label not in misses]:
        sentences.append(f"We agree throughout on {listing(matching)}.")
    for curve, places in misses.items():
        everywhere = len(places) == (rows["Curve"] == curve).sum()
        where = "at every length" if everywhere else f"at {listing(places)} requests"
        sentences.append(f"“{curve}” misses {where}.")
    return " ".join(sentences)


def drift(fresh: pd.DataFrame, kept: pd.DataFrame) -> str:
    both = fresh.merge(kept, on=["series", "horizon"])
    largest = (both["regret_x"] / both["regret_y"] - 1).abs().max() if len(both) else 0.0
    return (
        f"Recomputed {len(both)} of {len(kept)} points. "
        f"The largest difference from the stored results is {largest:.2%}."
    )
