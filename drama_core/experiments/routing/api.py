"""The entry point for routing new orders."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Ints
from drama_core._utils.errors import InputError, shown, whole_number
from drama_core._utils.text import count
from drama_core.experiments.backtest.cycle import Cycle
from drama_core.experiments.backtest.forecast import WEEK
from drama_core.experiments.backtest.log import CYCLES_TO_LEARN, STOCK_BY, Log, check_by, in_sequence
from drama_core.experiments.backtest.router import Router, checked_sites
from drama_core.experiments.backtest.settings import Settings
from drama_core.experiments.routing.result import Routes, parts_of_lines
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.rates import Rates
from drama_core.io.fulfillment.warehouse import Warehouse
from drama_core.policies.nearest import Nearest
from drama_core.policies.rams import RAMS
from drama_core.problems.policy import Policy

DAY = pd.Timedelta(days=1)
COLUMNS = ["order", "product", "units", "warehouse", "nearest", "place", "reason", "cost", "row"]


def route(
    history: Demand,
    warehouses: Sequence[Warehouse],
    orders: Demand,
    days_left: int,
    *,
    rates: Rates | None = None,
    cycle_days: int = Settings.cycle_days,
    policy: Policy | None = None,
    by: str | None = None,
    unit: str = Settings.unit,
    metric: str = Settings.metric,
    futures: int = Settings.futures,
    seed: int = Settings.seed,
) -> Routes:
    """Choose the warehouses that ship new orders, just as `backtest` does for past ones.

    Each order in turn goes where its parcels, its shipping and the policy's surcharges cost least. Without
    a price for parcels, it takes as few as it can.

    Parameters
    ----------
    history : Demand
        Earlier orders with places and dates, from `read_demand`. They must span a whole cycle before this
        one, and three are better.
    warehouses : sequence of Warehouse
        Up to 20, with today's stock: one number each, or a number for each product or category.
    orders : Demand
        The new orders, which are served by date and then by number. Without dates, they came on the day after
        the history's last. With no numbers either, they go in the file's order.
    days_left : int
        The days until restocking, counting the day of the first new order.
    rates : Rates, optional
        The prices of shipping. Without them, a unit's cost is its distance.
    cycle_days : int
        The days from one restocking to the next. It is `days_left` if that is more.
    policy : Policy, optional
        By default, RAMS.
    by : {"product", "category"}, optional
        What the names in the warehouses' stock are. By default it is the column that matches more of them.
    unit, metric, futures, seed
        As in `backtest`.

    Returns
    -------
    Routes

    Examples
    --------
    >>> import pandas as pd
    >>> days = pd.date_range("2025-01-06", periods=120)
    >>> history = dc.read_demand(pd.DataFrame({"date": days, "zip": "94103"}))
    >>> sites = [dc.Warehouse("Reno", 39.5, -119.8, 5), dc.Warehouse("Albany", 42.7, -73.8, 20)]
    >>> denver = dc.read_demand(pd.DataFrame({"zip": ["80202"]}))
    >>> dc.route(history, sites, denver, days_left=12).shipments[["warehouse", "reason"]]
      warehouse                                  reason
    0    Albany  Reno keeps its stock for later orders.
    """
    policy = RAMS(futures) if policy is None else policy
    if not isinstance(policy, Policy):
        raise InputError(f"{shown(policy)} is not a policy. Pass an instance, such as dc.CE().")
    days_left = whole_number(days_left, "The days until restocking", 1, 3660)
    cycle_days = max(whole_number(cycle_days, "The days in a cycle", 1, 3660), days_left)
    listed = checked_sites(warehouses, 1, "Routing")
    past, new = _lines(history, orders)
    new, left_out = _whole(new, orders)
    stocked = _stocked(listed)
    by = _kept_by(by, stocked, new)
    past = in_sequence(past, history.table)
    new = in_sequence(_dated(new, past["date"].iloc[-1].normalize()), orders.table)
    log, today, notes = _joined(past, new, len(history.table), cycle_days, days_left, by)

    table = pd.concat([history.table, orders.table], ignore_index=True)
    router = Router.of(Demand(table, planar=history.planar), listed, rates, unit, metric, seed)
    forecast = router.forecast(log, today + days_left - cycle_days, by, stocked)
    stock = np.array([[_held(site, name) for site in router.sites] for name in forecast.names])
    cycle = Cycle.of(forecast, stock, slice(len(past), len(log.days)))
    sent = router.ship(policy, cycle)
    extra = router.cost(cycle.needs, sent) - router.cost(cycle.needs, router.ship(Nearest(), cycle))
    left = stock.copy()
    np.subtract.at(left, cycle.needs.stocks, sent)

    day, so_far = (int(cycle.needs.days[-1]), int(cycle.needs.so_far[-1])) if len(new) else (today, 0)
    products = stocked if by else [""]
    surcharges = router.surcharges(policy, forecast, left, day, so_far)[: len(products), router.listed]
    rows = pd.MultiIndex.from_product(
        [products, [site.name for site in listed]], names=["product", "warehouse"]
    )
    if by and (unseen := set(stocked) - {log.names[k] for k in np.unique(log.products[: len(past)])}):
        names = f"“{min(unseen)}”" + (f" and {len(unseen) - 1:,} more" if len(unseen) > 1 else "")
        notes.append(f"The history has no order for {names}. The forecast borrows everyone's demand.")
    parts = parts_of_lines(router, cycle, sent, log.quantities[len(past) :], by)
    surcharges = np.where(left[: len(products), router.listed] > 0, surcharges, np.nan)
    return Routes(
        _shipments(new, left_out, parts, by),
        pd.Series(surcharges.ravel(), rows, name="surcharge").reset_index(),
        tuple(_holding(site, products, left[:, k]) for site, k in zip(listed, router.listed, strict=True)),
        float(extra.sum()),
        tuple(notes),
    )


def _lines(history: Demand, orders: Demand) -> tuple[pd.DataFrame, pd.DataFrame]:
    if not isinstance(history, Demand) or not isinstance(orders, Demand):
        raise InputError("The history and the new orders must both come from dc.read_demand.")
    if history.orders is None or not history.has_locations or not history.orders["quantity"].any():
        raise InputError(
            "The history needs orders with places and dates. Give a file with a column for each."
        )
    if (lines := orders.lines) is None or not orders.has_locations:
        raise InputError("The new orders need places. Give a file with a row for each line of an order.")
    if history.planar != orders.planar:
        raise InputError("One file has places on a plane and the other on the globe. Read both alike.")
    return history.orders, lines


def _stocked(sites: tuple[Warehouse, ...]) -> list[str]:
    """The products in any warehouse's stock, or none if each has one number."""
    names = sorted({name for site in sites if not isinstance(site.stock, int) for name in site.stock})
    if names and (plain := [site.name for site in sites if isinstance(site.stock, int) and site.stock]):
        raise InputError(
            f"{plain[0]} has one number for its stock, and others list products. Give all alike."
        )
    return names


