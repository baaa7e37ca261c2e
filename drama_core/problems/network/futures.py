"""Sampled futures, and what capacity is worth in them. Each future is valued by its LP relaxation."""

from typing import Protocol

import numpy as np
from scipy.special import gammaln

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.compiled import kernel
from drama_core._utils.lazy import cached_property
from drama_core._utils.randomness import substream
from drama_core._utils.variates import multinomial_rows
from drama_core.problems.network.packing import Packing
from drama_core.problems.network.setting import Setting, substreams
from drama_core.problems.network.simplex import MAX_RESOURCES, Simplex
from drama_core.problems.network.vertices import Vertices
from drama_core.problems.sampling import SamplingPolicy

LOG_FACTORIALS = gammaln(np.arange(1, 2002))
MAX_COMPILED_TYPES = 50


class Valuation(Protocol):
    """Means over some futures."""

    def fall(self, capacity: Floats, left: Floats) -> float:
        """How much less `left` is worth than `capacity`."""

    def duals(self, capacity: Floats) -> Floats: ...


class ByVertices:
    def __init__(self, vertices: Vertices, counts: Ints) -> None:
        self.prices, self.surplus = vertices.prices, counts.astype(float).dot(vertices.surplus)

    def value(self, capacity: Floats) -> float:
        return _mean_minimum(self.surplus, self.prices.dot(capacity))

    def fall(self, capacity: Floats, left: Floats) -> float:
        return self.value(capacity) - self.value(left)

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


class Programs:
    """The LPs of `count` futures, which may share one row of columns. A solver is built when first used."""

    def __init__(self, rewards: Floats, usage: Floats, count: int) -> None:
        self.rewards = rewards
        self.usage = usage
        self.count = count

    @cached_property
    def simplex(self) -> Simplex:
        return Simplex(self.rewards, self.usage)

    @cached_property
    def highs(self) -> Packing:
        copies = self.count // len(self.rewards)
        return Packing(np.tile(self.rewards, (copies, 1)), np.tile(self.usage, (copies, 1, 1)))


class BySolver:
    def __init__(self, programs: Programs, demand: Floats | Ints) -> None:
        self.programs = programs
        self.demand = demand

    def fall(self, capacity: Floats, left: Floats) -> float:
        if len(capacity) <= MAX_RESOURCES:
            values = self.programs.simplex.values(self.demand, np.array([capacity, left]))
            if values is not None:
                return float((values[:, 0] - values[:, 1]).mean())
        highs = self._highs()
        return (highs.total(capacity) - highs.total(left)) / self.programs.count

    def duals(self, capacity: Floats) -> Floats:
        return self._highs().solve(capacity).duals.mean(axis=0)

    def _highs(self) -> Packing:
        self.programs.highs.set_demand(self.demand)
        return self.programs.highs


class Futures:
    """The futures of one path."""

    def __init__(self, problem: Setting, policy: SamplingPolicy, key: int) -> None:
        self.problem, self.policy, self.key = problem, policy, key
        self.schedule = policy.schedule(problem.horizon)
        self.rng = np.random.default_rng(key)
        self.chances = np.append(problem.chances(0), 0.0)  # the last entry takes "no request"
        self.programs: Programs | None = None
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
        if self.programs is None or self.programs.count != count:
            self.programs = Programs(problem.rewards[None], problem.consumption[None], count)
        return BySolver(self.programs, counts)

    def _keys(self, period: int, count: int) -> Ints:
        return substreams(np.array([substream(self.key, period)]), np.arange(count)).ravel()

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
        if not kept or self.programs is None or self.programs.count != count:
            types = self.kept[:count] if kept else self._types(history, count)
            futures = self.problem.many_requests(types, self._keys(0 if kept else len(history), count))
            self.programs = Programs(futures.rewards, futures.usage, count)
        demand = np.ones(self.programs.rewards.shape)
        demand[:, : len(history) if kept else 0] = 0.0
        return BySolver(self.programs, demand)
