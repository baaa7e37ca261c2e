"""A dated order log as whole orders in the sequence in which they came, cut into cycles."""

from dataclasses import dataclass, replace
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
EPOCH = pd.Timestamp(0)  # so that a day is shuffled alike on its own and within a log


class ShortLog(InputError):
    """`cycle_days` is a length of cycle that the log is long enough for, or 0 if there is none."""

    cycle_days = 0


@dataclass(frozen=True, eq=False)
class Log:
    """Each array has an entry a row, and the rows of an order are together."""

    first_day: pd.Timestamp
    cycle_days: int
    days: Ints  # from the first
    orders: Ints  # counted in their sequence
    places: Ints
    quantities: Ints
    products: Ints  # positions in `names`, which has only an empty name if there is one stock
    names: list[str]
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, lines: pd.DataFrame, cycle_days: int, by: str | None) -> "Log":
        """`lines` come from `in_sequence`."""
        dates = lines["date"].dt.normalize()
        days = (dates - dates.iloc[0]).dt.days
        columns = [days, lines["turn"], lines["location"], lines["quantity"]]
        days, orders, places, quantities = (column.to_numpy(dtype=np.int64) for column in columns)
        products, names = _codes(lines, by)
        return cls(dates.iloc[0], cycle_days, days, orders, places, quantities, products, names)

    @cached_property
    def firsts(self) -> Ints:
        """The units before each row, and the total."""
        return np.append(0, np.cumsum(self.quantities))

    @cached_property
    def locations(self) -> Ints:
        """The place of each unit."""
        return np.repeat(self.places.astype(np.int32), self.quantities)

    @cached_property
    def before_day(self) -> Ints:
        """The units ordered before each day, and before the day after the last."""
        return self.firsts[np.searchsorted(self.days, np.arange(self.days[-1] + 2))]

    @property
    def cycles(self) -> range:
        """Those that have enough before them to learn from, and that the log sees to their end."""
        return range(CYCLES_TO_LEARN, (int(self.days[-1]) + 1) // self.cycle_days)

    def rows(self, since: int, until: int) -> slice:
        """Those from the start of one day to the start of another."""
        return slice(*np.searchsorted(self.days, [since, until]).tolist())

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
    check_by(by, demand.orders, "The log")
    lines = in_sequence(_filtered(demand.orders, only), demand.table)
    if lines.empty:
        raise InputError("No order has any units. Choose another column for the quantity.")
    log = Log.of(lines, cycle_days, by)
    _check_length(int(log.days[-1]) + 1, cycle_days)
    return replace(log, notes=_notes(lines, log, by))


def check_by(by: str | None, lines: pd.DataFrame, source: str) -> None:
    if by is not None and (not isinstance(by, str) or by not in STOCK_BY):
        raise InputError(
            f'Stock is kept by {shown(by)}. Choose "product" or "category", or None to pool all.'
        )
    if by is not None and by not in lines:
        raise InputError(f"{source} has no {by} column. Name one when reading it, or pool the stock.")


def in_sequence(lines: pd.DataFrame, places: pd.DataFrame) -> pd.DataFrame:
    """The lines that have units, as their orders came, with each order's `turn`.

    An order is the lines that share a number, a day and a place, since shops reuse numbers. A line with no
    number is an order of its own. Orders that share a timestamp go by their numbers, or else are shuffled.
    """
    lines = lines[lines["quantity"] > 0]
    if (lines["quantity"] % 1).any() or lines["quantity"].sum() > MOST_UNITS:
        raise InputError(
            f"Shipping needs whole quantities, {MOST_UNITS:,} units at most. Choose another column "
            "for the quantity, or none, which counts each row as one unit."
        )
    dates, location, quantity = (lines[name].to_numpy() for name in ("date", "location", "quantity"))
    numbers, labels = _codes(lines, "order")
    keys = [location, dates.astype("datetime64[D]"), numbers]
    # By every column, or the file would set the order of rows that differ in nothing else.
    rows = np.lexsort([*(_codes(lines, name)[0] for name in STOCK_BY), quantity, dates, *keys])
    opens = np.isin(numbers[rows], [0] if labels[:1] == [""] else [])
    opens[:1] = True
    for key in keys:
        opens[1:] |= key[rows[1:]] != key[rows[:-1]]
    order = np.cumsum(opens) - 1
    heads = rows[opens]
    whole = {
        "date": dates[heads],
        "location": location[heads],
        "quantity": np.bincount(order, quantity[rows]),
    }
    shuffled = np.argsort(in_arrival_order(pd.DataFrame(whole), places[["lat", "lon"]], EPOCH).index)
    serials = pd.Series(labels, dtype="string[pyarrow]").str.replace(
        r"^.*?(\d{0,15})\D*$", r"0\1", regex=True
    )
    serials = pd.to_numeric(serials, errors="coerce").to_numpy(float, na_value=0)[numbers[heads]]
    turns = np.argsort(np.lexsort([shuffled, serials, dates[heads]]))[order]
    return lines.take(rows[np.argsort(turns, kind="stable")]).assign(turn=np.sort(turns))


def _codes(lines: pd.DataFrame, column: str | None) -> tuple[Ints, list[str]]:
    """Each line's position among the column's names, and those in alphabetical order."""
    if column not in lines:
        return np.zeros(len(lines), dtype=np.int64), [""]
    codes, names = pd.factorize(lines[column].astype("string[pyarrow]").fillna(""), sort=True)
    return codes, names.tolist()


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


def _notes(orders: pd.DataFrame, log: Log, by: str | None) -> tuple[str, ...]:
    products = orders["product"].nunique() if "product" in orders else None
    notes = []
    if products != 1 and by is None:
        which = "Any products in the log" if products is None else f"The log's {products:,} products"
        notes.append(f"{which} are pooled: any unit of stock serves any order.")
    if "order" not in orders:
        notes.append("The log has no order numbers, so each row is an order.")
    if orders["date"].nunique() <= log.orders[-1]:
        rule = "go by their numbers" if "order" in orders else "are shuffled"
        notes.append(f"Orders that share a date and time {rule}, so the file's order does not matter.")
    if left_over := (int(log.days[-1]) + 1) % log.cycle_days:
        notes.append(
            f"The log ends with an unfinished cycle of {count(left_over, 'day')}, which is left out."
        )
    return tuple(notes)
