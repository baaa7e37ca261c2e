"""Says where today's orders go, and why."""

from collections.abc import Callable

import pandas as pd

from drama_core._utils.text import amount, count
from drama_core.experiments.routing.result import Routes
from drama_core.io.places.zip_table import zip_table
from drama_core.io.stock import stock_table

Listing = Callable[[Routes, int], tuple[pd.DataFrame, str]]
TABLES: dict[str, Callable[[Routes], pd.DataFrame]] = {
    "routes": lambda routes: routes.shipments.round({"cost": 6}),
    "surcharges": lambda routes: routes.surcharges.round({"surcharge": 6}),
    "stock-left": lambda routes: stock_table(routes.warehouses),
}
SURCHARGES = "Add the surcharge to a unit's shipping cost, and take the cheapest warehouse."
METHOD = (
    "A **surcharge** is what using one unit now is expected to add to the cost of later orders. RAMS finds "
    "it by imagining the orders that may come before restocking. Each new order goes where its parcels, its "
    "shipping and its surcharges cost least. The surcharges shown are those after these orders, and change "
    "with the stock. Backtest shows what routing in this way would have saved."
)


def _farther(routes: Routes) -> pd.Series:
    return routes.shipments["warehouse"].notna() & (routes.shipments["reason"] != "")


def answer(routes: Routes) -> str:
    lines = routes.shipments
    orders, shipped = lines["order"].nunique(), lines["order"][lines["warehouse"].notna()].nunique()
    farther = lines["order"][_farther(routes)].nunique()
    if not shipped:
        return "Nothing can be shipped."
    if orders == 1:
        return f"Send this order from {'a farther' if farther else 'the nearest'} warehouse."
    if farther:
        return f"Send {farther:,} of these {orders:,} orders from a farther warehouse."
    every = "both" if orders == 2 else f"all {orders:,}"
    which = every if shipped == orders else f"{shipped:,} of these {orders:,}"
    return f"Send {which} orders from the nearest warehouse."


def consequence(routes: Routes, unit: str) -> str:
    """What the routes cost beyond Nearest's, and what is not shipped."""
    lines, sentences = routes.shipments, []
    if abs(routes.extra_cost) > 1e-9 * lines["cost"].sum():
        size, rule = amount(abs(routes.extra_cost), unit), "always taking the nearest stock"
        sentences.append(
            f"That costs {size} more now than {rule}, and keeps scarce stock for later orders."
            if routes.extra_cost > 0
            else f"That costs {size} less now than {rule}."
        )
    elif lines["warehouse"].notna().any():
        sentences.append("It costs the same as always using the nearest warehouse that has the stock.")
    if unshipped := int(lines["warehouse"].isna().sum()):
        sentences.append(f"{count(unshipped, 'line')} could not be routed in full.")
    return " ".join(sentences)


def _why(lines: pd.DataFrame) -> str:
    """Where lines have different reasons, each names its product."""
    lines = lines[lines["reason"] != ""].drop_duplicates("reason")
    if len(lines) > 1 and (lines["product"] != "").all():
        return " ".join(lines["product"] + ": " + lines["reason"])
    return " ".join(lines["reason"]) or "It is the nearest."


def _by_order(lines: pd.DataFrame, most: int) -> pd.DataFrame:
    """A row for each warehouse of the first `most` orders."""
    lines = lines[lines["order"].isin(lines["order"].unique()[:most])].fillna({"warehouse": ""})
    items = [
        f"{units:,g} × {product}" if product else count(units, "unit")
        for units, product in zip(lines["units"], lines["product"], strict=True)
    ]
    zips = zip_table().reindex(lines["place"])
    places = (zips["city"].astype("str") + ", " + zips["state"].astype("str")).set_axis(lines.index)
    lines = lines.assign(items=items, place=places.fillna(lines["place"]))
    groups = lines.groupby(["order", "place", "warehouse"], sort=False, dropna=False)
    table = groups.agg({"items": ", ".join}).assign(reason=[_why(each) for _, each in groups])
    names = {"order": "Order", "place": "To", "items": "Items", "warehouse": "Ship from", "reason": "Why"}
    return table.reset_index()[list(names)].rename(columns=names)


def detour_table(routes: Routes, most: int) -> tuple[pd.DataFrame, str]:
    """The orders that leave the nearest warehouse, by choice before by need, and a word on any more."""
    lines = routes.shipments.dropna(subset="warehouse")
    lines = lines[lines["order"].isin(routes.shipments["order"][_farther(routes)])]
    is_forced = (lines["warehouse"] == lines["nearest"]).groupby(lines["order"]).transform("all")
    return _by_order(lines.loc[is_forced.sort_values(kind="stable").index], most), _rest(lines, most)


def unrouted_table(routes: Routes, most: int) -> tuple[pd.DataFrame, str]:
    lines = routes.shipments[routes.shipments["warehouse"].isna()]
    return _by_order(lines, most).drop(columns="Ship from"), _rest(lines, most)


def _rest(lines: pd.DataFrame, most: int) -> str:
    more = lines["order"].nunique() - most
    return f"The table of routes has {count(more, 'more such order')}." if more > 0 else ""
