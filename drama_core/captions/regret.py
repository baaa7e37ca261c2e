"""Describes tables of expected regret."""

from collections.abc import Sequence

import pandas as pd

from drama_core.experiments.tasks import Point, Results
from drama_core.results import Estimate
from drama_core.text import amount, listing, plus_minus, with_margin


def shown(row: pd.Series, unit: str) -> str:
    if row["method"] == "exact":
        return amount(row["regret"], unit)
    return plus_minus(row["regret"], row["margin"], unit)


def ranking(table: pd.DataFrame, unit: str) -> str:
    """Who is ahead at the longest horizon; policies whose intervals overlap are not ranked."""
    if table.empty:
        return ""
    last = table[table["horizon"] == table["horizon"].max()].sort_values("regret")
    rivals, floor = last[last["policy"] != "Optimal"], last[last["policy"] == "Optimal"]
    parts = []
    if len(rivals):
        best, worst = rivals.iloc[0], rivals.iloc[-1]
        close = rivals[rivals["regret"] - rivals["margin"] <= best["regret"] + best["margin"] + 1e-9]
        if len(close) > 1:
            parts.append(
                f"{listing(close['policy'].tolist())} have overlapping intervals "
                f"(means {amount(best['regret'])} to {amount(close['regret'].max(), unit)})"
            )
        else:
            parts.append(f"{best['policy']} loses {'least, ' if len(rivals) > 1 else ''}{shown(best, unit)}")
        if len(close) < len(rivals):
            parts.append(f"{worst['policy']} loses most, {shown(worst, unit)}")
    if len(floor):
        parts.append(f"the best possible online policy loses {shown(floor.iloc[0], unit)}")
    return f"At T = {last['horizon'].iloc[0]:,}, {'; '.join(parts)}."


def peaks(table: pd.DataFrame, unit: str) -> str:
    if table.empty:
        return ""
    worst = table.loc[table.groupby("policy", sort=False)["regret"].idxmax()]
    places = [f"{row.policy} at {row.share:.3g} ({amount(row.regret, unit)})" for row in worst.itertuples()]
    return f"Regret is highest for {listing(places)}."


def paired_table(points: Sequence[Point], results: Results, unit: str) -> pd.DataFrame:
    """Each sampled policy against the one that lost least, on the same paths at the longest horizon."""
    longest = max(point.scenario.horizon for point in points)
    found = {point.policy: point.estimate(results) for point in points if point.scenario.horizon == longest}
    sampled = {name: estimate for name, estimate in found.items() if estimate is not None and estimate.paths}
    best, rows = min(sampled, key=lambda name: sampled[name].mean, default=""), []
    for name, estimate in sampled.items():
        if name != best:
            common = min(estimate.paths, sampled[best].paths)
            gap = Estimate.from_samples(estimate.samples[:common] - sampled[best].samples[:common])
            verdict = (
                "too close to call"
                if abs(gap.mean) <= gap.margin + 1e-9
                else f"{best if gap.mean > 0 else name} loses less"
            )
            rows.append((f"{name} less {best}", with_margin(gap, unit), verdict))
    return pd.DataFrame(rows, columns=[f"Paired, at T = {longest:,}", "Difference in regret", "Verdict"])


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
    if worst["regret"] - best["regret"] <= 1e-9 * (1 + worst["regret"]):
        return f"Here the setting makes no difference: {policy} loses {shown(best, unit)} throughout. {limit}"
    return (
        f"{policy} loses from {shown(best, unit)} ({column} {best[column]:g}) to {shown(worst, unit)} "
        f"({column} {worst[column]:g}). {limit}"
    )


def regret_lines(table: pd.DataFrame, unit: str) -> str:
    """A Markdown line for each policy."""
    return "  \n".join(f"{row['policy']} **{shown(row, unit)}**" for row in table.to_dict("records"))


def below_floor(table: pd.DataFrame) -> str:
    """A sentence for when sampling makes a policy seem to beat the best possible one."""
    if table.empty:
        return ""
    problem = [column for column in ("horizon", "share", "gap", "beta") if column in table]
    floor = table[table["policy"] == "Optimal"].drop_duplicates(problem)
    both = table[table["method"] != "exact"].merge(floor, on=problem)
    lucky = both.loc[both["regret_x"] < both["regret_y"] - 1e-9, "policy_x"].unique().tolist()
    return f"Where {listing(lucky)} falls below the best possible, that is sampling error." if lucky else ""
