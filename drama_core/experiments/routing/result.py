"""Where new orders go, line by line, and why."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Ints
from drama_core._utils.text import count
from drama_core.experiments.backtest.cycle import Cycle
from drama_core.experiments.backtest.router import Router
from drama_core.io.fulfillment.warehouse import Warehouse
from drama_core.policies.nearest import Nearest

NO_STOCK = "No warehouse has any left."
UNKNOWN_PRODUCT = "No warehouse lists this {}."


@dataclass(frozen=True, eq=False, repr=False)
class Routes:
    """Where new orders ship from, and what is then left. `route` makes one.

    Attributes
    ----------
    shipments : DataFrame
        A row for each line and warehouse, in the file's order: `order`, `product`, `units`, and `warehouse`,
        which is missing for units that do not ship. `nearest` is where Nearest would send them with the
        stock of that moment. `reason` says why they do not ship, or why they leave the warehouse closest to
        their `place`. `cost` includes their share of the order's parcels. `row` is the line's in the file.
    surcharges : DataFrame
        The `surcharge` on a unit of each `product` at each `warehouse`, after these orders. Add it to the
        cost of shipping that unit, and choose the cheapest. It is missing where there is no stock. With one
        stock, the product is empty. Only Nearest, CE and RAMS have surcharges before they see an order.
    warehouses : tuple of Warehouse
        With the stock that is left, ready for the next call.
    extra_cost : float
        What these routes cost beyond Nearest's, from the same stock. It is spent to save more later.
    notes : tuple of str
        What was assumed.
    """

    shipments: pd.DataFrame
    surcharges: pd.DataFrame
    warehouses: tuple[Warehouse, ...]
    extra_cost: float
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        units, shipped = self.shipments["units"], self.shipments["warehouse"].notna()
        return f"Routes({count(int(units[shipped].sum()), 'unit')} shipped, {units[~shipped].sum():,.0f} not)"


def parts_of_lines(
    router: Router, cycle: Cycle, sent: Ints, quantities: Ints, by: str | None
) -> pd.DataFrame:
    """A row for each `line` and warehouse. The lines that draw on one stock take its units in turn."""
    needs, need_of, sites = cycle.needs, cycle.need_of, len(router.sites)
    supplied = np.column_stack([sent, needs.lost])
    ends = supplied.cumsum(axis=1)[need_of]
    until = pd.Series(quantities).groupby(need_of).cumsum().to_numpy()[:, None]
    overlaps = np.minimum(ends, until) - np.maximum(ends - supplied[need_of], until - quantities[:, None])
    line, site = np.nonzero(overlaps > 0)
    need, units, ships = need_of[line], overlaps[line, site], site < sites

    held = cycle.stock[needs.stocks] - pd.DataFrame(sent).groupby(needs.stocks).cumsum().to_numpy() + sent
    # Each need has a stock of its own here: the one that it really met.
    alone = cycle._replace(stock=held, needs=needs._replace(stocks=np.arange(len(held))))
    greedy = np.column_stack([router.ship(Nearest(), alone), needs.lost])
    nearest = np.where(greedy[need, site] > 0, site, greedy[need, :-1].argmax(axis=1))

    names = np.array([*(each.name for each in router.sites), ""], dtype=object)
    closest = router.cheapest[needs.places[need]]
    short = pd.DataFrame(held < needs.units[:, None]).groupby(needs.orders).transform("any").to_numpy()
    reasons = [
        (~ships & (needs.stocks[need] == len(cycle.stock) - 1) & bool(by), UNKNOWN_PRODUCT.format(by)),
        (~ships, NO_STOCK),
        (site == closest, ""),
        (site != nearest, names[nearest] + " keeps its stock for later orders."),
        (held[need, closest] == 0, names[closest] + " has none left."),
        (held[need, closest] == sent[need, closest], names[closest] + " has too few."),
        (short[need, closest], names[closest] + " cannot fill the whole order."),
    ]
    cases, words = zip(*reasons, strict=True)
    reason = np.select(cases, words, names[closest] + " keeps its stock for later orders.")
    parcel_share = (needs.parcels(sent) / np.maximum(needs.units, 1))[need]
    each = router.costs[needs.places[need], site % sites] + router.per_parcel * parcel_share
    columns = {"line": line, "units": units, "warehouse": names[site], "nearest": names[nearest]}
    columns["warehouse"][~ships] = columns["nearest"][~ships] = None
    return pd.DataFrame(columns).assign(reason=reason, cost=units * each * ships)
