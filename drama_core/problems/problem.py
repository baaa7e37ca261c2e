"""What every problem family offers. Runs, estimates, sweeps and cost limits rely on nothing else."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, ClassVar, Self, cast

from drama_core._utils.errors import InputError
from drama_core._utils.progress import tick
from drama_core.problems.intervals import caveats, tail_skewness
from drama_core.problems.policy import Policy
from drama_core.problems.results import Estimate, Outcomes, Run, Sampled
from drama_core.problems.rule import Rule
from drama_core.problems.setting import BaseSetting


class Problem(BaseSetting, ABC):
    kind: ClassVar[str]  # its public class, which a forecast must share

    @abstractmethod
    def rule(self, policy: Policy) -> Rule:
        """The policy bound to this problem, or a refusal. It computes nothing yet."""

    @abstractmethod
    def run(self, policy: Policy, seed: int, path: int, arrivals: Any = None) -> Run:
        """Return `policy` on one path, with all its steps. `simulate` checks the arguments and calls this."""

    @abstractmethod
    def outcomes(self, policy: Policy, seed: int, indices: range) -> Outcomes:
        """Like `run` on each of these paths, without the steps."""

    @abstractmethod
    def fluid_bound(self) -> float:
        """Return the best reward if demand equalled its expectation."""

    def optimal_value(self) -> float:
        """Return the expected reward of the best online policy."""
        raise InputError("The optimal online value needs a multisecretary problem or a small network.")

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
        return self._misinformed(cast(Self, forecast))

    @abstractmethod
    def _misinformed(self, forecast: Self) -> "Problem": ...

    @property
    def is_textbook(self) -> bool:
        """Whether policies know the demand, and it is one that theorems speak of."""
        return self.forecast is None

    def check(self, policy: Policy) -> None:
        """Raise `InputError` if `policy` does not apply to this problem."""
        self.rule(policy)

    def has_recursion(self, policy: Policy) -> bool:
        """Return whether the policy's regret can be found exactly."""
        return False

    def exact_estimate(self, policy: Policy) -> Estimate:
        """Return the exact regret of a policy that has a recursion."""
        raise NotImplementedError

    def exact_regret(self, policy: Policy) -> float:
        """Return the mean of `exact_estimate`."""
        return self.exact_estimate(policy).mean

    def can_reduce_variance(self) -> bool:
        """Return whether Optimal is cheap enough to measure sampled regret against."""
        return False

    def variance_reduced_sample(self, policy: Policy, seed: int, indices: range) -> Sampled:
        """Return outcomes whose scores are Optimal's regret plus the policy's loss against Optimal."""
        raise NotImplementedError

    def sample(self, policy: Policy, seed: int, indices: range, reduce_variance: bool) -> Sampled:
        """Return the outcomes and scores of the paths numbered `indices`."""
        if reduce_variance:
            return self.variance_reduced_sample(policy, seed, indices)
        outcomes = self.outcomes(policy, seed, indices)
        return Sampled(*outcomes, outcomes.regret)

    def estimate(self, policy: Policy, sampled: Sampled, reduce_variance: bool) -> Estimate:
        """Return the expected regret that `sampled` shows, with a note if its interval is in doubt."""
        found = Estimate.from_samples(sampled.scores)
        if not self.is_random() or (reduce_variance and self.averages_out_rewards(policy)):
            notes = caveats(sampled.scores, 0.0, should_vary=False)
        else:
            notes = caveats(sampled.scores, self.demand_skewness(sampled), should_vary=True)
        return replace(
            found, mean=max(found.mean, 0.0), samples=sampled.regret, sharp=reduce_variance, notes=notes
        )

    def is_random(self) -> bool:
        """Whether the demand that comes can make any difference to regret."""
        return bool(self.first_stock.any())

    def averages_out_rewards(self, policy: Policy) -> bool:
        """Whether variance reduction counts every reward by its chance, and so cannot miss a rare one."""
        return False

    def demand_skewness(self, sampled: Sampled) -> float:
        """It is large where a few rare paths differ widely from the rest. Without a law, the paths tell."""
        return tail_skewness(sampled.hindsight)


def in_parts(indices: range, size: float) -> Iterator[range]:
    size = int(max(size, 1))
    for start in range(0, len(indices), size):
        tick()
        yield indices[start : start + size]