def _kept_by(by: str | None, stocked: list[str], new: pd.DataFrame) -> str | None:
    if by is None and stocked:
        by = max(STOCK_BY, key=lambda name: new[name].isin(stocked).sum() if name in new else -1)
    check_by(by, new, "The file of new orders")
    if by and not stocked:
        raise InputError(f"Stock is kept by {by}, but no warehouse lists any. Give each a stock by {by}.")
    return by


def _dated(new: pd.DataFrame, last_day: pd.Timestamp) -> pd.DataFrame:
    """A line with no date came with the rest of its order, or else with the last new order."""
    if "date" not in new:
        later = 0 if "order" in new else new["row"]
        return new.assign(date=last_day + DAY + later * pd.Timedelta(milliseconds=1))
    dates = (
        new["date"].fillna(new.groupby("order")["date"].transform("min")) if "order" in new else new["date"]
    )
    return new.assign(date=dates.fillna(dates.max()))


def _joined(
    past: pd.DataFrame, new: pd.DataFrame, places: int, cycle_days: int, days_left: int, by: str | None
) -> tuple[Log, int, list[str]]:
    """One log of both, the day in it on which the new orders start, and what was assumed."""
    first_day, last_day = past["date"].iloc[[0, -1]].dt.normalize()
    first_new = max(new["date"].iloc[0].normalize(), last_day) if len(new) else last_day + DAY
    quiet, elapsed, notes = (first_new - last_day).days - 1, cycle_days - days_left, []
    # Such a history could only forecast that nothing will come.
    is_stale = quiet >= CYCLES_TO_LEARN * cycle_days + elapsed
    today = last_day + DAY if is_stale else first_new
    if quiet > WEEK:
        taken = "It is used as if it ended yesterday" if is_stale else "Those days count as having no orders"
        notes.append(f"The history lacks the {quiet:,} days before these orders. {taken}.")
    days = (today - first_day).days
    enough = CYCLES_TO_LEARN * cycle_days + elapsed
    if days < cycle_days + elapsed:
        raise InputError(
            f"The history is too short: it covers {count(days, 'day')}, and routing needs "
            f"{cycle_days + elapsed:,}, which is this cycle so far and a whole one before it. Add "
            f"{count(cycle_days + elapsed - days, 'day')} of earlier orders. If you restock more often "
            f"than every {count(cycle_days, 'day')}, set the days in a cycle (cycle_days)."
        )
    if days < enough:
        notes.append(f"The history is short, at {count(days, 'day')}. The forecast is surer with {enough:,}.")
    later = (new["date"].dt.normalize() - first_new).dt.days
    if early := int((later < 0).sum()):
        notes.append(
            f"The history goes past the date of {count(early, 'new line')}. Check that none has shipped."
        )
    if late := int((later >= days_left).sum()):
        notes.append(f"Today's stock also serves {count(late, 'line')} dated after the restocking.")
    if "order" not in new and not new["date"].is_unique:
        notes.append("Orders with no number that share a date and time are served in a shuffled order.")
    later = later.clip(0, days_left - 1)
    new = new.assign(
        date=today + later * DAY, location=new["location"] + places, turn=new["turn"] + len(past)
    )
    parts = [each.filter(["date", "turn", "location", "quantity", by]) for each in (past, new) if len(each)]
    return Log.of(pd.concat(parts, ignore_index=True), cycle_days, by), days, notes


