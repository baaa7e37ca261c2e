"""The paper's general model: each request brings a menu of actions, and a simulator gives the demand."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from drama_core.arrays import Floats, Ints
from drama_core.errors import MAX_HORIZON, InputError, finite_array, non_negative_array, whole_number
from drama_core.network.granules import fillable
from drama_core.network.hindsight import Hindsight
from drama_core.network.packing import Packing, unit_sizes
from drama_core.network.problem import RELAXATION
from drama_core.policies import RAMS, Policy, Simulator, rule_for
from drama_core.progress import tick
from drama_core.randomness import Purpose, stream
from drama_core.results import Problem, Run


@dataclass(frozen=True, eq=False, init=False)
class Request:
    """Action a earns `rewards[a - 1]` and uses `consumption[a - 1]`. Action 0 declines, at no cost.

    `state` is for the simulator's own use, such as the weather that brought this request.
    """

    rewards: Floats
    consumption: Floats
    state: Any

    def __init__(self, rewards: ArrayLike, consumption: ArrayLike, state: Any = None) -> None:
        object.__setattr__(self, "rewards", finite_array(rewards, "A request's rewards"))
        object.__setattr__(
            self, "consumption", non_negative_array(consumption, "A request's consumptions", 2)
        )
        object.__setattr__(self, "state", state)
        if len(self.rewards) != len(self.consumption):
            raise InputError("A request needs one row of consumption for each of its rewards.")


class Allocation(Problem):
    """`simulator(history, periods, rng)` returns the next `periods` requests, given those so far.

    Called with no history it makes the true path. RAMS calls it for its futures, unless RAMS has a
    simulator of its own, which lets one study a wrong forecast.
    """

    def __init__(self, simulator: Simulator, capacity: ArrayLike, horizon: int) -> None:
        if not callable(simulator):
            raise InputError("The simulator must be a function of (history, periods, rng).")
        self.simulator, self.capacity = simulator, non_negative_array(capacity, "The capacities")
        self.horizon = whole_number(horizon, "The horizon T", 1, MAX_HORIZON)

    def _checked(self, requests: Any, periods: int) -> list[Request]:
        found = list(requests) if hasattr(requests, "__iter__") else []
        if len(found) != periods or not all(
            isinstance(r, Request) and r.consumption.shape[1] == len(self.capacity) for r in found
        ):
            raise InputError(
                f"Expected {periods} dc.Request objects, each with {len(self.capacity)} columns of "
                "consumption. Check the simulator."
            )
        return found

    def _decide(self, policy: Policy, seed: int, path: int, given: Any) -> tuple[list[Request], Ints, Floats]:
        rule_for(policy, {RAMS: None}, "a problem that has only a simulator")
        assert isinstance(policy, RAMS)
        if policy.kept:
            raise InputError("Kept futures would hide the history from the simulator. Use kept=False.")
        truth, rng = (
            np.random.default_rng(stream(seed, path, use)) for use in (Purpose.ARRIVALS, Purpose.FUTURES)
        )
        requests = self._checked(
            self.simulator([], self.horizon, truth) if given is None else given, self.horizon
        )
        simulator, counts = policy.simulator or self.simulator, policy.schedule(self.horizon)
        capacity, actions, earned = (
            self.capacity.copy(),
            np.zeros(self.horizon, dtype=np.int64),
            np.zeros(self.horizon),
        )
        for t, request in enumerate(requests):
            rewards, left = (
                np.append(0.0, request.rewards),
                capacity - np.pad(request.consumption, ((1, 0), (0, 0))),
            )
            feasible, periods = (
                np.flatnonzero((left >= -1e-9 * unit_sizes(request.consumption)).all(axis=1)),
                self.horizon - t - 1,
            )
            scores = rewards[feasible]
            for _ in range(counts[t] if periods and len(feasible) > 1 else 0):
                tick()
                gains, usage, groups = _columns(
                    self._checked(simulator(requests[: t + 1], periods, rng), periods)
                )
                program = Packing(gains[None], usage[None], groups)
                scores += (
                    np.array([program.total(each) for each in fillable(left[feasible], usage)]) / counts[t]
                )
            best = feasible[scores >= scores.max() - 1e-9 * abs(scores.max())]
            actions[t] = best[rewards[best].argmax()]  # a tie goes to the reward in hand
            capacity, earned[t] = left[actions[t]], rewards[actions[t]]
        return requests, actions, earned

    def _hindsight(self, requests: list[Request]) -> Hindsight:
        rewards, usage, groups = _columns(requests)
        options = [
            columns.tolist()
            for columns in np.split(np.arange(len(groups)), np.flatnonzero(np.diff(groups)) + 1)
        ]
        return Hindsight(rewards, usage, options, self.capacity, groups)

    def run(self, policy: Policy, seed: int, path: int, arrivals: Any = None) -> Run:
        requests, actions, earned = self._decide(policy, seed, path, arrivals)
        hindsight = self._hindsight(requests)
        steps = {
            "period": np.arange(1, self.horizon + 1),
            "request": requests,
            "action": actions,
            "reward": earned,
        }
        table = pd.DataFrame({**steps, "compensation": hindsight.compensations(actions)})
        return Run(policy, float(earned.sum()), hindsight.best, table, (RELAXATION,))

    def outcome(self, policy: Policy, seed: int, path: int) -> tuple[float, float]:
        requests, _, earned = self._decide(policy, seed, path, None)
        return float(earned.sum()), self._hindsight(requests).best

    def fluid_bound(self) -> float:
        raise InputError(
            "A simulator has no known expectation, so there is no fluid bound. Average hindsight instead."
        )


def _columns(requests: Sequence[Request]) -> tuple[Floats, Floats, Ints]:
    """A column for each action of each request, and the request that it belongs to."""
    groups = np.repeat(np.arange(len(requests)), [len(request.rewards) for request in requests])
    return (
        np.concatenate([r.rewards for r in requests]),
        np.concatenate([r.consumption for r in requests]),
        groups,
    )
