"""A backtest in words. All of it is plain text."""

import math
from typing import Any

import pandas as pd

from drama_core._utils.differences import NO_CLEAR_DIFFERENCE
from drama_core._utils.text import amount, count, is_currency, listing, significant, with_unit
from drama_core.experiments.backtest.log import CYCLES_TO_LEARN
from drama_core.experiments.backtest.result import BASELINE, Backtest
from drama_core.experiments.backtest.run import MORE_COVER
from drama_core.experiments.backtest.savings import FEWEST_CYCLES, FEWEST_UNTIED
from drama_core.experiments.backtest.settings import Settings
from drama_core.explain.sentences.reading import headline
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.rates import LARGEST

NEAREST = "shipping from the nearest warehouse"
MORE_STOCK = f"{MORE_COVER - 1:.0%} more stock"
SPLITS = {
    "nearest": "by nearest past demand",
    "given": "in the proportions of your stock",
    "suggested": "as planned on sampled futures",
}
UPPER_BOUND = (
    "The possible saving is an upper bound, since the policies keep orders whole, while hindsight may split "
    "any order and pays for only one parcel of it."
)
METHOD = (
    f"The log is cut into restocking cycles, and the first {CYCLES_TO_LEARN} are only learnt from. Each "
    f"later one starts with the cover times the mean demand of the {CYCLES_TO_LEARN} before it, and stock "
    "left over is not carried on. Its real orders then come one by one. A policy knows the date and the "
    "past, and never how many orders are still to come.",
    "Nearest ships from the nearest warehouse that has stock. CE plans on one forecast of the rest of the "
    "cycle. RAMS plans on many futures drawn from the log's past. Hindsight knows all of the cycle's orders "
    "in advance, so no policy could save more. Every unit ships while any stock is left, so the same "
    "units go unshipped under every policy.",
    "The policy, the split of the stock and the amount of stock are each changed alone, from Nearest with "
    "the present stock, so their savings do not add up. A year's saving is that of an average tested day, "
    "times 365.",
    "A saving is a fact about this log. Its 95% interval is the saving to expect over the same number of "
    "future cycles, if they are like these. If it includes zero, the saving may be chance. It is not limited "
    "by what hindsight saved on this log. "
    f"An interval needs {FEWEST_CYCLES} tested cycles. If any cycle is a tie, it needs {FEWEST_UNTIED} that "
    "are not.",
)
DETOURS = (
    "A detour is a unit that did not come from its nearest warehouse. Nearest makes one only when that "
    "warehouse cannot fill the order, however long the detour then is. RAMS may make a short one early, to "
    "spare a long one later. Under a rate table, a detour that stays within a band costs nothing."
)
PLANNED_SPLIT = (
    "The next cycle keeps the present split, unless the planned split is likely to save. The planned split "
    "is the one that would ship most cheaply, on average, over futures drawn from the log."
)


def reading(demand: Demand) -> list[str]:
    """How many rows were used, and the reader's notes, which say why any others were not."""
    return [headline(demand), *demand.notes]


def answer(test: Backtest) -> str:
    """What happened on this log, for a year."""
    row = _leading_row(test)
    policy, share = row["policy"], _share(abs(row["saving_share"]))
    pace = "" if test.years > 0.99 else " at this pace"
    size = _a_year(row["cost"] if policy == BASELINE else abs(row["saving"]), test) + pace + _in_money(test)
    if policy == BASELINE:
        return f"{NEAREST.capitalize()} would have cost {size}."
    if row["saving"] > 0:
        return f"{policy} would have saved {size}, or {share} of the cost of {NEAREST}."
    if row["saving"] < 0:
        return f"{policy} would have added {size}, or {share}, to the cost of {NEAREST}."
    if math.isnan(row["gap_closed"]):
        return f"There was nothing to save: {NEAREST} matched hindsight."
    return f"{policy} would have cost the same as {NEAREST}."


def outlook(test: Backtest) -> str:
    """What stands beside the answer: whether it will hold, the totals, and which units it is about."""
    return f"{_prospect(test)} {_totals(test)} {test.scope}"


