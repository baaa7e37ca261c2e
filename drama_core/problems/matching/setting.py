"""The data of an online matching problem."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.errors import (
    MAX_HORIZON,
    InputError,
    finite_array,
    non_negative_array,
    type_numbers,
    whole_number,
)
from drama_core._utils.lazy import cached_property
from drama_core.problems.matching.transport import Plan, balance, fill
from drama_core.problems.setting import BaseSetting


class Setting(BaseSetting):
    order: Ints | None = None  # of the resources in `settled`, if the order of their list means nothing

    def __init__(
        self,
        rewards: ArrayLike,
        probabilities: ArrayLike,
        stock: ArrayLike,
        horizon: int,
        must_serve: bool = False,
        arrivals: Any = None,
    ) -> None:
        self.rewards = finite_array(rewards, "The rewards", 2)
        chances = non_negative_array(probabilities, "The probabilities")
        units = non_negative_array(stock, "The stocks")
        if (len(chances), len(units)) != self.rewards.shape:
            raise InputError(
                f"The rewards have shape {self.rewards.shape}, with {len(chances)} probabilities and "
                f"{len(units)} stocks. Give a row for each type and a column for each resource."
            )
        if abs(chances.sum() - 1) > 1e-6:
            raise InputError(f"The probabilities sum to {chances.sum():g}. Make them sum to 1.")
        self.probabilities = chances / chances.sum()
        self.stock = np.array([whole_number(each, "A stock", high=1e12) for each in units.tolist()])
        self.horizon = whole_number(horizon, "The number of requests", 1, MAX_HORIZON)
        self.must_serve = bool(must_serve)
        self.fixed_arrivals = (
            None if arrivals is None else self.checked(arrivals, "The arrivals", self.horizon)
        )

    def checked(self, types: Any, name: str, length: int) -> Ints:
        return type_numbers(types, name, length, len(self.rewards))

    @property
    def settled(self) -> "Setting":
        """With the resources in `order`. Solvers work on it, since ties and coins go by position."""
        return self if self.order is None else self._reordered

    @cached_property
    def _reordered(self) -> "Setting":
        order = self.nodes[1:] - 1
        rewards = self.rewards.take(order, axis=1)
        return Setting(rewards, self.probabilities, self.stock[order], self.horizon, self.must_serve)

    @property
    def nodes(self) -> Ints:
        """This problem's action for each of `settled`'s."""
        return np.arange(len(self.stock) + 1) if self.order is None else np.append(0, self.order + 1)

    @property
    def decided(self) -> int:
        """The periods in which there is a choice. If all must be served, those before stock ends."""
        return min(self.horizon, int(self.stock.sum())) if self.must_serve else self.horizon

    def node_stock(self) -> Ints:
        """A fresh array of stock by node. More than one unit for every request changes nothing."""
        return np.concatenate([[0], np.minimum(self.stock, self.horizon + 1)])

    @cached_property
    def gains(self) -> Floats:
        gains = np.pad(self.rewards, ((0, 1), (1, 0)))
        if self.must_serve:
            gains[:-1, 0] = min(self.rewards.min(), 0.0) - np.abs(self.rewards).max() - 1
        return gains

    @cached_property
    def tolerance(self) -> float:
        return 1e-11 * float(np.abs(self.rewards).max())

    @cached_property
    def cumulative(self) -> Floats:
        running = np.cumsum(self.probabilities)
        return running / running[-1]

    @cached_property
    def guide(self) -> Ints:
        """Where in `cumulative` each equal slice of [0, 1] starts, so that a draw takes O(1)."""
        return np.searchsorted(self.cumulative, np.arange(len(self.cumulative)) / len(self.cumulative))

    @cached_property
    def fluid(self) -> Plan:
        """The plan for one period's expected demand. Its prices start the other solves near their answers."""
        plan = Plan.empty(self.gains, 1, len(self.rewards))
        plan.types[0, :-1] = np.arange(len(self.rewards))
        fill(plan, 0, 0, self.probabilities)
        balance(plan, 0, self.node_stock(), 1 / max(self.decided, 1))
        return plan

    def plan_for(self, futures: Ints, first: int = 0) -> Plan:
        """Optimal plans for sequences of types, a row each, from their period `first` on."""
        plan = Plan.empty(self.gains, len(futures), futures.shape[1], self.fluid.price[0])
        plan.types[:, :-1] = futures
        for k in range(len(futures)):
            fill(plan, k, first, np.ones(futures.shape[1]))
            balance(plan, k, self.node_stock(), 1.0)
        return plan
