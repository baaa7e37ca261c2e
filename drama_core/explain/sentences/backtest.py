"""A backtest in words and short tables. All of it is plain text."""

import math
from typing import Any

import pandas as pd

from drama_core._utils.text import amount, count, listing, percent, plus_minus
from drama_core.experiments.backtest.log import CYCLES_TO_LEARN
from drama_core.experiments.backtest.result import BASELINE, Backtest
from drama_core.experiments.backtest.settings import Settings
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.rates import LARGEST

LEADING = "RAMS"  # named in advance: to lead with whichever policy did best would flatter it
IN_MONEY = "in your currency"
SPLITS = {
    "nearest": "by nearest past demand",
    "given": "in the proportions of your stock",
    "suggested": "as suggested",
}
METHOD = (
    f"The log is cut into restocking cycles, and the first {CYCLES_TO_LEARN} are only learnt from. Each "
    f"later one starts with the cover times the mean demand of the {CYCLES_TO_LEARN} before it, and stock "
    "left over is not carried on. Its real orders then come one by one. A policy knows the date and the "
    "past, and never how many orders are still to come.",
    "Nearest ships from the nearest warehouse that has stock. CE plans on one forecast of the rest of the "
    "cycle. RAMS plans on many futures drawn from the log's past, with their lumps and their uncertain "
    "volume. Hindsight knows all of the cycle's orders in advance, so no policy can save more.",
    "± is a 95% interval for what to expect of as many other such cycles, so it can reach past what "
    "hindsight saved in these. Where it includes zero, there is no clear difference. Every unit ships while "
    "any stock is left, so all policies lose the same units, and the costs are for those that shipped.",
)
DETOURS = (
    "A detour is a unit that did not come from its nearest warehouse. Nearest makes one only when that "
    "warehouse is empty, however long the detour then is. RAMS may make a short one early, to spare a long "
    "one later. Under a rate table, a detour that stays within a band costs nothing."
)
SUGGESTION = (
    "For the next cycle: the split that would ship most cheaply, on average, over futures drawn from the log."
)


def cycle_table(test: Backtest) -> pd.DataFrame:
    """`test.cycles`, with each cycle's stock and the saving against Nearest."""
    rows = test.cycles
    baseline = rows[rows["policy"] == BASELINE].set_index("start")["cost"]
    return rows.assign(
        stock=rows["start"].map(test.stock.groupby("start")["stock"].sum()),
        saving=rows["start"].map(baseline) - rows["cost"],
        cost_unit=test.unit or "money",
    )


def csv_table(test: Backtest, suggested: Backtest | None) -> pd.DataFrame:
    runs = [test] if suggested is None else [test, suggested]
    return pd.concat([cycle_table(run).assign(split=run.split) for run in runs], ignore_index=True)


def each_cycle(test: Backtest) -> pd.DataFrame:
    """A row a cycle, with each policy's cost."""
    rows = baseline_cycles(test).reset_index(drop=True)
    counts = {name.capitalize(): rows[name].map("{:,}".format) for name in ("stock", "units", "lost")}
    costs = {name: test.costs(name) for name in test.summary["policy"]} | {"Hindsight": rows["hindsight"]}
    shown = {name: [amount(cost, test.unit) for cost in each] for name, each in costs.items()}
    return pd.DataFrame({"Start": rows["start"].dt.strftime("%Y-%m-%d"), **counts, **shown})


def reading(demand: Demand) -> list[str]:
    """The reader's notes, and what became of every row."""
    outcomes = demand.ledger.itertuples()
    return [*demand.notes, *(f"{row.outcome}: {count(row.rows, 'row')}." for row in outcomes)]


def baseline_cycles(test: Backtest) -> pd.DataFrame:
    rows = cycle_table(test)
    return rows[rows["policy"] == BASELINE]


def answer(test: Backtest) -> str:
    rows = test.summary.set_index("policy")
    cycles = f"Over {count(len(test.costs(BASELINE)), 'cycle')}"
    lead = rows.loc[LEADING]
    if math.isnan(lead["gap_closed"]):
        dearer = rows[rows["saving"] < 0]
        losses = [f"; {name} {_outcome(row, test)}" for name, row in dearer.iterrows()]
        matched = "shipping from the nearest warehouse matched hindsight"
        return f"{cycles}, there was nothing to save: {matched}{''.join(losses)}."
    others = [f"; {name} {_outcome(rows.loc[name], test)}" for name in rows.index.drop([BASELINE, LEADING])]
    size = _size(abs(lead["saving"]), lead, test)
    gap = f"{_gap(lead)} of the gap to hindsight"
    if lead["verdict"] == "saves":
        share = 100 * lead["saving"] / rows.loc[BASELINE, "cost"]
        part = f"{share:.1f}%" if share >= 0.1 else "under 0.1%"
        finding = f"saves {size} ({part}) against shipping from the nearest warehouse, closing {gap}"
    elif lead["verdict"] == "costs more":
        widened = f"{-lead['gap_closed']:,.0%} ± {lead['margin']:,.0%}"
        widening = f", widening the gap to hindsight by {widened}"
        finding = f"costs more than shipping from the nearest warehouse, by {size}{widening}"
    else:
        # The share's own interval may exclude zero, which would read as a second verdict.
        closed = _gap(lead).partition(" ± ")[0]
        saved = f"it saves {size}, {closed} of the gap to hindsight"
        here = saved if lead["saving"] >= 0 else f"it costs {size} more"
        finding = f"makes no clear difference against shipping from the nearest warehouse ({here})"
    return f"{cycles}, {LEADING} {finding}{''.join(others)}."