def _totals(test: Backtest) -> str:
    row = _leading_row(test)
    start = f"Over {count(len(test.costs(BASELINE)), 'cycle')}, {row['policy']}"
    sent = f"sent {count(row['parcels'], 'parcel')}"
    if row["policy"] == BASELINE:
        return f"{start} {sent}."
    size = rounded(abs(row["saving"]), test.unit)
    outcome = f"cost {size} more" if row["saving"] < 0 else f"saved {size if row['saving'] else 'nothing'}"
    more = row["parcels"] - test.summary["parcels"].iloc[0]
    compared = f"{abs(more):,} {'more' if more > 0 else 'fewer'} than" if more else "as many as"
    is_free = more > 0 and not (test.rates and test.rates.per_parcel)
    return f"{start} {outcome} and {sent}, {compared} Nearest.{' Parcels are not priced.' * bool(is_free)}"


def _prospect(test: Backtest) -> str:
    row = _leading_row(test)
    if row["policy"] == BASELINE:
        return "No other policy was tested."
    if math.isnan(row["saving_low"]):
        return _why_it_cannot_tell(test, len(test.costs(BASELINE)), row)
    low, high = (rounded(abs(row[end]) / test.years, test.unit, 2) for end in ("saving_low", "saving_high"))
    start, expected = {
        "saves": ("This is likely to hold", f"a saving of {low} to {high}"),
        "costs more": ("This is likely to hold", f"a loss of {high} to {low}"),
    }.get(row["verdict"], ("This may be chance", f"anything from a loss of {low} to a saving of {high}"))
    return f"{start}: in an average year, expect {expected}."


def _why_it_cannot_tell(test: Backtest, cycles: int, row: Any) -> str:
    if math.isnan(row["gap_closed"]) and not row["saving"]:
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
        "split": "The planned split (in use)"
        if test.split == "suggested"
        else "Move stock between warehouses",
        "cover": f"Hold {MORE_STOCK}",
    }


def effect(row: Any, test: Backtest) -> str:
    """A row of `summary`, `levers` or `against`, in a few words."""
    if not row["saving"]:
        return "saves nothing"
    size, share = _a_year(abs(row["saving"]), test), _share(abs(row["saving_share"]))
    return f"saves {size} ({share})" if row["saving"] > 0 else f"costs {size} more ({share})"


def will_it_hold(row: Any) -> str:
    if math.isnan(row["saving_low"]):
        return "too few cycles to tell"
    return _holds(row).removeprefix("is ")


def split_advice(test: Backtest) -> str:
    """Whether to move stock between the warehouses, and the evidence."""
    if test.split == "suggested":
        return "Keep the planned split of the stock, which this backtest uses."
    row = _lever(test, "split")
    advice = (
        "Move the stock to the planned split" if row["recommended"] else "Keep the present split of the stock"
    )
    holds = "too few cycles differ to tell" if math.isnan(row["saving_low"]) else f"that {_holds(row)}"
    return f"{advice}. Moving it {effect(row, test)} on this log{f', and {holds}' if row['saving'] else ''}."


def _holds(row: Any) -> str:
    return "may be chance" if row["verdict"] == NO_CLEAR_DIFFERENCE else "is likely to hold"


def break_even(test: Backtest) -> str:
    """When more stock pays, in a few words."""
    limit = _lever(test, "cover")["break_even"]
    if not limit > 0:
        return "does not pay, even if it is free to hold"
    return f"pays only if a unit costs under {rounded(limit, test.unit, 2)} a year to hold"


def stock_advice(test: Backtest) -> str:
    """More stock is never called a saving, since holding it is not priced."""
    row = _lever(test, "cover")
    sentences = [f"Holding {MORE_STOCK} {break_even(test)}."]
    if row["break_even"] > 0:
        sure = "" if row["saving_low"] > 0 else ", and it may be chance"
        sentences.append(f"That is what each further unit would have spared in a year{sure}.")
    if more := row["more_shipped"]:
        priced = "which is counted" if test.lost_cost else "which counts only if an unshipped unit has a cost"
        sentences.append(f"That stock would also have shipped {count(more, 'more unit')}, {priced}.")
    return " ".join(sentences)


def _lever(test: Backtest, name: str) -> Any:
    return test.levers.set_index("lever").loc[name]


