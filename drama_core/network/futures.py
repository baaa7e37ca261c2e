"""Sampled futures, and what capacity is worth in them. Each future is valued by its LP relaxation."""

from typing import Any, Protocol

import numpy as np
from scipy.special import gammaln

from drama_core.network.packing import Packing
from drama_core.network.setting import Setting
from drama_core.network.vertices import Vertices
from drama_core.sampling.randomness import substream
from drama_core.sampling.variates import multinomial_rows
from drama_core.support.arrays import Floats, Ints
from drama_core.support.compiled import kernel

LOG_FACTORIALS = gammaln(np.arange(1, 2002))
MAX_COMPILED_TYPES = 50


class Valuation(Protocol):
    """Means over some futures."""

    def value(self, capacity: Floats) -> float: ...

    def duals(self, capacity: Floats) -> Floats: ...


class ByVertices:
    def __init__(self, vertices: Vertices, counts: Ints) -> None:
        self.prices, self.surplus = vertices.prices, counts.astype(float).dot(vertices.surplus)

    def value(self, capacity: Floats) -> float:
        return _mean_minimum(self.surplus, self.prices.dot(capacity))

    def duals(self, capacity: Floats) -> Floats:
        """Where several vertices are optimal, their mean."""
        bounds = self.surplus + self.prices @ capacity
        optimal = bounds <= bounds.min(axis=1, keepdims=True) * (1 + 1e-12)
        return (optimal / optimal.sum(axis=1, keepdims=True)).mean(axis=0) @ self.prices


@kernel
def _mean_minimum(surplus: Floats, charges: Floats) -> float:
    total = 0.0
    for future in range(surplus.shape[0]):
        least = np.inf
        for vertex in range(surplus.shape[1]):
            least = min(least, surplus[future, vertex] + charges[vertex])
        total += least
    return total / surplus.shape[0]


class BySolver:
    def __init__(self, program: Packing, demand: Floats | Ints) -> None:
        self.program = program
        program.set_demand(demand)

    def value(self, capacity: Floats) -> float:
        return self.program.total(capacity) / len(self.program.rewards)

    def duals(self, capacity: Floats) -> Floats:
        return self.program.solve(capacity).duals.mean(axis=0)


class Futures:
    """The futures of one path."""

    def __init__(self, problem: Setting, policy: Any, key: int) -> None:
        self.problem, self.policy, self.key = problem, policy, key
        self.schedule = policy.schedule(problem.horizon)
        self.rng = np.random.default_rng(key)
        self.chances = np.append(problem.chances(0), 0.0)  # the last entry takes "no request"
        self.program: Packing | None = None
        if policy.kept:
            self.kept = problem.draw_types(self._keys(0, int(self.schedule.max())), 0)

    def after(self, history: Ints) -> Valuation:
        """The futures of the period in which the last request of `history` has come."""
        problem, start = self.problem, len(history)
        count = int(self.schedule[start - 1])
        if not problem.few_types:
            return self._of_single_requests(history, count)
        periods = problem.horizon - start
        if not problem.stationary or self.policy.kept or self.policy.simulator is not None:
            counts = problem.counts(self._types(history, count))
        elif periods < len(LOG_FACTORIALS) and len(problem.rewards) <= MAX_COMPILED_TYPES:
            counts = np.empty((count, len(problem.rewards)), dtype=np.int64)
            multinomial_rows(
                substream(self.key, start), periods, problem.probabilities, LOG_FACTORIALS, counts
            )
        else:
            counts = self.rng.multinomial(periods, self.chances, count)[:, :-1]
        if problem.vertices is not None:
            return ByVertices(problem.vertices, counts)
        if self.program is None or len(self.program.rewards) != count:
            self.program = Packing(
                np.tile(problem.rewards, (count, 1)), np.tile(problem.consumption, (count, 1, 1))
            )
        return BySolver(self.program, counts)

    def _keys(self, period: int, count: int) -> Ints:
        period_key = substream(self.key, period)
        return np.array([substream(period_key, future) for future in range(count)])

    def _types(self, history: Ints, count: int) -> Ints:
        problem = self.problem
        start = len(history)
        simulator = self.policy.simulator
        if self.policy.kept:
            return self.kept[:count, start:]
        if simulator is None:
            return problem.draw_types(self._keys(start, count), start)
        periods = problem.horizon - start
        futures = (simulator(history.copy(), periods, self.rng) for _ in range(count))
        return np.array([problem.checked(future, "The simulator's types", periods) for future in futures])

    def _of_single_requests(self, history: Ints, count: int) -> Valuation:
        """With continuous rewards or consumption each request is a column. Kept futures stay warm."""
        kept = self.policy.kept
        if not kept or self.program is None or len(self.program.rewards) != count:
            types = self.kept[:count] if kept else self._types(history, count)
            keys = self._keys(0 if kept else len(history), count).tolist()
            futures = [self.problem.requests(row, key) for row, key in zip(types, keys, strict=True)]
            self.program = Packing(
                np.array([f.rewards for f in futures]), np.array([f.usage for f in futures])
            )
        demand = np.ones(self.program.rewards.shape)
        demand[:, : len(history) if kept else 0] = 0.0
        return BySolver(self.program, demand)
