"""Describes tables of expected regret."""

import pandas as pd

from drama_core._utils.differences import NO_CLEAR_DIFFERENCE
from drama_core._utils.story import Story
from drama_core._utils.text import amount, count, listing, plus_minus
from drama_core.experiments.ranking import compare_rows, highest, lowest
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.explain.sentences.policy_names import BEST
from drama_core.explain.sentences.rounding import rounded

NOTHING_LOST = "No policy loses anything here."


def shown(row: pd.Series, unit: str) -> str:
    if row["method"] == "exact":
        return amount(row["regret"], unit)
    return plus_minus(row["regret"], row["margin"], unit)


def ranking(table: pd.DataFrame, words: Story) -> str:
    """Who is ahead at the longest horizon, by paired differences."""
    if table.empty:
        return ""
    last, unit = _at_longest_horizon(table), words.unit
    rivals = last[last["verdict"] != "floor"]
    parts = [_least_and_most(rivals, unit)] if len(rivals) else []
    for _, floor in last[last["verdict"] == "floor"].iterrows():
        parts.append(f"the best possible policy loses {shown(floor, unit)}")
    return f"Over {words.count_requests(last['horizon'].iloc[0])}, {'; '.join(parts)}."


def _at_longest_horizon(table: pd.DataFrame) -> pd.DataFrame:
    """From the least regret up."""
    return table[table["horizon"] == table["horizon"].max()].sort_values("regret")


def _least_and_most(rivals: pd.DataFrame, unit: str) -> str:
    leaders = lowest(rivals, paired=True)
    behind = rivals.drop(leaders.index)
    clause = _leaders(leaders, len(behind) > 0, unit)
    if behind.empty:
        return clause
    trailers = highest(rivals, paired=True)
    if len(trailers) == 1 or (_are_exact(trailers) and trailers.index.isin(behind.index).all()):
        return f"{clause} and {_lose(trailers)} most ({shown(trailers.iloc[0], unit)})"
    most = f"{'up to ' if len(behind) > 1 else ''}{shown(behind.iloc[-1], unit)}"
    return f"{clause} and {_lose(behind)} more than {leaders['policy'].iloc[0]} ({most})"


def _leaders(rows: pd.DataFrame, others_behind: bool, unit: str) -> str:
    names = listing(rows["policy"].tolist())
    least = shown(rows.iloc[0], unit)
    if len(rows) == 1:
        return f"{names} loses least ({least})" if others_behind else f"{names} loses {least}"
    if _are_exact(rows):
        return f"{names} tie at {least}"
    ends = dict.fromkeys(amount(each, unit) for each in (rows["regret"].min(), rows["regret"].max()))
    return f"{names} are too close to call (about {' to '.join(ends)})"


def _are_exact(rows: pd.DataFrame) -> bool:
    return bool((rows["method"] == "exact").all())


def _lose(rows: pd.DataFrame) -> str:
    names = rows["policy"].unique().tolist()
    return f"{listing(names)} {'lose' if len(names) > 1 else 'loses'}"


def without_floor(table: pd.DataFrame) -> pd.DataFrame:
    """Without the floor, unless it is all that there is."""
    rivals = table[table["verdict"] != "floor"]
    return rivals if len(rivals) else table


def largest_loss(top: pd.DataFrame, place: str, unit: str) -> str:
    """`top` comes from `highest`, and `place` describes its first row."""
    first = top.iloc[0]
    name, loss = first["policy"], rounded(first, unit)
    others = [each for each in top["policy"].unique() if each != name]
    if len(top) == 1:
        return f"{name} loses most ({loss}) {place}"
    if _are_exact(top) and not others:
        return f"{name} loses up to {loss}, which it reaches {place}"
    if _are_exact(top):
        return f"{name} loses up to {loss} {place}, and {_lose(top[top['policy'] != name])} as much"
    rivals = f"the worst of {listing(others)}" if others else "some of its other results"
    return f"{name} loses up to {loss} {place}, with {NO_CLEAR_DIFFERENCE} from {rivals}"


def stock_phrase(row: pd.Series, scenario: Scenario) -> str:
    if scenario.family == "network":
        return f"{row['share']:.3g} times the listed capacity"
    words = scenario.words.md
    return f"{words.stock} for {100 * row['share']:.3g}% of the {words.requests}"


def paired_table(table: pd.DataFrame, words: Story) -> pd.DataFrame:
    """Each sampled difference from the policy that lost least, on the same paths at the longest horizon."""
    longest = table["horizon"].max()
    last = table[table["horizon"] == longest]
    best = "".join(last.loc[last["verdict"] == "best", "policy"])
    rows = [
        (
            row.policy,
            plus_minus(row.difference, row.difference_margin, words.unit),
            f"{best} loses less" if row.verdict == "behind" else row.verdict,
        )
        for row in last[(last["verdict"] != "best") & (last["method"] != "exact")].itertuples()
    ]
    return pd.DataFrame(
        rows, columns=[f"Over {words.count_requests(longest)}", f"Loses more than {best} by", "Verdict"]
    )


def best_setting(table: pd.DataFrame, policy: str, column: str, unit: str) -> str:
    mine = table[table["policy"] == policy]
    if mine.empty:
        return ""
    best, worst = mine.loc[mine["regret"].idxmin()], mine.loc[mine["regret"].idxmax()]
    if not compare_rows(worst, best):
        effect = "no difference" if _are_exact(mine) else NO_CLEAR_DIFFERENCE
        return f"The setting makes {effect} here: {policy} loses {rounded(best, unit)}."
    setting = count(best[column], "future") if column == "futures" else f"a radius of {best[column]:g}"
    if len(lowest(mine)) == 1:
        return f"{policy} loses least ({rounded(best, unit)}) with {setting}."
    return f"{policy} loses {rounded(best, unit)} with {setting}, and no setting is clearly better."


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
            BEST if row["verdict"] == "floor" else row["policy"],
            shown(row, unit),
            "exact" if row["method"] == "exact" else f"{row['paths']:,} paths",
        )
        for _, row in table.sort_values("regret").iterrows()
    ]
    return pd.DataFrame(rows, columns=["Policy", "Lost on average", "Method"])
