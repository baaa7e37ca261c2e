"""The lesson's last step: which policy loses least in each of the cases that it has shown."""

from typing import Any, NamedTuple

import pandas as pd

from drama_core._utils.text import amount, listing
from drama_core.experiments import sweeps
from drama_core.experiments.ranking import compare_rows, lowest
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.value_sources import ValueSource
from drama_core.experiments.tasks import Point
from drama_core.explain.games.take_or_pass import short_names
from drama_core.explain.lesson import retold
from drama_core.explain.sentences.earnings import YARDSTICK, share_of_hindsight

SACRAMENTO_AT_THE_GAP = 0.923


class Case(NamedTuple):
    """`phrase` follows a verb, as in "CwG beats CE at a gap"."""

    title: str
    phrase: str
    source: ValueSource
    share: float = 0.5


_TWO_CLUSTERS = presets.DESIGNS["Two clusters with a gap"]
CASES = (
    Case("No gap", "when there is no gap", presets.DESIGNS["Uniform values"]),
    Case("Stock at a gap", "at a gap", _TWO_CLUSTERS),
    Case("Stock just short of a gap", "just short of a gap", _TWO_CLUSTERS, 0.48),
    Case("A gap with thin edges", "with thin edges", presets.DESIGNS["A gap with thin edges (β = 1)"]),
    Case("California and Utah", "on the map", presets.CALIFORNIA_UTAH, SACRAMENTO_AT_THE_GAP),
)


def points(scenario: Scenario) -> list[Point]:
    """First come, the scenario's policies and the best possible one, at its horizon, in every case."""
    found = []
    for case in CASES:
        there = retold(scenario.but(source=case.source, share=case.share), scenario)
        labels = {"case": case.title, "unit": there.unit}
        found += [Point(there, name, labels) for name in (YARDSTICK, *sweeps.with_floor(there))]
    return found


def rivals(table: pd.DataFrame, case: Case) -> pd.DataFrame:
    """One case's rows, without First come and the best possible policy."""
    return table[
        (table["case"] == case.title) & (table["verdict"] != "floor") & (table["policy"] != YARDSTICK)
    ]


def winners(table: pd.DataFrame, case: Case) -> list[str]:
    return lowest(rivals(table, case), paired=True)["policy"].tolist()


def verdict(table: pd.DataFrame) -> str:
    """Who loses least where, and then how CwG does against CE."""
    won: dict[tuple[str, ...], list[str]] = {}
    against_ce: dict[int, list[str]] = {-1: [], 0: [], 1: []}
    short = short_names(table["policy"])
    for case in CASES:
        won.setdefault(tuple(map(short.__getitem__, winners(table, case))), []).append(case.phrase)
        rows = rivals(table, case).set_index("policy")
        cwg = next(name for name in rows.index if name.startswith("CwG"))
        against_ce[compare_rows(rows.loc[cwg], rows.loc["CE"])].append(case.phrase)
    sentences = []
    for names, phrases in sorted(won.items(), key=lambda item: len(item[0])):
        where = f"in {len(phrases)} of the {len(CASES)} cases" if len(phrases) > 2 else listing(phrases)
        if len(names) == 1:
            sentences.append(f"**{names[0]} loses least {where}.**")
        else:
            sentences.append(f"{'All three' if len(names) == len(rows) else listing(names)} tie {where}.")
    subject = short[cwg]
    for sign, verb in ((-1, "beats"), (0, "matches"), (1, "loses to")):
        if against_ce[sign]:
            sentences.append(f"{subject} {verb} CE {listing(against_ce[sign])}.")
            subject = "It"
    return " ".join(sentences)


def _cell(row: Any) -> str:
    return f"{amount(row.regret, row.unit)} ({share_of_hindsight(row.regret, row.hindsight)})"


def regrets(table: pd.DataFrame) -> pd.DataFrame:
    """A row for each case, with each policy's regret and the share of hindsight that it earns."""
    rows = []
    for case in CASES:
        here = table[table["case"] == case.title]
        cells = {
            "Best possible" if row.verdict == "floor" else row.policy: _cell(row) for row in here.itertuples()
        }
        rows.append({"Regret (share earned)": case.title, **cells})
    return pd.DataFrame(rows)
