"""What a one-resource problem asks of the code that runs it."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

from drama_core._utils.arrays import Floats, Ints
from drama_core.problems.multisecretary.paths import Decisions
from drama_core.problems.multisecretary.setting import Setting
from drama_core.problems.policy import Policy
from drama_core.problems.results import Estimate, Outcomes, Sampled
from drama_core.problems.rule import Rule


class Played(NamedTuple):
    """One path, not yet set against hindsight. `spells` is None unless there are several kinds."""

    quantiles: Floats
    values: Floats
    decisions: Decisions
    frozen_periods: int
    spells: Ints | None = None


class Solver(ABC):
    """Runs policies that plan for `forecast` on the demand of `problem`. Making one computes nothing.

    The methods are those of `Problem`.
    """

    def __init__(self, problem: Setting, forecast: Setting) -> None:
        self.problem = problem
        self.forecast = forecast

    @abstractmethod
    def rule(self, policy: Policy) -> Rule: ...

    @abstractmethod
    def has_recursion(self, policy: Policy) -> bool: ...

    @abstractmethod
    def exact_estimate(self, policy: Policy) -> Estimate: ...

    @abstractmethod
    def optimal_value(self) -> float: ...

    @abstractmethod
    def fluid_bound(self) -> float: ...

    @abstractmethod
    def arrivals(self, seed: int, path: int, given: Any) -> tuple[Floats, Floats]: ...

    @abstractmethod
    def play(self, policy: Policy, seed: int, path: int, arrivals: Any) -> Played: ...

    @abstractmethod
    def outcomes(self, policy: Policy, seed: int, indices: range) -> Outcomes: ...

    @abstractmethod
    def can_reduce_variance(self) -> bool: ...

    @abstractmethod
    def variance_reduced_sample(self, policy: Policy, seed: int, indices: range) -> Sampled: ...

    @abstractmethod
    def averages_out_rewards(self, policy: Policy) -> bool: ...
