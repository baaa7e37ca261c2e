"""What every problem family returns, and what it must offer."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple, Self

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from drama_core.arrays import Floats
from drama_core.errors import InputError
from drama_core.intervals import caveats
from drama_core.policies import Policy


@dataclass(frozen=True, eq=False)
class Run:
    """One policy on one path. `steps` has a row a period; `notes` says how it was computed."""

    policy: Policy
    reward: float
    hindsight: float
    steps: pd.DataFrame = field(repr=False)
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        paid = float(self.steps["compensation"].sum())
        scale = float(self.steps["reward"].abs().sum()) + abs(self.hindsight)
        if not abs(paid - self.regret) <= 1e-6 * scale + 1e-9:
            raise ArithmeticError(f"Compensations sum to {paid}, but the regret is {self.regret}.")

    @property
    def regret(self) -> float:
        return self.hindsight - self.reward


class Outcomes(NamedTuple):
    """A policy's reward and the hindsight optimum, an entry a path."""

    reward: Floats
    hindsight: Floats

    @property
    def regret(self) -> Floats:
        """The two are summed in different orders, so a difference within rounding is no regret."""
        difference = self.hindsight - self.reward
        return np.where(np.abs(difference) > 1e-14 * np.abs(self.hindsight), difference, 0.0)


class Sampled(NamedTuple):
    """Outcomes with a score a path. The scores have the regret as their mean, and may vary far less."""

    reward: Floats
    hindsight: Floats
    scores: Floats

    @property
    def regret(self) -> Floats:
        return Outcomes(self.reward, self.hindsight).regret

    @classmethod
    def join(cls, parts: "list[Sampled]") -> Self:
        return cls(*(np.concatenate(column) for column in zip(*parts, strict=True)))


@dataclass(frozen=True, eq=False)
class Estimate:
    """An expectation. Monte Carlo keeps its `samples`, a value a path.

    `mean` is the mean of `scores`, which are the samples unless the estimate is `sharp`. `notes` is
    empty unless the result should not be taken at face value.
    """

    mean: float
    stderr: float = 0.0
    method: Literal["exact", "monte-carlo"] = "exact"
    samples: Floats = field(default_factory=lambda: np.empty(0), repr=False)
    scores: Floats = field(default_factory=lambda: np.empty(0), repr=False)
    sharp: bool = False
    notes: tuple[str, ...] = ()

    @classmethod
    def from_samples(cls, samples: Floats) -> Self:
        count = len(samples)
        if count > 1 and samples.min() == samples.max():
            return cls(float(samples[0]), 0.0, "monte-carlo", samples, samples)
        stderr = float(samples.std(ddof=1)) / math.sqrt(count) if count > 1 else math.nan
        return cls(float(samples.mean()), stderr, "monte-carlo", samples, samples)

    def __sub__(self, other: "Estimate") -> "Estimate":
        """The difference, paired over the paths that two estimates with one seed share."""
        common = min((each.paths for each in (self, other) if each.paths), default=0)
        if not common:
            return Estimate(self.mean - other.mean)
        mine, theirs = (each.scores[:common] if each.paths else each.mean for each in (self, other))
        differences = np.subtract(mine, theirs)
        beyond_rounding = np.abs(differences) > 1e-9 * (np.abs(mine) + np.abs(theirs))
        return Estimate.from_samples(np.where(beyond_rounding, differences, 0.0))

    @property
    def paths(self) -> int:
        return len(self.samples)

    @property
    def margin(self) -> float:
        """Half the width of the 95% interval, by Student's t."""
        return 0.0 if self.method == "exact" else self.stderr * float(stdtrit(self.paths - 1, 0.975))


class Problem(ABC):
    """The part of a problem family that `simulate`, `regret` and the sweeps rely on."""

    horizon: int

    @abstractmethod
    def run(self, policy: Policy, seed: int, path: int, arrivals: Any = None) -> Run: ...

    def outcome(self, policy: Policy, seed: int, path: int) -> tuple[float, float]:
        """A run's reward and hindsight optimum. Families override this to skip the steps."""
        run = self.run(policy, seed, path)
        return run.reward, run.hindsight

    def outcomes(self, policy: Policy, seed: int, indices: range) -> Outcomes:
        return Outcomes(*np.array([self.outcome(policy, seed, path) for path in indices]).T)

    def has_sharp_estimate(self) -> bool:
        return False

    def sharp_outcomes(self, policy: Policy, seed: int, indices: range) -> Sampled:
        raise NotImplementedError

    def sample(self, policy: Policy, seed: int, indices: range, sharp: bool) -> Sampled:
        if sharp:
            return self.sharp_outcomes(policy, seed, indices)
        outcomes = self.outcomes(policy, seed, indices)
        return Sampled(*outcomes, outcomes.regret)

    def estimate(self, sampled: Sampled, sharp: bool) -> Estimate:
        found = Estimate.from_samples(sampled.scores)
        notes = caveats(sampled.scores, 0.0 if sharp else self.skewness())
        return replace(found, mean=max(found.mean, 0.0), samples=sampled.regret, sharp=sharp, notes=notes)

    def skewness(self) -> float:
        """Of the rewards on offer. It is large where a few rare requests are worth far more than the rest."""
        return 0.0

    def has_recursion(self, policy: Policy) -> bool:
        return False

    def exact_estimate(self, policy: Policy) -> Estimate:
        raise NotImplementedError

    def exact_regret(self, policy: Policy) -> float:
        return self.exact_estimate(policy).mean

    def optimal_value(self) -> float:
        raise InputError("The optimal online value needs a multisecretary problem or a small network.")

    @abstractmethod
    def fluid_bound(self) -> float: ...
