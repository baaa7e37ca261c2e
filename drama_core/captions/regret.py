"""Describes tables of expected regret."""

import pandas as pd

from drama_core.scenarios.base import SourceBase
from drama_core.scenarios.scenario import Scenario
from drama_core.support.text import amount, count, listing, plus_minus

NOTHING_LOST = "No policy loses anything here."


def shown(row: pd.Series, unit: str) -> str:
    if row["method"] == "exact":
        return amount(row["regret"], unit)
    return plus_minus(row["regret"], row["margin"], unit)


def ranking(table: pd.DataFrame, unit: str) -> str:
    """Who is ahead at the longest horizon, by paired differences."""
    if table.empty:
        return ""
    last = table[table["horizon"] == table["horizon"].max()].sort_values("regret")
    rivals = last[last["verdict"] != "floor"]
    behind = rivals[rivals["verdict"] == "behind"]
    parts = [_leaders(rivals.drop(behind.index), len(behind) > 0, unit)] if len(rivals) else []
    if len(behind):
        parts[0] += f" and {behind['policy'].iloc[-1]} loses most ({shown(behind.iloc[-1], unit)})"
    for _, floor in last[last["verdict"] == "floor"].iterrows():
        parts.append(f"the best possible policy loses {shown(floor, unit)}")
    return f"Over {count(last['horizon'].iloc[0], 'request')}, {'; '.join(parts)}."


def _leaders(rows: pd.DataFrame, others_behind: bool, unit: str) -> str:
    names = listing(rows["policy"].tolist())
    least = shown(rows.iloc[0], unit)
    if len(rows) == 1:
        return f"{names} loses least ({least})" if others_behind else f"{names} loses {least}"
    if (rows["verdict"] == "too close to call").any():
        return f"{names} are too close to call (about {amount(rows['regret'].mean(), unit)})"
    return f"{names} tie at {least}"


def _stock(row: pd.Series, scenario: Scenario) -> str:
    if scenario.share_title != SourceBase.share_title:
        return f"{row['share']:.3g} times the listed capacity"
    return f"stock for {100 * row['share']:.3g}% of the requests"


def peak(table: pd.DataFrame, scenario: Scenario) -> str:
    """The highest regret over the stocks tried, and the lowest of any policy's highest."""
    if table.empty:
        return ""
    worst = table.loc[table.groupby("policy", sort=False)["regret"].idxmax()].sort_values("regret")
    top = worst.iloc[-1]
    if top["regret"] <= 0:
        return NOTHING_LOST
    sentence = f"{top['policy']} loses most ({shown(top, scenario.unit)}) with {_stock(top, scenario)}"
    others = worst.iloc[:-1].query("verdict != 'floor'")
    if len(others):
        steadiest = others.iloc[0]
        sentence += f"; at its worst, {steadiest['policy']} loses {shown(steadiest, scenario.unit)}"
    return f"{sentence}."


def paired_table(table: pd.DataFrame, unit: str) -> pd.DataFrame:
    """Each sampled difference from the policy that lost least, on the same paths at the longest horizon."""
    longest = table["horizon"].max()
    last = table[table["horizon"] == longest]
    best = "".join(last.loc[last["verdict"] == "best", "policy"])
    rows = [
        (
            row.policy,
            plus_minus(row.difference, row.difference_margin, unit),
            f"{best} loses less" if row.verdict == "behind" else row.verdict,
        )
        for row in last[(last["verdict"] != "best") & (last["method"] != "exact")].itertuples()
    ]
    return pd.DataFrame(
        rows, columns=[f"Over {count(longest, 'request')}", f"Loses more than {best} by", "Verdict"]
    )


def hottest(table: pd.DataFrame, scenario: Scenario) -> str:
    if table.empty:
        return ""
    row = table.loc[table["regret"].idxmax()]
    if row["regret"] <= 0:
        return NOTHING_LOST
    return (
        f"{row['policy']} loses most ({shown(row, scenario.unit)}) over {count(row['horizon'], 'request')}, "
        f"with {_stock(row, scenario)}."
    )


