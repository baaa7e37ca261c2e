"""A backtest in words and short tables. All of it is plain text."""

import math
from typing import Any

import pandas as pd

from drama_core._utils.differences import NO_CLEAR_DIFFERENCE
from drama_core._utils.text import amount, count, listing, percent, significant
from drama_core.experiments.backtest.log import CYCLES_TO_LEARN
from drama_core.experiments.backtest.result import BASELINE, HINDSIGHT, Backtest
from drama_core.experiments.backtest.run import MORE_COVER
from drama_core.experiments.backtest.savings import FEWEST_CYCLES, FEWEST_UNTIED, differences
from drama_core.experiments.backtest.settings import Settings
from drama_core.explain.sentences.reading import headline
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.rates import LARGEST

IN_MONEY = "in your currency"
NEAREST = "shipping from the nearest warehouse"
POOLED = "All others, pooled"
POSSIBLE = "Of the possible saving"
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
    "cycle. RAMS plans on many futures drawn from the log's past. Hindsight knows all of the cycle's orders "
    "in advance, so its saving is the possible saving. Every unit ships while any stock is left, so the same "
    "units go unshipped under every policy.",
    "The three levers each change one thing about shipping from the nearest warehouse: the policy, how the "
    "stock is split between the warehouses, or how much stock there is. Their savings do not add up.",
    "A saving is a fact about this log. Its 95% interval is the saving to expect over the same number of "
    "future cycles, if they are like these. If it includes zero, the saving may be chance. It is not limited "
    "by what hindsight saved on this log. "
    f"An interval needs {FEWEST_CYCLES} tested cycles. If any cycle is a tie, it needs {FEWEST_UNTIED} that "
    "are not.",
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


def with_pool_named(table: pd.DataFrame) -> pd.DataFrame:
    """`test.products` or `test.suggestion`, for a file."""
    return table.replace({"name": {"": POOLED}})


def each_cycle(test: Backtest) -> pd.DataFrame:
    """A row a cycle, with each policy's cost."""
    rows = baseline_cycles(test).reset_index(drop=True)
    titles = {"stock": "Stock", "units": "Units", "lost": "Unshipped"}
    counts = {title: rows[name].map("{:,}".format) for name, title in titles.items()}
    costs = {name: test.costs(name) for name in test.summary["policy"]} | {HINDSIGHT: rows["hindsight"]}
    shown = {name: [amount(cost, test.unit) for cost in each] for name, each in costs.items()}
    return pd.DataFrame({"Start": rows["start"].dt.strftime("%Y-%m-%d"), **counts, **shown})


def reading(demand: Demand) -> list[str]:
    """How many rows were used, and the reader's notes, which say why any others were not."""
    return [headline(demand), *demand.notes]


def baseline_cycles(test: Backtest) -> pd.DataFrame:
    rows = cycle_table(test)
    return rows[rows["policy"] == BASELINE]


def answer(test: Backtest) -> str:
    """What happened on this log."""
    row = _leading_row(test)
    start = f"Over {count(len(test.costs(BASELINE)), 'cycle')}"
    if row["policy"] == BASELINE:
        return f"{start}, {NEAREST} would have cost {_amount(row['cost'], test)}."
    record = f"it won {row['cycles_won']:,}, tied {row['cycles_tied']:,} and lost {row['cycles_lost']:,}"
    size = _amount(abs(row["saving"]), test)
    share = _share(abs(row["saving_share"]))
    if row["saving"] > 0:
        finding = f"saved {size} ({share} of the cost) against"
    elif row["saving"] < 0:
        finding = f"cost {size} ({share}) more than"
    elif math.isnan(row["gap_closed"]):
        return f"{start}, there was nothing to save: {NEAREST} matched hindsight."
    else:
        finding = "cost the same as"
    return f"{start}, {row['policy']} would have {finding} {NEAREST}; {record}."


def outlook(test: Backtest) -> str:
    """What stands beside the answer: whether it is likely to hold, and which units it is about."""
    return f"{_prospect(test)} {test.scope}"


