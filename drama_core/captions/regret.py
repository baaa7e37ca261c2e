"""Describes tables of expected regret."""

import pandas as pd

from drama_core.support.text import amount, listing, plus_minus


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
        parts.append(f"{behind['policy'].iloc[-1]} loses most, {shown(behind.iloc[-1], unit)}")
    for _, floor in last[last["verdict"] == "floor"].iterrows():
        parts.append(f"the best possible online policy loses {shown(floor, unit)}")
    return f"At T = {last['horizon'].iloc[0]:,}, {'; '.join(parts)}."


def _leaders(rows: pd.DataFrame, others_behind: bool, unit: str) -> str:
    names, least = listing(rows["policy"].tolist()), shown(rows.iloc[0], unit)
    if len(rows) == 1:
        return f"{names} loses {'least, ' if others_behind else ''}{least}"
    if (rows["verdict"] == "too close to call").any():
        return f"{names} are too close to call, at about {amount(rows['regret'].mean(), unit)}"
    return f"{names} tie at {least}"


def peaks(table: pd.DataFrame, unit: str) -> str:
    if table.empty:
        return ""
    worst = table.loc[table.groupby("policy", sort=False)["regret"].idxmax()]
    places = [f"{row.policy} at {row.share:.3g} ({amount(row.regret, unit)})" for row in worst.itertuples()]
    return f"Regret is highest for {listing(places)}."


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
    return pd.DataFrame(rows, columns=[f"At T = {longest:,}", f"Loses more than {best} by", "Verdict"])


def hottest(table: pd.DataFrame, unit: str) -> str:
    if table.empty:
        return ""
    row = table.loc[table["regret"].idxmax()]
    return (
        f"{row['policy']} loses most, {shown(row, unit)}, at T = {row['horizon']:,} and B/T = "
        f"{row['share']:.3g}."
    )


def best_setting(table: pd.DataFrame, policy: str, column: str, unit: str) -> str:
    mine, floor = (table[table["policy"] == name] for name in (policy, "Optimal"))
    if mine.empty or floor.empty:
        return ""
    best, worst = mine.loc[mine["regret"].idxmin()], mine.loc[mine["regret"].idxmax()]
    limit = f"The best possible online policy loses {shown(floor.iloc[0], unit)}."
    if worst["regret"] - best["regret"] <= 1e-7 * worst["regret"]:
        return f"Here the setting makes no difference: {policy} loses {shown(best, unit)} throughout. {limit}"
    return (
        f"{policy} loses from {shown(best, unit)} ({column} {best[column]:g}) to {shown(worst, unit)} "
        f"({column} {worst[column]:g}). {limit}"
    )


def regret_lines(table: pd.DataFrame, unit: str) -> str:
    """A Markdown line for each policy."""
    return "  \n".join(f"{row['policy']} **{shown(row, unit)}**" for row in table.to_dict("records"))


def doubts(table: pd.DataFrame) -> str:
    """The notes on results that should not be taken at face value: one of each kind."""
    noted = table[table["note"] != ""].sort_values("horizon")
    sentences = [
        f"{listing(rows['policy'].unique().tolist())}: {rows['note'].iloc[-1]}"
        for _, rows in noted.groupby("method")
    ]
    return " ".join(sentences)
