"""The optimal online policy, by dynamic programming over every vector of capacities.

Only a table every sqrt(T) periods is kept; those between are computed again as a path passes.
"""

import math

import numpy as np

from drama_core._utils.arrays import Floats
from drama_core._utils.errors import InputError
from drama_core._utils.progress import tick
from drama_core.problems.network.setting import Setting

MAX_BYTES = 150e6
MAX_UPDATES = 5e9
CHEAP_UPDATES = 2e8
CONTINUOUS_SLOWDOWN = 8
STATES_PER_CALL = 2000  # that NumPy could update in the time it takes to be called


def is_cheap(problem: Setting) -> bool:
    """Whether Optimal is solved in about a second or less."""
    try:
        return updates(problem) <= CHEAP_UPDATES
    except InputError:
        return False


def updates(problem: Setting) -> float:
    states = math.prod(table_shape(problem)) + STATES_PER_CALL
    each = 1 if problem.distributions is None else CONTINUOUS_SLOWDOWN
    return states * problem.horizon * len(problem.rewards) * each


def table_shape(problem: Setting) -> tuple[int, ...]:
    """The extent of the state space, or a refusal."""
    if problem.consumption_high is not None or (problem.consumption % 1).any():
        raise InputError("Optimal does not apply here: it needs whole, fixed consumption. Use RAMS.")
    usable = np.minimum(np.floor(problem.capacity + 1e-9), problem.horizon * problem.consumption.max(axis=0))
    shape = tuple(int(units) + 1 for units in usable)
    states = float(np.prod(usable + 1))
    if (
        len(shape) > 30
        or states * 8 * (2 * math.sqrt(problem.horizon) + 5) > MAX_BYTES
        or states * problem.horizon * len(problem.rewards) > MAX_UPDATES
    ):
        raise InputError(
            f"Optimal needs a table of {states:.3g} capacity states for each of {problem.horizon:,} "
            "periods, which is too many. Use fewer resources, less capacity or fewer periods, or use RAMS."
        )
    return shape


class OptimalTables:
    def __init__(self, problem: Setting) -> None:
        self.problem = problem
        self.shape = table_shape(problem)
        self.stride = math.isqrt(problem.horizon)
        self.saved = {problem.horizon: np.zeros(self.shape)}
        self.recent: dict[int, Floats] = {}
        table = self.saved[problem.horizon]
        for t in reversed(range(problem.horizon)):
            table = self._step_back(t, table)
            if t % self.stride == 0:
                self.saved[t] = table
        self.value = float(table[self._cell(problem.capacity)])

    def _cell(self, capacity: Floats) -> tuple[int, ...]:
        return tuple(
            min(int(units + 1e-9), size - 1)
            for units, size in zip(capacity.tolist(), self.shape, strict=True)
        )

    def _step_back(self, t: int, later: Floats) -> Floats:
        tick()
        problem, table = self.problem, later.copy()
        for kind, chance in enumerate(problem.chances(t)):
            use = problem.consumption[kind].astype(int)
            if chance == 0 or (use >= self.shape).any():
                continue
            fits = tuple(slice(units, None) for units in use)
            price = (
                later[fits]
                - later[tuple(slice(0, size - units) for units, size in zip(use, self.shape, strict=True))]
            )
            if problem.distributions is None:
                table[fits] += chance * np.maximum(problem.rewards[kind] - price, 0.0)
            else:
                below = problem.distributions[kind].mass_below(price)
                table[fits] += chance * (
                    problem.distributions[kind].tail_integral(below) - price * (1 - below)
                )
        return table

    def _table(self, t: int) -> Floats:
        """The expected reward from period t on."""
        if t in self.saved:
            return self.saved[t]
        if t not in self.recent:
            end = min(t - t % self.stride + self.stride, self.problem.horizon)
            self.recent, table = {}, self.saved[end]
            for earlier in reversed(range(t, end)):
                table = self.recent[earlier] = self._step_back(earlier, table)
        return self.recent[t]

    def price(self, t: int, capacity: Floats, usage: Floats) -> float:
        later = self._table(t + 1)
        return float(later[self._cell(capacity)] - later[self._cell(capacity - usage)])

    def prices(self, t: int, capacities: Floats, usage: Floats) -> Floats:
        """The same for many paths, a row each."""
        later = self._table(t + 1)
        before, after = (
            tuple(np.clip(left + 1e-9, 0, np.array(self.shape) - 1).astype(np.int64).T)
            for left in (capacities, capacities - usage)
        )
        return later[before] - later[after]
