"""Says what a wrong forecast, drift, an uncertain horizon or spells cost."""

from typing import NamedTuple

import pandas as pd

from drama_core.scenarios.what_if import Kind, WhatIf
from drama_core.support.text import amount


class Words(NamedTuple):
    choice: str
    control: str
    culprit: str
    without: str
    telling: str
    guide: str


WORDS: dict[Kind, Words] = {
    "error": Words(
        "The forecast is off",
        "Real values are higher by",
        "The wrong forecast",
        "with the right one",
        "",
        "Every real value is higher or lower than forecast, by a share of the range of the values.",
    ),
    "drift": Words(
        "Values drift",
        "From halfway, values are higher by",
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
        "with a known one",
        "Policies know the three lengths",
        "There are fewer requests than forecast, as many, or more, each with one chance in three. A policy "
        "knows only that the end has not come yet. Hindsight knows the length, so even the best policy loses "
        "in proportion to it. With two warehouses, the first may then be left with stock.",
    ),
    "spells": Words(
        "Spells persist",
        "Requests in a typical spell",
        "Persistence",
        "with independent requests",
        "Policies know about spells",
        "The lower and the upper half of the values come in spells, quiet and busy. On average nothing has "
        "changed, and the average is all that CE sees. RAMS, if it knows about spells, starts its futures "
        "from the present one. Spells of 2 are independent requests.",
    ),
}
PICTURE = (
    "The left panel shows what is expected and what is true. Colour is where real values lie at each time, "
    "fainter where that time may never come. The dashed outline is the forecast.\n\n"
    "**Optimal** here knows the truth about the demand, so no policy can lose less. **Optimal for the "
    "forecast** is the same method trusting a wrong forecast, and others can beat it."
)


def amount_text(kind: Kind, size: float) -> str:
    if kind == "spells":
        return f"{size:,g}"
    return f"±{size:.0%}" if kind == "uncertainty" else f"{size:+.0%}".replace("-", "−").replace("+0%", "0%")


def cost_sentence(what_if: WhatIf, table: pd.DataFrame, reference: pd.DataFrame, unit: str) -> str:
    """`table` has each policy at one horizon, and `reference` one of them with nothing wrong."""
    rivals = table[table["verdict"] != "floor"].sort_values("regret")
    parts = []
    for usual in reference.merge(table, on="policy", suffixes=("_before", "")).head(1).itertuples():
        words, extra = WORDS[what_if.kind], usual.regret - usual.regret_before
        if what_if.changes_nothing:
            parts.append(f"With nothing wrong, {usual.policy} loses {amount(usual.regret, unit)} on average.")
        else:
            effect = f"{'costs' if extra >= 0 else 'saves'} {usual.policy} {amount(abs(extra), unit)}"
            both = (
                f"on average it loses {amount(usual.regret)}, against {amount(usual.regret_before)} "
                f"{words.without}"
            )
            parts.append(f"**{words.culprit} {effect}**: {both}.")
    if len(rivals) > 1:
        best, worst = rivals.iloc[0], rivals.iloc[-1]
        clear = (rivals["verdict"].iloc[1:] == "behind").all()
        name = best["policy"].replace(" ∞", "\N{NO-BREAK SPACE}∞")
        leader = f"{name} loses {'least, ' if clear else ''}{amount(best['regret'])}"
        spread = amount(worst["regret"] - best["regret"], unit)
        parts.append(f"**The choice of policy costs up to {spread}**: {leader}.")
    return " ".join(parts)
