"""A problem that is known only through a simulator."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.errors import MAX_HORIZON, InputError, non_negative_array, whole_number
from drama_core._utils.randomness import Purpose, stream
from drama_core.problems.allocation.requests import Columns, Request
from drama_core.problems.menus import Menus
from drama_core.problems.network.hindsight import Hindsight
from drama_core.problems.network.packing import unit_sizes
from drama_core.problems.policy import Keys, Policy
from drama_core.problems.problem import Problem
from drama_core.problems.results import Outcomes, Run
from drama_core.problems.rule import Rule, rule_for
from drama_core.problems.sampling import Simulator


class Allocation(Problem):
    """The paper's general model: each request brings a menu of actions, and a simulator gives the demand.

    Parameters
    ----------
    simulator : callable
        ``simulator(history, periods, rng)`` returns the next `periods` `Request` objects, given those so
        far. Called with no history, it makes the true path. RAMS also calls it for its futures, unless
        RAMS has a simulator of its own, which lets one study a wrong forecast.
    capacity : array_like, shape (resources,)
        The stock of each resource.
    horizon : int
        The number of requests, T.

    Notes
    -----
    Hindsight never uses stock before a request has added it. The paper's benchmark limits only the total,
    which is the same unless some consumption is negative.

    Examples
    --------
    >>> def offers(history, periods, rng):
    ...     return [dc.Request([rng.random()], [[1]]) for _ in range(periods)]
    >>> run = dc.simulate(dc.Allocation(offers, capacity=[3], horizon=8), dc.RAMS(5))
    >>> int(run.steps["action"].sum())
    3
    """

    family = "allocation"
    kind = "Allocation"

    def __init__(self, simulator: Simulator, capacity: ArrayLike, horizon: int) -> None:
        if not callable(simulator):
            raise InputError("The simulator must be a function of (history, periods, rng).")
        self.simulator = simulator
        self.capacity = non_negative_array(capacity, "The capacities")
        self.horizon = whole_number(horizon, "The number of requests", 1, MAX_HORIZON)

    def __repr__(self) -> str:
        return f"Allocation(capacity={self.capacity.tolist()}, horizon={self.horizon})"

    @property
    def first_stock(self) -> Floats:
        return self.capacity

    def rule(self, policy: Policy) -> Rule:
        return rule_for(self.as_forecast(), policy)

    def _misinformed(self, forecast: "Allocation") -> "Allocation":
        found = Allocation(self.simulator, self.capacity, self.horizon)
        found.forecast = Allocation(forecast.simulator, self.capacity, forecast.horizon)
        return found

    def checked(self, requests: Any, periods: int) -> list[Request]:
        found = list(requests) if hasattr(requests, "__iter__") else []
        if len(found) != periods or not all(
            isinstance(r, Request) and r.consumption.shape[1] == len(self.capacity) for r in found
        ):
            raise InputError(
                f"Expected {periods} dc.Request objects, each with {len(self.capacity)} columns of "
                "consumption. Check the simulator."
            )
        return found

    def arrivals(self, seed: int, path: int = 0, given: Any = None) -> list[Request]:
        """Return the requests on one seeded path, or check and return those that are `given`."""
        rng = np.random.default_rng(stream(seed, path, Purpose.ARRIVALS))
        return self.checked(self.simulator([], self.horizon, rng) if given is None else given, self.horizon)

    def _decide(self, rule: Rule, requests: list[Request], keys: Keys) -> tuple[Ints, Floats]:
        """The actions and what each earned."""
        sizes = np.array([1 + len(request.rewards) for request in requests])
        periods = np.arange(self.horizon)
        rewards = np.zeros((self.horizon, sizes.max()))
        usage = np.zeros((*rewards.shape, len(self.capacity)))
        for t, request in enumerate(requests):
            rewards[t, 1 : sizes[t]] = request.rewards
            usage[t, 1 : sizes[t]] = request.consumption
        rounding = 1e-9 * unit_sizes(usage.reshape(-1, len(self.capacity)))
        no_ranks = np.full(self.horizon, np.nan)
        menus = Menus(requests, no_ranks, rewards, usage, periods, sizes, self.capacity, rounding)
        actions = rule.choose(menus, keys).actions
        return actions, rewards[periods, actions]

    def _hindsight(self, requests: list[Request]) -> Hindsight:
        rewards, usage, groups, resources = Columns.of(requests)
        options = np.split(np.arange(len(groups)), np.flatnonzero(np.diff(groups)) + 1)
        return Hindsight(
            rewards, usage, [each.tolist() for each in options], self.capacity[resources], groups
        )

    def run(self, policy: Policy, seed: int, path: int, arrivals: Any = None) -> Run:
        rule = self.rule(policy)
        requests = self.arrivals(seed, path, arrivals)
        actions, earned = self._decide(rule, requests, Keys.of(seed, path))
        hindsight = self._hindsight(requests)
        columns = {
            "period": np.arange(1, self.horizon + 1),
            "request": requests,
            "action": actions,
            "reward": earned,
            "compensation": hindsight.compensations(actions),
        }
        return Run(
            policy, float(earned.sum()), hindsight.best, pd.DataFrame(columns), rule.notes, problem=self
        )

    def outcomes(self, policy: Policy, seed: int, indices: range) -> Outcomes:
        rule = self.rule(policy)
        rows = []
        for path in indices:
            requests = self.arrivals(seed, path)
            earned = self._decide(rule, requests, Keys.of(seed, path))[1]
            rows.append((earned.sum(), self._hindsight(requests).best))
        return Outcomes(*np.array(rows).T)

    def fluid_bound(self) -> float:
        raise InputError(
            "A simulator has no known expectation, so there is no fluid bound. Average hindsight instead."
        )
