"""Says what a wrong forecast, drift, an uncertain horizon or spells cost."""

from typing import NamedTuple

import pandas as pd

from drama_core._utils.differences import NO_CLEAR_DIFFERENCE
from drama_core._utils.text import amount, listing
from drama_core.experiments.ranking import compare_rows, lowest
from drama_core.experiments.scenarios.what_if import Kind, WhatIf
from drama_core.explain.sentences.rounding import rounded


class Words(NamedTuple):
    choice: str
    control: str
    culprit: str
    without: str
    telling: str
    guide: str


WORDS: dict[Kind, Words] = {
    "error": Words(
        "The forecast is wrong",
        "Real values are higher by this share of their range",
        "The wrong forecast",
        "with the right forecast",
        "",
        "Every real value is higher or lower than its forecast. The amount is a share of the distance from "
        "the lowest value to the highest.",
    ),
    "drift": Words(
        "Values drift",
        "From halfway, values rise by this share of their range",
        "The drift",
        "with steady values",
        "Policies expect the drift",
        "The first half is as forecast. In the second, every value is higher or lower by a share of the "
        "range of the values. A policy that expects this saves stock for the better half.",
    ),
    "uncertainty": Words(
        "The end is uncertain",
        "The number of requests may be off by",
        "The uncertain end",
        "with a known end",
        "Policies expect an uncertain end",
        "There are fewer requests than forecast, just as many, or more, each with one chance in three. A "
        "policy knows only that the end has not come yet. Hindsight knows when it comes, so even the best "
        "policy's regret grows in proportion to the number of requests. With two warehouses, the first may "
        "be left with stock.",
    ),
    "spells": Words(
        "Values come in spells",
        "Requests in a typical spell",
        "Demand in spells",
        "with independent requests",
        "Policies know about spells",
        "Low values and high values come in long spells. The average has not changed, and the average is all "
        "that CE sees. If RAMS knows about spells, it starts its futures from the present one. A typical "
        "spell of 2 means that requests are independent.",
    ),
}
PICTURE = (
    "The small panel compares the forecast with the truth. Colour shows where the real values lie at each "
    "time, and is fainter if the requests may have ended by then. The dashed outline is the forecast.\n\n"
    "**Optimal** knows the truth about the demand, so no policy can lose less. **Optimal for the forecast** "
    "is the same method when it trusts a wrong forecast, and other policies can beat it."
)


def amount_text(kind: Kind, size: float) -> str:
    if kind == "spells":
        return f"{size:,g}"
    return f"±{size:.0%}" if kind == "uncertainty" else f"{size:+.0%}".replace("-", "−").replace("+0%", "0%")


def cost_sentence(what_if: WhatIf, table: pd.DataFrame, reference: pd.DataFrame, unit: str) -> str:
    """`table` has each policy at one horizon, and `reference` one of them with nothing wrong."""
    rivals = table[table["verdict"] != "floor"].sort_values("regret")
    parts = []
    for _, before in reference.head(1).iterrows():
        for _, after in table[table["policy"] == before["policy"]].iterrows():
            parts.append(_effect(what_if, before, after, unit))
    if len(rivals) > 1:
        parts.append(_choice_of_policy(rivals, unit))
    return " ".join(parts)


def _effect(what_if: WhatIf, before: pd.Series, after: pd.Series, unit: str) -> str:
    words, name = WORDS[what_if.kind], after["policy"]
    if what_if.changes_nothing:
        return f"With nothing wrong, {name} loses {rounded(after, unit)} on average against hindsight."
    effect = f"makes {NO_CLEAR_DIFFERENCE} to {name}"
    if sign := compare_rows(after, before):
        effect = f"{'costs' if sign > 0 else 'saves'} {name} {_distance(after, before, unit)}"
    return (
        f"**{words.culprit} {effect}.** Its regret, the average loss against hindsight, is "
        f"{rounded(after)}, and would be {rounded(before)} {words.without}."
    )


def _choice_of_policy(rivals: pd.DataFrame, unit: str) -> str:
    """`rivals` run from the least regret."""
    leaders = lowest(rivals, paired=True)
    behind = rivals.drop(leaders.index)
    best = leaders.iloc[0]
    if behind.empty:
        return f"The choice of policy makes {NO_CLEAR_DIFFERENCE}."
    names = listing(leaders["policy"].tolist()).replace(" ∞", "\N{NO-BREAK SPACE}∞")
    worst = behind.iloc[-1]
    return (
        f"**{names} {'loses' if len(leaders) == 1 else 'lose'} least** ({rounded(best)}), which is "
        f"{_distance(worst, best, unit)} less than the worst policy, {worst['policy']}."
    )


def _distance(first: pd.Series, second: pd.Series, unit: str) -> str:
    about = "about " if first["margin"] or second["margin"] else ""
    return about + amount(abs(first["regret"] - second["regret"]), unit)