def _prospect(test: Backtest) -> str:
    row = _leading_row(test)
    if row["policy"] == BASELINE:
        return "No other policy was tested."
    cycles = len(test.costs(BASELINE))
    if math.isnan(row["saving_low"]):
        return _why_it_cannot_tell(test, cycles, row)
    low, high = (_number(abs(row[end]), test.unit, figures=2) for end in ("saving_low", "saving_high"))
    start, expected = {
        "saves": ("This is likely to hold", f"a saving of {low} to {high}"),
        "costs more": ("This is likely to hold", f"a loss of {high} to {low}"),
    }.get(row["verdict"], ("This may be chance", f"anything from a loss of {low} to a saving of {high}"))
    return f"{start}: over {cycles:,} more such cycles, expect {expected}."


def _why_it_cannot_tell(test: Backtest, cycles: int, row: Any) -> str:
    if math.isnan(row["gap_closed"]):
        remedy = "" if test.cover == 1 else " Try a cover nearer to 1."
        return f"A policy matters only when one warehouse runs out while others still have stock.{remedy}"
    if cycles < FEWEST_CYCLES:
        needed = CYCLES_TO_LEARN + FEWEST_CYCLES
        return (
            f"The log is too short to tell whether this will hold. That takes {needed * test.cycle_days:,} "
            f"days of orders: {CYCLES_TO_LEARN} cycles to learn from, and {FEWEST_CYCLES} to test on."
        )
    untied = cycles - row["cycles_tied"]
    return (
        "This log cannot tell whether that will hold, because "
        f"{f'only {untied}' if untied else 'none'} of its cycles showed any difference."
    )


def lever_names(test: Backtest) -> dict[str, str]:
    return {
        "policy": f"Ship by {test.leading_policy}",
        "split": "The suggested split (in use)"
        if test.split == "suggested"
        else "Split the stock as suggested",
        "cover": f"Hold {MORE_COVER - 1:.0%} more stock",
    }


def effect(row: Any, test: Backtest) -> str:
    """A row of `summary`, `levers` or `against`, in a few words."""
    if not row["saving"]:
        return "saves nothing"
    size = _number(abs(row["saving"]), test.unit)
    share = _share(abs(row["saving_share"]))
    return f"saves {size} ({share})" if row["saving"] > 0 else f"costs {size} more ({share})"


def will_it_hold(row: Any) -> str:
    if math.isnan(row["saving_low"]):
        return "too few cycles to tell"
    return "may be chance" if row["verdict"] == NO_CLEAR_DIFFERENCE else "likely to hold"


def levers(test: Backtest) -> list[str]:
    """Which lever is worth most, and what the cover's figure leaves out."""
    best = test.levers.iloc[0]
    name = lever_names(test)[best["lever"]]
    ranking = "None of the three levers would have saved anything."
    if best["saving"] > 0:
        action = name[0].lower() + name[1:]
        ranking = f"The largest lever on this log is to {action}, which {effect(best, test)}."
    more_cover = MORE_COVER * test.cover
    cover = (
        f"Holding more stock raises the cover from {test.cover:.3g} to {more_cover:.3g}. The cost of storing "
        "it is not counted."
    )
    if not (more := test.levers["more_shipped"].sum()):
        return [ranking, cover]
    priced = "which is counted" if test.lost_cost else "which counts only if an unshipped unit has a cost"
    return [ranking, cover, f"It would also have shipped {count(more, 'more unit')}, {priced}."]


def _leading_row(test: Backtest) -> Any:
    return test.summary[test.summary["policy"] == test.leading_policy].iloc[0]


def _number(value: float, unit: str = "", figures: int = 3) -> str:
    rounded = float(significant(value, figures))
    digits = f"{rounded:,.0f}" if abs(rounded) >= 10 ** (figures - 1) else f"{rounded:z.{figures}g}"
    return f"{digits} {unit}".strip().replace("-", "−", rounded < 0)


def _amount(value: float, test: Backtest) -> str:
    return _number(value, test.unit or IN_MONEY)


def _share(share: float) -> str:
    return "under 0.1%" if 0 < share < 0.001 else f"{share:z,.1%}".replace("-", "−")


