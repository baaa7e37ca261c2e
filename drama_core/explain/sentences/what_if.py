"""Says what a wrong forecast, drift, an uncertain horizon or spells cost."""

from typing import NamedTuple

import pandas as pd

from drama_core._utils.differences import NO_CLEAR_DIFFERENCE, compare
from drama_core._utils.story import Story, capital
from drama_core._utils.text import amount, listing
from drama_core.experiments.ranking import compare_rows, lowest
from drama_core.experiments.scenarios.what_if import BEYOND, Kind, WhatIf
from drama_core.explain.sentences.policy_names import without_variants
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
    "The **best possible** policy, Optimal, knows the truth, so none loses less. "
    "**Optimal for the forecast** is the same method when it trusts a wrong forecast, and can be beaten."
)
AT_AN_UNCERTAIN_END = {
    "CE": "plans for the average length",
    "RAMS": "each future knows when it ends",
    "Weighted RAMS": "a later request may never come",
}
KNOWING_THE_END = (
    "Each of RAMS's futures knows when it ends, and spends its stock just in time. No policy can, so RAMS "
    "misjudges what a kept unit is worth."
)
BEYOND_GUIDE = (
    "Each line is a policy's regret less that of **Optimal**, the best possible policy, which does not know "
    "the end either. Lower is better. Both axes are logarithmic, so a loss that grows in proportion to the "
    "requests is a straight, rising line.\n\n"
    "The paper asks whether RAMS can be adapted to an uncertain end. **Weighted RAMS** runs every future to "
    "the latest possible end, and multiplies each value by the chance that its request comes. These curves "
    "are numerical evidence on one resource and not a proof, and we have not searched the literature for it."
)


def amount_text(kind: Kind, size: float) -> str:
    if kind == "spells":
        return f"{size:,g}"
    return f"±{size:.0%}" if kind == "uncertainty" else f"{size:+.0%}".replace("-", "−").replace("+0%", "0%")


def cost_sentence(what_if: WhatIf, table: pd.DataFrame, reference: pd.DataFrame, words: Story) -> str:
    """`table` has each policy at one horizon, and `reference` one of them with nothing wrong."""
    rivals = table[table["verdict"] != "floor"].sort_values("regret")
    parts = []
    for _, before in reference.head(1).iterrows():
        for _, after in table[table["policy"] == before["policy"]].iterrows():
            parts.append(_effect(what_if, before, after, words))
    if len(rivals) > 1:
        parts.append(_choice_of_policy(rivals, words.unit))
    return without_variants(" ".join(parts), table["policy"])


def _effect(what_if: WhatIf, before: pd.Series, after: pd.Series, words: Story) -> str:
    name = after["policy"]
    old, new = rounded(before, words.unit), rounded(after, words.unit)
    if what_if.changes_nothing:
        return f"With nothing wrong, {name} loses {new} {words.run} on average."
    effect = f"makes {NO_CLEAR_DIFFERENCE} to {name}"
    if sign := compare_rows(after, before):
        effect = f"{'raises' if sign > 0 else 'lowers'} {name}'s loss from {old} to {new} {words.run}"
    return f"**On average, {WORDS[what_if.kind].culprit.lower()} {effect}.**"


def _choice_of_policy(rivals: pd.DataFrame, unit: str) -> str:
    """`rivals` run from the least regret."""
    leaders = lowest(rivals, paired=True)
    if len(leaders) == len(rivals):
        return f"The choice of policy makes {NO_CLEAR_DIFFERENCE}."
    names = listing(leaders["policy"].tolist()).replace(" ∞", "\N{NO-BREAK SPACE}∞")
    verb = "loses" if len(leaders) == 1 else "lose"
    return f"{names} {verb} least on average, {rounded(leaders.iloc[0], unit)}."


def beyond_sentence(what_if: WhatIf, table: pd.DataFrame, words: Story) -> str:
    """`table` is from `beyond_the_best`. It tells the story of weighting only if the numbers bear it out."""
    if table.empty:
        return "Working out the cost…"
    last = table[table["horizon"] == table["horizon"].max()].sort_values(BEYOND, kind="stable")
    rows = {row["policy"]: row for _, row in last.iterrows()}
    unit, longest = words.unit, f"the most {words.requests}"
    plain, weighted = rows.get("RAMS ∞", rows.get("RAMS")), rows.get("Weighted RAMS ∞")
    if what_if.told and plain is not None and weighted is not None:
        curve = table[table["policy"] == plain["policy"]].sort_values("horizon")[BEYOND]
        least = plain[BEYOND] - plain["margin"]
        if curve.is_monotonic_increasing and least > 2 * max(curve.iloc[0], weighted[BEYOND]):
            return (
                "**When the end is uncertain, RAMS falls ever further behind the best possible.** Weighting "
                f"each future {words.request} by the chance that it comes cuts that loss from "
                f"{_beyond(plain, unit)} to {_beyond(weighted, unit)}, with {longest}."
            )
    best, worst = last.iloc[0], last.iloc[-1]
    if compare(worst[BEYOND], best[BEYOND], worst["margin"] + best["margin"]):
        return (
            f"**With {longest}, {best['policy']} loses {_beyond(best, unit)} beyond the best possible,** and "
            f"{worst['policy']} loses {_beyond(worst, unit)}."
        )
    alike = f" The choice of policy makes {NO_CLEAR_DIFFERENCE}." if len(last) > 1 else ""
    return (
        f"**With {longest}, {best['policy']} loses {_beyond(best, unit)} beyond the best possible.**{alike}"
    )


def beyond_table(table: pd.DataFrame, words: Story) -> pd.DataFrame:
    """Each policy at the most requests, from the least loss."""
    rows = [
        (
            row["policy"],
            f"{row['horizon']:,}",
            _beyond(row, words.unit),
            "exact"
            if row["method"] == "exact"
            else f"{row['paths']:,} paths, ± {words.amount(row['margin'])}",
        )
        for _, row in table[table["horizon"] == table["horizon"].max()].sort_values(BEYOND).iterrows()
    ]
    return pd.DataFrame(
        rows, columns=["Policy", capital(words.requests), "Lost beyond the best possible", "Method"]
    )


def _beyond(row: pd.Series, unit: str) -> str:
    return ("about " if row["margin"] else "") + amount(row[BEYOND], unit)
