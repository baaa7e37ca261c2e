"""What every problem family offers. Runs, estimates, sweeps and cost limits rely on nothing else."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from drama_core._utils.errors import InputError
from drama_core._utils.progress import tick
from drama_core.problems.intervals import caveats, tail_skewness
from drama_core.problems.policy import Policy
from drama_core.problems.results import Estimate, Outcomes, Run, Sampled
from drama_core.problems.rule import Rule, Work


class Problem(ABC):
    family: ClassVar[str]
    kind: ClassVar[str]  # its public class, which a forecast must share
    horizon: int
    forecast: Any = None  # what policies plan for, if not this problem
    must_serve = False  # no request may be rejected while it fits
    must_fill = False  # all of the stock must be used

    @property
    @abstractmethod
    def first_stock(self) -> NDArray[Any]:
        """An entry a resource."""

    @abstractmethod
    def rule(self, policy: Policy) -> Rule:
        """The policy bound to this problem, or a refusal. It computes nothing yet."""

    @abstractmethod
    def run(self, policy: Policy, seed: int, path: int, arrivals: Any = None) -> Run: ...

    @abstractmethod
    def outcomes(self, policy: Policy, seed: int, indices: range) -> Outcomes:
        """Like `run` on each of these paths, without the steps."""

    @abstractmethod
    def fluid_bound(self) -> float: ...

    def optimal_value(self) -> float:
        raise InputError("The optimal online value needs a multisecretary problem or a small network.")

    def as_forecast(self) -> Any:
        """The problem as a policy may know it."""
        return self.forecast or self

    def planned_with(self, forecast: "Problem | None") -> "Problem":
        """This problem, for policies that expect `forecast`'s demand. The stock stays this one's."""
        if forecast is None or forecast is self:
            return self
        if not (isinstance(forecast, Problem) and forecast.kind == self.kind):
            raise InputError(
                f"The forecast is a {type(forecast).__name__}. Give a {self.kind}, like the problem."
            )
        if len(forecast.first_stock) != len(self.first_stock):
            raise InputError(
                f"The forecast has {len(forecast.first_stock)} resources and the problem "
                f"{len(self.first_stock)}. Give both the same."
            )
        return self._misinformed(forecast)

    @abstractmethod
    def _misinformed(self, forecast: Any) -> "Problem": ...

    @property
    def is_textbook(self) -> bool:
        """Whether policies know the demand, and it is one that theorems speak of."""
        return self.forecast is None

    def periods_left(self, t: Any) -> Any:
        """In period t, counted from 0. Past the horizon, each period is taken for the last."""
        return np.maximum(self.horizon - t, 1)

    def check(self, policy: Policy) -> None:
        self.rule(policy)

    def outcome(self, policy: Policy, seed: int, path: int) -> tuple[float, float]:
        (reward,), (hindsight,) = self.outcomes(policy, seed, range(path, path + 1))
        return float(reward), float(hindsight)

    def has_recursion(self, policy: Policy) -> bool:
        return False

    def exact_estimate(self, policy: Policy) -> Estimate:
        raise NotImplementedError

    def exact_regret(self, policy: Policy) -> float:
        return self.exact_estimate(policy).mean

    def has_sharp_estimate(self) -> bool:
        return False

    def sharp_outcomes(self, policy: Policy, seed: int, indices: range) -> Sampled:
        raise NotImplementedError

    def sample(self, policy: Policy, seed: int, indices: range, sharp: bool) -> Sampled:
        if sharp:
            return self.sharp_outcomes(policy, seed, indices)
        outcomes = self.outcomes(policy, seed, indices)
        return Sampled(*outcomes, outcomes.regret)

    def estimate(self, policy: Policy, sampled: Sampled, sharp: bool) -> Estimate:
        found = Estimate.from_samples(sampled.scores)
        if not self.is_random() or (sharp and self.averages_out_rewards(policy)):
            notes = caveats(sampled.scores, 0.0, should_vary=False)
        else:
            notes = caveats(sampled.scores, self.demand_skewness(sampled), should_vary=True)
        return replace(found, mean=max(found.mean, 0.0), samples=sampled.regret, sharp=sharp, notes=notes)

    def is_random(self) -> bool:
        """Whether the demand that comes can make any difference to regret."""
        return bool(self.first_stock.any())

    def averages_out_rewards(self, policy: Policy) -> bool:
        """Whether a sharp estimate counts every reward by its chance, and so cannot miss a rare one."""
        return False

    def demand_skewness(self, sampled: Sampled) -> float:
        """It is large where a few rare paths differ widely from the rest. Without a law, the paths tell."""
        return tail_skewness(sampled.hindsight)

    def overhead(self) -> Work:
        """What a path costs whatever the policy: drawing it, and hindsight."""
        return Work()

    def sharp_work(self) -> Work:
        """What a sharp estimate adds."""
        return Work()


def in_parts(indices: range, size: float) -> Iterator[range]:
    size = int(max(size, 1))
    for start in range(0, len(indices), size):
        tick()
        yield indices[start : start + size]