def _held(site: Warehouse, name: str) -> int:
    return site.stock if isinstance(site.stock, int) else site.stock.get(name, 0)


def _holding(site: Warehouse, products: list[str], units: Ints) -> Warehouse:
    left = dict(zip(products, units.tolist(), strict=False))
    stock = left.get("", 0) if isinstance(site.stock, int) else {name: left[name] for name in site.stock}
    return replace(site, stock=stock)


def _whole(new: pd.DataFrame, orders: Demand) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The lines that can be routed, each with its place's name, and those that cannot."""
    table = orders.table
    places = table["lat"].map("{:.4f}, ".format) + table["lon"].map("{:.4f}".format)
    if "zip" in table:
        places = table["zip"].astype("string").replace("", None).fillna(places)
    new = new.assign(place=places.to_numpy()[new["location"]])
    is_part = new["quantity"] % 1 > 0
    broken = new[is_part].assign(reason="a quantity that is not a whole number")
    return new[~is_part], pd.concat([orders.unusable, broken], ignore_index=True)


def _shipments(
    new: pd.DataFrame, unusable: pd.DataFrame, parts: pd.DataFrame, by: str | None
) -> pd.DataFrame:
    lines = new.iloc[parts["line"]].reset_index(drop=True).join(parts)
    if len(unusable):
        reasons = "Left out: " + unusable["reason"].astype(str) + "."
        lines = pd.concat(
            [lines, unusable.assign(units=unusable["quantity"].fillna(0), reason=reasons, cost=0.0)],
            ignore_index=True,
        )
    blank = pd.Series(None, lines.index, "string")
    lines["product"] = lines.get(by or "product", blank).astype("string").fillna("").astype(object)
    numbers = lines.get("order", blank).astype("string").replace("", None)
    lines["order"] = numbers.mask(numbers.isna(), "Row " + lines["row"].astype(str)).astype(object)
    lines["units"] = lines["units"] if (lines["units"] % 1).any() else lines["units"].astype(int)
    return lines.sort_values("row", kind="stable", ignore_index=True)[COLUMNS]
