"""Shipping orders from warehouses, as a matching problem."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.errors import MAX_HORIZON, InputError, list_of, number, shares, whole_number
from drama_core.io.fulfillment.arrival_order import in_arrival_order
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.distances import distances
from drama_core.io.fulfillment.rates import Rates
from drama_core.io.fulfillment.warehouse import Warehouse, settled_order
from drama_core.problems.matching.problem import Matching

MAX_WAREHOUSES = 20
MOST_LOST_COST = 1e7  # any more would leave too few digits for the costs that are taken from it
TIE_BREAK = 5e-10  # of the lost cost: more than the solvers' tolerance, and less than is shown as a mistake


class Measure(NamedTuple):
    """What a trip costs: its distance, or its price at `rates`."""

    metric: str = "great-circle"
    unit: str = "km"
    rates: Rates | None = None

    def costs(self, demand: Demand, warehouses: Sequence[Warehouse]) -> Floats:
        """A row a location, a column a warehouse."""
        apart = distances(demand, warehouses, self.metric, self.unit)
        return apart if self.rates is None else self.rates.cost(apart)


class Fulfillment(Matching):
    """An order's reward is `lost_cost` less the cost of its trip, so regret is extra distance or money.

    Every order ships while any stock is left; those that come later are lost, under every policy.
    """

    def __init__(
        self,
        demand: Demand,
        warehouses: Sequence[Warehouse],
        costs: Floats,
        lost_cost: float,
        chances: Floats,
        horizon: int,
        log: Ints | None = None,
        measure: Measure | None = None,
    ) -> None:
        horizon = whole_number(horizon, "The number of orders", 1, MAX_HORIZON)
        if log is not None and horizon > len(log):
            raise InputError(
                f"The log has {len(log):,} units to replay, not {horizon:,}. Use that many or fewer."
            )
        stock, arrivals = [site.units for site in warehouses], None if log is None else log[:horizon]
        super().__init__(lost_cost - costs, chances, stock, horizon, True, arrivals)
        self.demand = demand
        self.warehouses = tuple(warehouses)
        self.measure = measure or Measure()
        self.lost_cost = lost_cost
        self.order = settled_order(warehouses)
        self._given = costs, lost_cost, chances, log

    def resized(self, warehouses: Sequence[Warehouse], horizon: int) -> "Fulfillment":
        """With other stock in the same warehouses. No trip is measured again."""
        costs, lost_cost, chances, log = self._given
        return Fulfillment(self.demand, warehouses, costs, lost_cost, chances, horizon, log, self.measure)

    @property
    def lost_orders(self) -> int:
        return self.horizon - self.decided

    def as_forecast(self) -> Any:
        if self.forecast is not None or self.fixed_arrivals is None:
            return super().as_forecast()
        forecast = super().as_forecast()
        forecast.demand = Demand(
            self.demand.table.assign(weight=self.probabilities), planar=self.demand.planar
        )
        return forecast

    def _rewards_of(self, forecast: Matching) -> Floats:
        """One far place can raise the default `lost_cost`, and with it every reward."""
        if not isinstance(forecast, Fulfillment):
            return forecast.rewards
        rewards = forecast.rewards
        mine, theirs = (sorted((site.lat, site.lon) for site in each.warehouses) for each in (self, forecast))
        if mine == theirs:  # perhaps listed in another order
            rewards = forecast.settled.rewards[:, np.argsort(self.nodes[1:])]
        return rewards + (self.lost_cost - forecast.lost_cost)

    def distance(self, reward: ArrayLike) -> Floats:
        """The distance shipped on a path with this total reward. With rates, it is the price of shipping."""
        return self.decided * self.lost_cost - np.asarray(reward)

    def cost(self, reward: ArrayLike) -> Floats:
        """Distance plus the cost of the lost orders."""
        return self.distance(reward) + self.lost_orders * self.lost_cost


def fulfillment(
    demand: Demand,
    warehouses: Sequence[Warehouse],
    horizon: int | None = None,
    *,
    metric: str = "great-circle",
    unit: str = "km",
    lost_cost: float | None = None,
    replay: float | None = None,
    rates: Rates | None = None,
) -> Fulfillment:
    """Return the problem of choosing a warehouse for each order as it arrives.

    Every order ships while any stock is left. A policy's regret is the distance that it ships beyond the
    best plan made with every order known.

    Parameters
    ----------
    demand : Demand
        Where orders come from.
    warehouses : list of Warehouse
        Up to 20, each with its stock.
    horizon : int, optional
        The number of orders. By default it is the total stock, or all that a replay has.
    metric : {"great-circle", "manhattan"}
        A straight line, or north-south and then east-west.
    unit : {"km", "miles"}
    lost_cost : float, optional
        The cost of an unshipped order, as a distance. By default it is twice the longest one, rounded up.
    replay : float, optional
        Learn from this share of a dated log, and play the rest by date, one unit at a time. Orders that
        share a timestamp are shuffled, in the same way whatever their order in the file. By default, orders
        are drawn at random from `demand`.
    rates : Rates, optional
        The price of shipping a unit. Policies then plan by it, and regret and `lost_cost` are in money.

    Returns
    -------
    Matching
        A problem for `simulate`, `regret` or `compare`. Its method `distance` turns a reward into the
        distance shipped.

    Examples
    --------
    >>> import drama_core as dc
    >>> sites = [dc.Warehouse("Sacramento", stock=70), dc.Warehouse("Salt Lake City", stock=30)]
    >>> dc.fulfillment(dc.sample_demand("california-utah"), sites).horizon
    100
    """
    if not isinstance(demand, Demand):
        raise InputError("The demand must come from dc.read_demand.")
    warehouses = list_of(warehouses, Warehouse, "The warehouses")
    if not 0 < len(warehouses) <= MAX_WAREHOUSES:
        raise InputError(f"Give 1 to {MAX_WAREHOUSES} warehouses; there are {len(warehouses)}.")
    if not isinstance(rates, Rates | None):
        raise InputError("The rates must be a dc.Rates(...), or none for plain distance.")
    measure = Measure(metric, unit, rates)
    costs = measure.costs(demand, warehouses)
    weights, arrivals = (demand.table["weight"], None) if replay is None else split_log(demand, replay)
    if horizon is None:
        horizon = sum(site.units for site in warehouses) if arrivals is None else len(arrivals)
    if lost_cost is None:
        lost_cost = _round_up(2 * float(costs.max()))
    lost_cost = number(lost_cost, "The cost of a lost order", 0, MOST_LOST_COST)
    if rates is not None and rates.bands:  # within a band, the nearer warehouse wins
        apart = distances(demand, warehouses, metric, unit)
        costs += TIE_BREAK * lost_cost * np.mean([apart > each[:, None] for each in apart.T], axis=0)
    chances = shares(weights, len(costs))
    return Fulfillment(demand, warehouses, costs, lost_cost, chances, horizon, arrivals, measure)


def unit_log(demand: Demand) -> Ints:
    """The location of every unit ordered, in date order."""
    if demand.orders is None:
        raise InputError(
            "Replay needs dated orders, and this demand has none. Give a file with a date column."
        )
    orders = in_arrival_order(demand.orders, demand.table)
    quantity = orders["quantity"].to_numpy()
    if (quantity % 1).any() or quantity.sum() > 1e7:
        raise InputError(
            "Replay needs whole quantities, ten million units at most. Count each row as one order instead."
        )
    return np.repeat(orders["location"].to_numpy(), quantity.astype(np.int64))


def split_log(demand: Demand, share: float) -> tuple[Floats, Ints]:
    """Demand by location in the first `share` of the log, and the units that follow."""
    log = unit_log(demand)
    cut = round(number(share, "The share of the log to learn from", 0, 1) * len(log))
    if not 0 < cut < len(log):
        raise InputError("That share leaves nothing to learn from or nothing to replay. Use one such as 0.5.")
    return np.bincount(log[:cut], minlength=len(demand.table)).astype(float), log[cut:]


def apportion(total: int, weights: ArrayLike, owed: Floats | None = None) -> Ints:
    """Whole numbers in proportion to `weights` that sum to `total`, by largest remainder.

    `owed` is what earlier roundings took from each, and is brought up to date. It only decides which of the
    exact shares are rounded up.
    """
    exact = total * shares(weights, np.size(weights), "The stocks")
    whole = np.floor(exact + 1e-9).astype(np.int64)
    owed = np.zeros(len(exact)) if owed is None else owed
    claims = np.where(exact - whole > 1e-9, exact - whole + owed, -np.inf).round(9)
    whole[np.argsort(-claims, kind="stable")[: total - whole.sum()]] += 1
    owed += exact - whole
    return whole


def _round_up(value: float) -> float:
    step = 10.0 ** math.floor(math.log10(value)) if value > 0 else 1.0
    return math.ceil(value / step) * step