def _of_possible(share: float) -> str:
    return "–" if math.isnan(share) else f"{share:z,.0%}".replace("-", "−")


def _saving_cells(row: Any, test: Backtest) -> dict[str, str]:
    ends = [_number(row[end], figures=2) for end in ("saving_low", "saving_high")]
    return {
        "Saving": _number(row["saving"], test.unit),
        "Won, tied, lost": f"{row['cycles_won']:,}, {row['cycles_tied']:,}, {row['cycles_lost']:,}",
        "95% interval": "–" if math.isnan(row["saving_low"]) else " to ".join(ends),
        "Verdict": will_it_hold(row),
    }


def lost(test: Backtest) -> str:
    rows = baseline_cycles(test)
    units, missed = rows["units"].sum(), rows["lost"].sum()
    if not missed:
        return f"All {count(units, 'unit')} shipped: the stock lasted through every cycle."
    price = (
        f"Each adds {_amount(test.lost_cost, test)} to the cost"
        if test.lost_cost
        else "They cost nothing here"
    )
    return (
        f"{missed:,} of {count(units, 'unit')} ({_share(missed / units)}) went unshipped under every policy, "
        f"since stock ran out in {(rows['lost'] > 0).sum():,} of {count(len(rows), 'cycle')}. {price}."
    )


def summary_table(test: Backtest) -> pd.DataFrame:
    rows = []
    for _, row in test.summary.iterrows():
        cells = {"Policy": row["policy"], "Cost": amount(row["cost"], test.unit)}
        if row["policy"] != BASELINE:
            cells |= _saving_cells(row, test) | {POSSIBLE: _of_possible(row["gap_closed"])}
        rows.append(cells)
    cycles = baseline_cycles(test)
    possible = differences(cycles["cost"].to_numpy(), cycles["hindsight"].to_numpy()).sum()
    best = {"Cost": amount(cycles["hindsight"].sum(), test.unit), "Saving": _number(possible, test.unit)}
    rows.append({"Policy": HINDSIGHT, **best, POSSIBLE: "100%" if possible else "–"})
    columns = ["Policy", "Cost", "Saving", POSSIBLE, "Won, tied, lost", "95% interval", "Verdict"]
    return pd.DataFrame(rows, columns=columns, dtype=object).fillna("–")


def lever_table(test: Backtest) -> pd.DataFrame:
    names = lever_names(test)
    return pd.DataFrame(
        {"Lever": names[row["lever"]], **_saving_cells(row, test)} for _, row in test.levers.iterrows()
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
        f"Saved by {test.leading_policy}": [_number(each, test.unit) for each in saving.round(6)],
        "Possible saving": [_number(each, test.unit) for each in possible],
    }
    return pd.DataFrame(columns)


def split_table(test: Backtest) -> pd.DataFrame:
    """The last tested cycle's split, beside the one suggested for the next."""
    last = test.stock["stock"].to_numpy()[-len(test.warehouses) :]
    suggested = test.suggestion.groupby("warehouse", sort=False)["stock"].sum()
    columns = {
        "Warehouse": suggested.index,
        "Share in the last cycle": [percent(share) for share in last / max(last.sum(), 1)],
        "Suggested share": [percent(share) for share in suggested / max(suggested.sum(), 1)],
        "Suggested units": [f"{units:,}" for units in suggested],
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
    names = dict.fromkeys([BASELINE, own.leading_policy])
    outcomes = " ".join(f"Under {name} it {effect(rows.loc[name], own)}." for name in names)
    return (
        "The suggested split, made afresh for each cycle from its past, is compared with stock split "
        f"{SPLITS[own.split]}. {outcomes}"
    )


def split_verdicts(suggested: Backtest, own: Backtest) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Policy": row["policy"],
            "Your split": amount(own.costs(row["policy"]).sum(), own.unit),
            "Suggested split": amount(suggested.costs(row["policy"]).sum(), own.unit),
            **_saving_cells(row, own),
        }
        for _, row in suggested.against(own).iterrows()
    )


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