def _leading_row(test: Backtest) -> Any:
    return test.summary[test.summary["policy"] == test.leading_policy].iloc[0]


def rounded(value: float, unit: str = "", figures: int = 3) -> str:
    """So many significant figures, however large the number."""
    short = float(significant(value, figures))
    if is_currency(unit):
        return amount(short, unit)
    digits = f"{short:,.0f}" if abs(short) >= 10 ** (figures - 1) else f"{short:z.{figures}g}"
    return with_unit(digits.replace("-", "−", short < 0), unit)


def _a_year(total: float, test: Backtest) -> str:
    return f"{rounded(total / test.years, test.unit)} a year"


def _in_money(test: Backtest) -> str:
    return "" if test.unit else " in your currency"


def _share(share: float) -> str:
    return "under 0.1%" if 0 < share < 0.001 else f"{share:z,.1%}".replace("-", "−")


def lost(test: Backtest) -> str:
    rows = test.cycles[test.cycles["policy"] == BASELINE]
    units, missed = rows["units"].sum(), rows["lost"].sum()
    if not missed:
        return f"All {count(units, 'unit')} shipped: the stock lasted through every cycle."
    price = (
        f"Each adds {rounded(test.lost_cost, test.unit)}{_in_money(test)} to the cost"
        if test.lost_cost
        else "They cost nothing here"
    )
    return (
        f"{missed:,} of {count(units, 'unit')} ({_share(missed / units)}) went unshipped under every policy, "
        f"since stock ran out in {(rows['lost'] > 0).sum():,} of {count(len(rows), 'cycle')}. {price}."
    )


def split_answer(suggested: Backtest, own: Backtest) -> str:
    rows = suggested.against(own).set_index("policy")
    names = dict.fromkeys([BASELINE, own.leading_policy])
    outcomes = " ".join(f"Under {name} it {effect(rows.loc[name], own)}." for name in names)
    return (
        "The planned split, made afresh for each cycle from its past, is compared with stock split "
        f"{SPLITS[own.split]}. {outcomes}"
    )


def setup(test: Backtest, settings: Settings) -> list[str]:
    """What was tested."""
    starts = test.cycles["start"]
    end = starts.max() + pd.Timedelta(days=test.cycle_days - 1)
    lines = [
        f"Tested from {starts.min():%Y-%m-%d} to {end:%Y-%m-%d}, in cycles of "
        f"{count(test.cycle_days, 'day')}, with stock for {test.cover:g} times recent demand, split "
        f"{SPLITS[test.split]}.",
        _costs(settings, test),
        _whole_orders(settings),
    ]
    held = test.stock.groupby("warehouse", sort=False)["stock"].sum()
    if empty := held.index[held == 0].tolist():
        lines.append(f"No stock was put at {listing(empty)}.")
    for column in ("product", "category"):
        if names := getattr(settings, column):
            lines.append(f"Only orders with the {column} {' or '.join(f'“{name}”' for name in names)}.")
    return lines


def _whole_orders(settings: Settings) -> str:
    if settings.rates and settings.rates.per_parcel:
        return "Every policy, Nearest included, splits an order only where it must, or where that pays."
    return "No policy, Nearest included, splits an order that one warehouse could fill."


def _costs(settings: Settings, test: Backtest) -> str:
    rates, unit = settings.rates, settings.unit
    if rates is None:
        return f"A unit's cost is its {settings.metric} distance in {unit}, and a parcel costs nothing."

    def price(value: float) -> str:
        return with_unit(f"{value:,g}", test.unit)

    parts = [price(rates.per_unit)] if rates.per_unit else []
    if rates.per_distance:
        parts.append(f"{price(rates.per_distance)} a {unit.removesuffix('s')}")
    if bands := list(dict(rates.bands).items()):
        priced = [f"{price(each)} up to {limit:,g} {unit}" for limit, each in bands[:-1] if limit < LARGEST]
        parts.append(listing([*priced, f"{price(bands[-1][1])}{' beyond' if priced else ''}"]))
    return (
        f"A unit costs {' plus '.join(parts) or 'nothing'}{_in_money(test)}, by {settings.metric} distance. "
        f"A parcel costs {price(rates.per_parcel) if rates.per_parcel else 'nothing'}."
    )
