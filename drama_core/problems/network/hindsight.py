"""The integer hindsight optimum, and each decision's compensation."""

from collections.abc import Sequence

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.progress import tick
from drama_core.problems.network.packing import Packing


class Hindsight:
    """`options[t]` lists the columns on offer in period t. A column may be offered in many periods."""

    def __init__(
        self,
        rewards: Floats,
        usage: Floats,
        options: Sequence[Sequence[int]],
        capacity: Floats,
        groups: Ints | None = None,
    ) -> None:
        self.rewards, self.usage, self.options, self.capacity = rewards, usage, options, capacity
        self.demand = np.bincount(
            np.array([c for offered in options for c in offered], dtype=int), minlength=len(rewards)
        )
        self.program = Packing(rewards[None], usage[None], groups)
        self.plan = self.program.solve_in_integers(self.demand, capacity)
        self.best = float(rewards @ self.plan)

    def compensations(self, actions: Ints) -> Floats:
        """Action a > 0 takes the period's a-th option. The plan is solved again only when it is broken."""
        plan, demand, capacity = self.plan.copy(), self.demand.copy(), self.capacity.copy()
        costs = np.zeros(len(actions))
        for t, action in enumerate(actions.tolist()):
            offered = list(self.options[t])
            demand[offered] -= 1
            if action:
                plan[offered[action - 1]] -= 1
                capacity -= self.usage[offered[action - 1]]
            if any(not 0 <= plan[column] <= demand[column] for column in offered):
                tick()
                mended = self.program.solve_in_integers(demand, capacity)
                costs[t], plan = max(float(self.rewards @ (plan - mended)), 0.0), mended
        return costs
