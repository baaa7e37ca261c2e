"""A backtest's tables, for the page, the report and the CSV files. Every cell is plain text or a number."""

import math
from typing import Any

import pandas as pd

from drama_core._utils.text import amount, percent
from drama_core.experiments.backtest.result import BASELINE, HINDSIGHT, Backtest
from drama_core.experiments.backtest.savings import differences
from drama_core.explain.sentences.backtest import lever_names, rounded, will_it_hold

POOLED = "All others, pooled"
POSSIBLE = "Of the possible saving"


def cycle_table(test: Backtest) -> pd.DataFrame:
    """`test.cycles`, with each cycle's stock and the saving against Nearest."""
    rows = test.cycles
    baseline = rows[rows["policy"] == BASELINE].set_index("start")["cost"]
    return rows.assign(
        stock=rows["start"].map(test.stock.groupby("start")["stock"].sum()),
        saving=rows["start"].map(baseline) - rows["cost"],
    )


def csv_table(test: Backtest, suggested: Backtest | None) -> pd.DataFrame:
    runs = [test] if suggested is None else [test, suggested]
    return pd.concat(
        [cycle_table(run).assign(cost_unit=test.unit or "money", split=run.split) for run in runs],
        ignore_index=True,
    )


def with_pool_named(table: pd.DataFrame) -> pd.DataFrame:
    """`test.products` or `test.suggestion`, for a file."""
    return table.replace({"name": {"": POOLED}})


def each_cycle(test: Backtest) -> pd.DataFrame:
    """A row a cycle, with each policy's cost and parcels."""
    rows = baseline_cycles(test).reset_index(drop=True)
    titles = {"stock": "Stock", "units": "Units", "lost": "Unshipped"}
    counts = {title: rows[name].map("{:,}".format) for name, title in titles.items()}
    shown = {}
    for name, own in test.cycles.groupby("policy", sort=False):
        shown[name] = [amount(cost, test.unit) for cost in own["cost"]]
        shown[f"{name}'s parcels"] = [f"{parcels:,}" for parcels in own["parcels"]]
    shown[HINDSIGHT] = [amount(cost, test.unit) for cost in rows["hindsight"]]
    return pd.DataFrame({"Start": rows["start"].dt.strftime("%Y-%m-%d"), **counts, **shown})


def baseline_cycles(test: Backtest) -> pd.DataFrame:
    rows = cycle_table(test)
    return rows[rows["policy"] == BASELINE]


def _saving_cells(row: Any, test: Backtest) -> dict[str, str]:
    ends = [rounded(row[end], figures=2) for end in ("saving_low", "saving_high")]
    return {
        "Saving a year": rounded(row["saving"] / test.years, test.unit),
        "Saving in all": rounded(row["saving"], test.unit),
        "Its 95% interval": "–" if math.isnan(row["saving_low"]) else " to ".join(ends),
        "Cycles won, tied, lost": f"{row['cycles_won']:,}, {row['cycles_tied']:,}, {row['cycles_lost']:,}",
        "Verdict": will_it_hold(row),
    }


def summary_table(test: Backtest) -> pd.DataFrame:
    rows = []
    for _, row in test.summary.iterrows():
        cells = {"Policy": row["policy"], "Cost": amount(row["cost"], test.unit)}
        cells["Parcels"] = f"{row['parcels']:,}"
        if row["policy"] != BASELINE:
            closed = "–" if math.isnan(row["gap_closed"]) else f"{row['gap_closed']:z,.0%}".replace("-", "−")
            cells |= _saving_cells(row, test) | {POSSIBLE: closed}
        rows.append(cells)
    cycles = baseline_cycles(test)
    possible = differences(cycles["cost"].to_numpy(), cycles["hindsight"].to_numpy()).sum()
    best = {
        "Policy": f"{HINDSIGHT}, at best",
        "Cost": amount(cycles["hindsight"].sum(), test.unit),
        "Saving a year": rounded(possible / test.years, test.unit),
        "Saving in all": rounded(possible, test.unit),
        POSSIBLE: "100%" if possible else "–",
    }
    return pd.DataFrame([*rows, best], dtype=object).fillna("–")


def lever_table(test: Backtest) -> pd.DataFrame:
    """More stock is left out, since it has a break-even cost and no saving."""
    names = lever_names(test)
    rows = test.levers[test.levers["lever"] != "cover"]
    return pd.DataFrame(
        {"Change": names[row["lever"]], **_saving_cells(row, test)} for _, row in rows.iterrows()
    )


def product_table(test: Backtest, most: int = 20) -> pd.DataFrame:
    """The products or categories with the most to save."""
    rows = test.products.set_index("name")
    baseline = rows[rows["policy"] == BASELINE]
    possible = (baseline["cost"] - baseline["hindsight"]).round(6).nlargest(most)
    baseline = baseline.loc[possible.index]
    saving = baseline["cost"] - rows.loc[rows["policy"] == test.leading_policy, "cost"].loc[possible.index]
    columns = {
        str(test.by).capitalize(): [name or POOLED for name in possible.index],
        "Units": [f"{units:,}" for units in baseline["units"]],
        "Unshipped": [f"{units:,}" for units in baseline["lost"]],
        f"Saved by {test.leading_policy}": [rounded(each, test.unit) for each in saving.round(6)],
        "Possible saving, at most": [rounded(each, test.unit) for each in possible],
    }
    return pd.DataFrame(columns)


def split_table(test: Backtest) -> pd.DataFrame:
    """The last tested cycle's split, beside the next one's."""
    last = test.stock["stock"].to_numpy()[-len(test.warehouses) :]
    coming = test.suggestion.groupby("warehouse", sort=False)["stock"].sum()
    columns = {
        "Warehouse": coming.index,
        "Share in the last cycle": [percent(share) for share in last / max(last.sum(), 1)],
        "Share in the next": [percent(share) for share in coming / max(coming.sum(), 1)],
        "Units in the next": [f"{units:,}" for units in coming],
    }
    return pd.DataFrame(columns)


def stock_table(test: Backtest) -> pd.DataFrame:
    """Each warehouse, with the stock that it started the tested cycles with."""
    held = test.stock["stock"].to_numpy().reshape(-1, len(test.warehouses))
    columns = {
        "Name": [site.name for site in test.warehouses],
        "Latitude": [site.lat for site in test.warehouses],
        "Longitude": [site.lon for site in test.warehouses],
        "Stock in an average cycle": [amount(stock) for stock in held.mean(axis=0)],
        "Stock in the last cycle": [f"{stock:,}" for stock in held[-1]],
    }
    return pd.DataFrame(columns)


def split_verdicts(suggested: Backtest, own: Backtest) -> pd.DataFrame:
    def totals(test: Backtest, policy: str) -> str:
        row = test.summary.set_index("policy").loc[policy]
        return f"{amount(row['cost'], own.unit)}, {row['parcels']:,} parcels"

    return pd.DataFrame(
        {
            "Policy": row["policy"],
            "Present split": totals(own, row["policy"]),
            "Planned split": totals(suggested, row["policy"]),
            **_saving_cells(row, own),
        }
        for _, row in suggested.against(own).iterrows()
    )
