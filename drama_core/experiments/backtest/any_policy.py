"""Any other policy as a surcharge. Each day, it plays the rest of the cycle as a fulfillment problem."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from drama_core._utils.arrays import Bools, Floats, Ints
from drama_core._utils.errors import MAX_HORIZON
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.problem import Fulfillment
from drama_core.io.fulfillment.warehouse import Warehouse, settled_order
from drama_core.problems.copies import copy_for_path
from drama_core.problems.menus import Past, legal
from drama_core.problems.policy import Keys, Policy, State
from drama_core.problems.rule import RuledPolicy

PREFERENCE = 1e-9  # of the dearest cost: more than a tie, and less than any real difference


class Adviser:
    """A policy on one stock for one day. A period is a unit, and it is asked about each order's first.

    `costs` and `stock` have the warehouses in their settled order. `arrivals` are the places of the units.
    """

    def __init__(
        self,
        policy: Policy,
        keys: Keys,
        places: Demand,
        warehouses: Sequence[Warehouse],
        costs: Floats,
        stock: Ints,
        sample: Ints,
        volume: float,
        arrivals: Ints,
    ) -> None:
        chances = np.bincount(sample, minlength=len(costs)) / len(sample)
        demand = Demand(places.table.assign(weight=chances), planar=places.planar)
        lost_cost, horizon = 2 * float(costs[chances > 0].max()), int(np.clip(round(volume), 1, MAX_HORIZON))
        settled = [warehouses[k] for k in settled_order(warehouses)]
        # A policy's own `act` is promised the warehouses as they are listed.
        is_built_in = type(policy).act is RuledPolicy.act
        self.shown = np.arange(len(stock)) if is_built_in else np.argsort(settled_order(warehouses))
        sites = [replace(settled[k], stock=int(stock[k])) for k in self.shown]
        self.problem = Fulfillment(demand, sites, costs.take(self.shown, axis=1), lost_cost, chances, horizon)
        self.policy, self.keys = copy_for_path(policy, keys), keys
        self.arrivals, self.rewards = arrivals, np.pad(self.problem.rewards[arrivals], ((0, 0), (1, 0)))
        self.past, self.done = Past(arrivals, self.rewards), 0
        self.rng = np.random.default_rng(keys.coins)
        self.players: list[Any] = []

    def surcharges(self, costs: Floats, units: int, stock: Ints, allowed: Bools) -> Floats:
        """For the next order: the least that make its choice the cheapest of the `allowed` warehouses."""
        t, sites = self.done, len(stock)
        self.done += units
        state = State(
            period=t + 1,
            periods_left=round(self.problem.periods_left(t)),
            stock=stock[self.shown],
            rewards=self.rewards[t].copy(),
            consumption=np.eye(sites + 1, sites, -1, dtype=np.int64),
            allowed=np.append(False, allowed[self.shown]),
            request=self.arrivals[t],
            quantile=np.nan,
            history=self.past.before(t),
            problem=self.problem,
            rng=self.rng,
            spell=0,
            _keys=self.keys,
            _players=self.players,
        )
        action = legal(
            self.policy.act(state), np.append(False, stock[self.shown] > 0), t + 1, self.policy.name
        )
        chosen, cheapest = self.shown[action - 1], np.where(allowed, costs, np.inf).argmin()
        if chosen == cheapest or not allowed[chosen]:
            return np.zeros(sites)
        return (np.arange(sites) != chosen) * (costs[chosen] - costs[cheapest] + PREFERENCE)