def _size(saving: float, row: Any, test: Backtest) -> str:
    if not (saving or row["saving_margin"]):
        return "nothing"
    margin = row["saving_margin"]
    if 100 <= margin < math.inf:  # further digits would be noise
        places = 1 - math.floor(math.log10(margin))
        saving = round(saving, places)
        margin = round(margin, places)
    return plus_minus(saving, margin, test.unit or IN_MONEY).replace("-", "−", 1)


def _gap(row: Any) -> str:
    if math.isnan(row["gap_closed"]):
        return "–"
    return f"{row['gap_closed']:z,.0%} ± {row['margin']:,.0%}".replace("-", "−")


def _outcome(row: Any, test: Backtest) -> str:
    size = _size(abs(row["saving"]), row, test)
    phrases = {"saves": f"saves {size}", "costs more": f"costs more, by {size}"}
    return phrases.get(row["verdict"], "makes no clear difference")


def lost(test: Backtest) -> str:
    rows = baseline_cycles(test)
    units, missed = rows["units"].sum(), rows["lost"].sum()
    if not missed:
        return f"All {count(units, 'unit')} shipped: the stock lasted through every cycle."
    return (
        f"{missed:,} of {count(units, 'unit')} ({100 * missed / units:.3g}%) went unshipped under every "
        f"policy, since the stock ran out in {(rows['lost'] > 0).sum():,} of {count(len(rows), 'cycle')}. "
        "More cover would lose fewer."
    )


def summary_table(test: Backtest) -> pd.DataFrame:
    rows = [
        (row["policy"], amount(row["cost"], test.unit), "–", "0%", "the baseline")
        if row["policy"] == BASELINE
        else (row["policy"], amount(row["cost"], test.unit), _cell(row, test), _gap(row), row["verdict"])
        for _, row in test.summary.iterrows()
    ]
    cycles = baseline_cycles(test)
    best = cycles["hindsight"].sum()
    gap = 0 if test.summary["gap_closed"].isna().any() else cycles["cost"].sum() - best
    rows.append(("Hindsight", amount(best, test.unit), amount(gap, test.unit), "100%", "the least possible"))
    return pd.DataFrame(rows, columns=["Policy", "Cost", "Saving against Nearest", "Gap closed", "Verdict"])


def _cell(row: Any, test: Backtest) -> str:
    return _size(row["saving"], row, test).removesuffix(f" {IN_MONEY}")


def split_table(test: Backtest) -> pd.DataFrame:
    """The last tested cycle's split, beside the one suggested for the next."""
    last = test.stock["stock"].to_numpy()[-len(test.warehouses) :]
    columns = {
        "Warehouse": test.suggestion["warehouse"],
        "Share in the last cycle": [percent(share) for share in last / max(last.sum(), 1)],
        "Suggested share": test.suggestion["share"].map(percent),
        "Suggested units": test.suggestion["stock"].map("{:,}".format),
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


def split_answer(suggested: Backtest, own: Backtest) -> str:
    rows = suggested.against(own).set_index("policy")
    outcomes = [f"under {name} it {_outcome(rows.loc[name], own)}" for name in (BASELINE, LEADING)]
    return (
        f"The suggested split, made afresh for each cycle from its past, against stock split "
        f"{SPLITS[own.split]}: {'; '.join(outcomes)}."
    )


def split_verdicts(suggested: Backtest, own: Backtest) -> pd.DataFrame:
    rows = [
        (
            row["policy"],
            amount(own.costs(row["policy"]).sum(), own.unit),
            amount(suggested.costs(row["policy"]).sum(), own.unit),
            _cell(row, own),
            row["verdict"],
        )
        for _, row in suggested.against(own).iterrows()
    ]
    return pd.DataFrame(rows, columns=["Policy", "Your split", "Suggested split", "Saving", "Verdict"])


def setup(test: Backtest, settings: Settings) -> list[str]:
    """What was tested."""
    starts = test.cycles["start"]
    end = starts.max() + pd.Timedelta(days=test.cycle_days - 1)
    lines = [
        f"Tested from {starts.min():%Y-%m-%d} to {end:%Y-%m-%d}, in cycles of "
        f"{count(test.cycle_days, 'day')}, with stock for {test.cover:g} times recent demand, split "
        f"{SPLITS[test.split]}.",
        _costs(settings),
    ]
    held = test.stock.groupby("warehouse", sort=False)["stock"].sum()
    if empty := held.index[held == 0].tolist():
        lines.append(f"No stock was put at {listing(empty)}.")
    for column in ("product", "category"):
        if names := getattr(settings, column):
            lines.append(f"Only orders with the {column} {' or '.join(f'“{name}”' for name in names)}.")
    return lines


def _costs(settings: Settings) -> str:
    rates, unit = settings.rates, settings.unit
    if rates is None:
        return f"A unit's cost is its {settings.metric} distance in {unit}."
    parts = [f"{rates.per_unit:,g}"] if rates.per_unit else []
    if rates.per_distance:
        parts.append(f"{rates.per_distance:,g} a {unit.removesuffix('s')}")
    if bands := list(dict(rates.bands).items()):
        priced = [f"{price:,g} up to {limit:,g} {unit}" for limit, price in bands[:-1] if limit < LARGEST]
        parts.append(listing([*priced, f"{bands[-1][1]:,g}{' beyond' if priced else ''}"]))
    return f"A unit costs {' plus '.join(parts)}, in your own currency, by {settings.metric} distance."
