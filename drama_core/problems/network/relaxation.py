"""The Lagrangian relaxation of a network (Topaloglu, 2009).

Each reward is split, period by period, over the resources that it uses, and each resource then sells
on its own. Whatever the split, their values sum to a bound on every online policy. Subgradient steps
look for the split with the least bound. Prices come from the mean of some early splits, which earns
a little more than the split with the least bound does.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.cache import ResultCache, digest
from drama_core._utils.errors import InputError
from drama_core._utils.progress import tick
from drama_core.problems.network.fluid import Fluid
from drama_core.problems.network.one_resource import fill_acceptance, fill_values
from drama_core.problems.network.setting import Setting

STEPS = 100
FIRST_STEP = 0.5  # of a product's reward
MOMENTUM = 0.7
AVERAGED_STEPS = range(5, 30)
MAX_UPDATES = 2e8  # in one pass over every resource
MAX_VALUES = 1.2e7
MAX_PARTS = 1e6

# A split is far smaller than its tables, which one pass restores.
_SPLITS = ResultCache(megabytes=2.1 * 8e-6 * MAX_PARTS)


class Scarce(NamedTuple):
    """A resource that can run out. It is counted in lots, the largest amount that divides every use."""

    resource: int
    lot: float
    lots: int
    products: Ints
    uses: Ints


class Layout:
    """What the relaxation has to solve. Making one is cheap, and refuses what is out of reach."""

    def __init__(self, problem: Setting) -> None:
        if not problem.few_types or (problem.consumption % 1).any():
            raise InputError(
                "Lagrangian does not apply here: it needs fixed rewards and whole, fixed consumption. "
                "Use RAMS."
            )
        self.problem = problem
        fits = (problem.consumption - problem.capacity - problem.rounding).max(axis=1) <= 0
        self.sellable = fits & (problem.rewards > 0)
        self.scarce = [each for index in range(len(problem.capacity)) if (each := self._scarce(index, fits))]
        self.sharers = np.zeros(len(problem.rewards))  # how many resources split each reward
        for each in self.scarce:
            self.sharers[each.products] += 1
        self.parts = problem.horizon * float(self.sharers.sum())
        self.values = (problem.horizon + 1.0) * sum(each.lots + 1 for each in self.scarce)
        self.updates = problem.horizon * float(sum(len(each.uses) * (each.lots + 1) for each in self.scarce))
        self.steps = STEPS if self.sharers.max() > 1 else 0
        if self.values > MAX_VALUES or self.updates > MAX_UPDATES or self.parts > MAX_PARTS:
            raise self._too_large()

    def _scarce(self, resource: int, fits: NDArray[np.bool_]) -> Scarce | None:
        problem = self.problem
        amounts, capacity = problem.consumption[:, resource], problem.capacity[resource]
        products = np.flatnonzero(self.sellable & (amounts > 0))
        if not len(products) or capacity >= problem.horizon * amounts[fits].max():
            return None
        lot = float(math.gcd(*map(int, amounts[fits])))
        lots = int((capacity + problem.rounding[resource]) / lot)
        if lots > MAX_VALUES:
            raise self._too_large()
        return Scarce(resource, lot, lots, products, np.rint(amounts[products] / lot).astype(np.int64))

    def _too_large(self) -> InputError:
        return InputError(
            "Lagrangian values every unit of every resource, for each product, in each of "
            f"{self.problem.horizon:,} periods, which is too many. Use fewer periods or products, "
            "less capacity, or RAMS."
        )


class Relaxation:
    """`bound` is at least the expected reward of any online policy, and at most the fluid bound.

    The search for the split is done once for a problem, however many of these are made.
    """

    def __init__(self, problem: Setting) -> None:
        self.problem = problem
        self.layout = Layout(problem)
        self.scarce = self.layout.scarce
        chances = np.broadcast_to(problem.probabilities, (problem.horizon, len(problem.rewards)))
        self.chances = [np.ascontiguousarray(chances[:, each.products]) for each in self.scarce]
        self.tables = [np.empty((problem.horizon + 1, each.lots + 1)) for each in self.scarce]
        unlimited = self.layout.sellable & (self.layout.sharers == 0)
        self._always_earned = float(problem.expected_demand(0)[unlimited] @ problem.rewards[unlimited])
        split, least = _SPLITS.get(_key(problem), self._search)
        self.bound = min(least, self._solve(split))

    def price(self, t: int, capacity: Floats, usage: Floats) -> float:
        """The fall in the resources' values if a request that fits is accepted in period t."""
        left, used = (capacity + self.problem.rounding).tolist(), usage.tolist()
        price = 0.0
        for each, table in zip(self.scarce, self.tables, strict=True):
            if used[each.resource]:
                lots = min(int(left[each.resource] / each.lot), each.lots)
                price += table[t + 1, lots] - table[t + 1, lots - round(used[each.resource] / each.lot)]
        return float(price)

    def _solve(self, split: list[Floats]) -> float:
        """Fill the tables, and return the bound that this split proves."""
        for each, pay, chances, table in zip(self.scarce, split, self.chances, self.tables, strict=True):
            tick()
            fill_values(pay, chances, each.uses, table)
        return self._always_earned + sum(float(table[0, -1]) for table in self.tables)

    def _search(self) -> tuple[list[Floats], float]:
        """The split to price with, and the least bound met on the way."""
        split = self._fluid_split()
        if not self.layout.steps:
            return split, math.inf
        mean = [np.zeros_like(pay) for pay in split]
        velocity = [np.zeros_like(pay) for pay in split]
        least = math.inf
        for step in range(self.layout.steps):
            least = min(least, self._solve(split))
            if step in AVERAGED_STEPS:
                mean = [total + pay / len(AVERAGED_STEPS) for total, pay in zip(mean, split, strict=True)]
            size = FIRST_STEP * (1 - step / self.layout.steps) ** 2
            for each, speed, excess in zip(self.scarce, velocity, self._disagreement(split), strict=True):
                speed *= MOMENTUM
                speed -= size * self.problem.rewards[each.products] * excess
            split = [pay + speed for pay, speed in zip(split, velocity, strict=True)]
        return mean, least

    def _fluid_split(self) -> list[Floats]:
        """In proportion to the fluid prices, which already proves a bound no higher than the fluid one."""
        problem = self.problem
        if not self.layout.steps:
            return [np.tile(problem.rewards[each.products], (problem.horizon, 1)) for each in self.scarce]
        duals = Fluid(problem).plan(problem.expected_demand(0), problem.capacity).duals
        # The tiny extra divides a reward evenly when none of its resources has a price.
        weights = [
            duals[each.resource] * each.lot * each.uses + 1e-12 * problem.rewards[each.products]
            for each in self.scarce
        ]
        totals = np.zeros(len(problem.rewards))
        for each, weight in zip(self.scarce, weights, strict=True):
            totals[each.products] += weight
        return [
            np.tile(problem.rewards[each.products] * (weight / totals[each.products]), (problem.horizon, 1))
            for each, weight in zip(self.scarce, weights, strict=True)
        ]

    def _disagreement(self, split: list[Floats]) -> list[Floats]:
        """How much likelier each resource is to take a product than its resources are on average.

        Times the product's probability, that is a subgradient along which each reward's parts keep their
        sum. Leaving the probability out lets rare products settle as fast as common ones.
        """
        shared = np.flatnonzero(self.layout.sharers)
        columns = [np.searchsorted(shared, each.products) for each in self.scarce]
        mean = np.zeros((self.problem.horizon, len(shared)))
        found = [np.empty_like(pay) for pay in split]
        for index, each in enumerate(self.scarce):
            tick()
            scratch = np.empty((2, each.lots + 1))
            table, acceptance = self.tables[index], found[index]
            fill_acceptance(split[index], self.chances[index], each.uses, table, scratch, acceptance)
            mean[:, columns[index]] += acceptance
        mean /= self.layout.sharers[shared]
        return [acceptance - mean[:, own] for acceptance, own in zip(found, columns, strict=True)]


def _key(problem: Setting) -> str:
    arrays = problem.rewards, problem.consumption, problem.probabilities, problem.capacity
    return digest(problem.horizon, [(array.shape, array.tobytes()) for array in arrays])