def best_setting(table: pd.DataFrame, policy: str, column: str, unit: str) -> str:
    mine, floor = (table[table["policy"] == name] for name in (policy, "Optimal"))
    if mine.empty or floor.empty:
        return ""
    best, worst = mine.loc[mine["regret"].idxmin()], mine.loc[mine["regret"].idxmax()]
    limit = f"the best possible policy loses {shown(floor.iloc[0], unit)}"
    if worst["regret"] - best["regret"] <= 1e-7 * worst["regret"]:
        return f"The setting makes no difference here: {policy} loses {shown(best, unit)}, and {limit}."
    least, most = (
        count(row[column], "future") if column == "futures" else f"a radius of {row[column]:g}"
        for row in (best, worst)
    )
    return (
        f"{policy} loses least with {least} ({shown(best, unit)}) and most with {most} "
        f"({shown(worst, unit)}); {limit}."
    )


def hardest_shape(table: pd.DataFrame) -> str:
    """Where the highest regret lies among the shapes of values, and who does best there."""
    if table.empty:
        return ""
    top = table.loc[table["regret"].idxmax()]
    if top["regret"] <= 0:
        return NOTHING_LOST
    edges = f"thin edges (β = {top['beta']:g})" if top["beta"] else "sharp edges"
    sentence = (
        f"Over {count(top['horizon'], 'request')}, the largest loss is {top['policy']}'s "
        f"({shown(top, '')}), on values with {'a gap' if top['gap'] else 'no gap'} and {edges}"
    )
    there = table[(table["gap"] == top["gap"]) & (table["beta"] == top["beta"])]
    others = there[(there["policy"] != top["policy"]) & (there["verdict"] != "floor")]
    if len(others):
        least = others.loc[others["regret"].idxmin()]
        sentence += f"; there {least['policy']} loses {shown(least, '')}"
    return f"{sentence}."


def sweep_answer(against: str, table: pd.DataFrame, scenario: Scenario) -> str:
    """The one sentence that goes with a sweep's figure."""
    match against:
        case "budget":
            return peak(table, scenario)
        case "both":
            return hottest(table, scenario)
        case "regimes":
            return hardest_shape(table)
        case "radius":
            return best_setting(table, "CwG", against, scenario.unit)
        case "futures":
            return best_setting(table, "RAMS", against, scenario.unit)
    return ranking(table, scenario.unit)


def against_the_best(table: pd.DataFrame) -> str:
    """A clause on the highest and lowest regret in one scenario, as multiples of Optimal's."""
    floor = table.loc[table["verdict"] == "floor", "regret"]
    rivals = table[table["verdict"] != "floor"].sort_values("regret")
    if rivals.empty or floor.empty:
        return ""
    most, least = rivals.iloc[-1], rivals.iloc[0]
    if floor.iloc[0] <= 1e-9 * most["regret"] or most["regret"] <= 0:
        return "the best possible policy loses nothing"
    times = rivals["regret"] / floor.iloc[0]
    clause = f"{most['policy']} loses {times.iloc[-1]:,.1f} times as much as the best possible policy"
    return f"{clause}, and {least['policy']} {times.iloc[0]:,.1f} times" if len(rivals) > 1 else clause


def regret_lines(table: pd.DataFrame, unit: str, separator: str = "  \n") -> str:
    """Markdown: each policy with its regret."""
    return separator.join(f"{row['policy']} **{shown(row, unit)}**" for row in table.to_dict("records"))


def doubts(table: pd.DataFrame) -> str:
    """The notes on results that should not be taken at face value: one of each kind."""
    noted = table[table["note"] != ""].sort_values("horizon")
    sentences = [
        f"{listing(rows['policy'].unique().tolist())}: {rows['note'].iloc[-1]}"
        for _, rows in noted.groupby("method")
    ]
    return " ".join(sentences)


def average_table(table: pd.DataFrame, unit: str) -> pd.DataFrame:
    """Each policy at one point, from the least regret."""
    rows = [
        (
            f"{row['policy']}, the best possible" if row["verdict"] == "floor" else row["policy"],
            shown(row, unit),
            "exact" if row["method"] == "exact" else f"{row['paths']:,} paths",
        )
        for _, row in table.sort_values("regret").iterrows()
    ]
    return pd.DataFrame(rows, columns=["Policy", "Lost on average", "Method"])
