"""A dated order log as units in the order in which they came, cut into cycles."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Ints
from drama_core._utils.errors import InputError, as_text, shown, whole_number
from drama_core._utils.lazy import cached_property
from drama_core._utils.text import count, listing
from drama_core.io.fulfillment.arrival_order import in_arrival_order
from drama_core.io.fulfillment.demand import Demand

CYCLES_TO_LEARN = 3
FEWEST_TESTED = 3
MOST_UNITS = 30_000_000
MOST_CYCLES = 5000
STOCK_BY = ("product", "category")


class ShortLog(InputError):
    """`cycle_days` is a length of cycle that the log is long enough for, or 0 if there is none."""

    cycle_days = 0


@dataclass(frozen=True, eq=False)
class Log:
    """`locations` has an entry a unit, and `firsts` each row's first unit, with the total at its end.

    If each product or category has its own stock, `products` has each row's, as a position in `names`.
    """

    first_day: pd.Timestamp
    cycle_days: int
    days: Ints  # of each row, from the first
    firsts: Ints
    locations: Ints
    notes: tuple[str, ...]
    products: Ints
    names: list[str]

    @cached_property
    def before_day(self) -> Ints:
        """The units ordered before each day, and before the day after the last."""
        return self.firsts[np.searchsorted(self.days, np.arange(self.days[-1] + 2))]

    @cached_property
    def quantities(self) -> Ints:
        return np.diff(self.firsts)

    def places_of(self, rows: Ints) -> Ints:
        """The place of each unit in these rows."""
        return np.repeat(self.locations[self.firsts[rows]], self.quantities[rows])

    @property
    def cycles(self) -> range:
        """Those that have enough before them to learn from, and that the log sees to their end."""
        return range(CYCLES_TO_LEARN, (int(self.days[-1]) + 1) // self.cycle_days)

    def units_of(self, cycle: int) -> slice:
        return slice(*self.before_day[[cycle * self.cycle_days, (cycle + 1) * self.cycle_days]].tolist())

    def start_of(self, cycle: int) -> pd.Timestamp:
        return self.first_day + pd.Timedelta(days=cycle * self.cycle_days)


def log_of(demand: Demand, cycle_days: int, only: dict[str, Any], by: str | None) -> Log:
    """`only` maps "product" or "category" to the name, or names, to keep."""
    if not isinstance(demand, Demand):
        raise InputError("The demand must come from dc.read_demand.")
    if demand.orders is None or not demand.has_locations:
        raise InputError("A backtest needs orders with places and dates. Give a file with a column for each.")
    cycle_days = whole_number(cycle_days, "The days in a cycle", 1, 3660)
    orders = _filtered(demand.orders, only)
    names: list[str] = []
    if by is not None:
        orders, names = _numbered(orders, by)
    orders = in_arrival_order(orders, demand.table)
    quantities = orders["quantity"].to_numpy()
    if (quantities % 1).any() or quantities.sum() > MOST_UNITS:
        raise InputError(
            f"A backtest needs whole quantities, {MOST_UNITS:,} units at most. Choose another column "
            "for the quantity, or none, which counts each row as one unit."
        )
    dates = orders["date"].dt.normalize()
    days = (dates - dates.iloc[0]).dt.days.to_numpy().astype(np.int64)
    _check_length(int(days[-1]) + 1, cycle_days)
    quantities = quantities.astype(np.int64)
    locations = np.repeat(orders["location"].to_numpy().astype(np.int32), quantities)
    notes = _notes(orders, days, cycle_days, by)
    firsts = np.append(0, np.cumsum(quantities))
    # Numbered by their first orders, so that their names do not decide which gets a remainder.
    products, seen = pd.factorize(orders["number"].to_numpy() if by else np.empty(0, dtype=np.int64))
    names = [names[number] for number in seen]
    return Log(dates.iloc[0], cycle_days, days, firsts, locations, notes, products, names)


def _numbered(orders: pd.DataFrame, by: str) -> tuple[pd.DataFrame, list[str]]:
    """The orders with the `number` of their product or category, and those names in alphabetical order."""
    if not isinstance(by, str) or by not in STOCK_BY:
        raise InputError(
            f'Stock is kept by {shown(by)}. Choose "product" or "category", or None to pool all.'
        )
    if by not in orders:
        raise InputError(f"The log has no {by} column. Name one when reading it, or pool the stock.")
    orders = orders[orders["quantity"] > 0]
    if orders.empty:
        raise InputError("No order has any units. Choose another column for the quantity.")
    numbers, names = pd.factorize(orders[by].astype(object).fillna("").astype(str), sort=True)
    # Sorted, or the file would set the order of rows that differ in nothing else.
    return orders.assign(number=numbers).sort_values(["date", "number"], kind="stable"), names.tolist()


def _filtered(orders: pd.DataFrame, only: dict[str, Any]) -> pd.DataFrame:
    for column, wanted in only.items():
        if wanted is None:
            continue
        if column not in orders:
            raise InputError(f"The log has no {column} column. Name one when reading it, or drop the filter.")
        names = [as_text(each) for each in (wanted if isinstance(wanted, list | tuple | set) else [wanted])]
        kept = orders[column].isin(names)
        if not kept.any():
            usual = listing([f"“{as_text(each)[:40]}”" for each in orders[column].value_counts().index[:3]])
            raise InputError(
                f"No order has the {column} “{', '.join(names)[:80]}”. The commonest are {usual}."
            )
        orders = orders[kept]
    return orders


def _check_length(days: int, cycle_days: int) -> None:
    cycles = CYCLES_TO_LEARN + FEWEST_TESTED
    if days < cycles * cycle_days:
        shorter = f", or use cycles of {count(days // cycles, 'day')} or less" if days >= cycles else ""
        refusal = ShortLog(
            f"The log covers {count(days, 'day')}, and cycles of {count(cycle_days, 'day')} need "
            f"{cycles * cycle_days:,}: {CYCLES_TO_LEARN} cycles to learn from and {FEWEST_TESTED} to test "
            f"on. Add {count(cycles * cycle_days - days, 'day')} of orders{shorter}."
        )
        longest = days // cycles
        refusal.cycle_days = longest - longest % 7 or longest  # whole weeks, if any fit
        raise refusal
    if days > MOST_CYCLES * cycle_days:
        raise InputError(
            f"The log covers {days:,} days, which is over {MOST_CYCLES:,} cycles. "
            "Check it for a mistyped year, or use longer cycles."
        )


def _notes(orders: pd.DataFrame, days: Ints, cycle_days: int, by: str | None) -> tuple[str, ...]:
    products = orders["product"].nunique() if "product" in orders else None
    notes = []
    if products != 1 and by is None:
        which = "Any products in the log" if products is None else f"The log's {products:,} products"
        notes.append(f"{which} are pooled: any unit of stock serves any order.")
    if (orders["quantity"] > 1).any():
        notes.append("An order's units are shipped one by one, so they may come from different warehouses.")
    if not orders["date"].is_unique:
        notes.append("Orders that share a date and time are shuffled, so the file's order does not matter.")
    if left_over := (int(days[-1]) + 1) % cycle_days:
        notes.append(
            f"The log ends with an unfinished cycle of {count(left_over, 'day')}, which is left out."
        )
    return tuple(notes)
