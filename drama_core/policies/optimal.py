from dataclasses import dataclass
from typing import Any

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.lazy import cached_property
from drama_core.policies.card import BuiltIn, Card, Look
from drama_core.problems.multisecretary.changing import backward
from drama_core.problems.multisecretary.changing.rules import BackwardRule
from drama_core.problems.multisecretary.optimal import OptimalThresholds
from drama_core.problems.multisecretary.rules import Moment, Reason, TableRule, path_seconds, slowdown
from drama_core.problems.network import optimal
from drama_core.problems.network.rules import NetworkRule, Offer, Verdict
from drama_core.problems.rule import Work

MEANING = "The best that any policy can do without seeing the future, if its forecast is right."


class BestThresholds(TableRule):
    centred = True

    @cached_property
    def program(self) -> OptimalThresholds:
        return OptimalThresholds(self.problem)

    def prepare_for_any_budget(self) -> None:
        self.program.straying = True

    def threshold(self, periods_left: Ints, budget: Ints) -> Floats:
        return self.program.table(periods_left, budget)

    def expected_reward(self) -> float:
        return self.program.value

    def reason(self, moment: Moment) -> Reason:
        return Reason(f"{moment.stock}, the last unit is worth {moment.threshold} to the best online policy.")

    def work(self) -> Work:
        solve = 1e-7 * self.problem.horizon**1.5 * slowdown(self.problem)
        return Work(path_seconds(self.problem), solve, 2 * solve, 1.6e-4 * self.problem.horizon)


class BestPrices(NetworkRule):
    remembers = False

    def __init__(self, problem: Any, policy: Any) -> None:
        super().__init__(problem, policy)
        optimal.table_shape(problem)

    @cached_property
    def tables(self) -> optimal.OptimalTables:
        return optimal.OptimalTables(self.problem)

    def judge(self, offer: Offer, capacity: Floats) -> Verdict:
        return self.at_price(offer, self.tables.price(offer.t, capacity, offer.usage))

    def work(self) -> Work:
        return super().work() + optimal.work(self.problem)


class BestOverTime(BackwardRule):
    recursion = backward.OptimalThresholds

    def expected_reward(self) -> float:
        """If its forecast is right."""
        return self.table.value

    def work(self) -> Work:
        return self.backward_work(seconds_a_cell=3e-8, rows_of_state=1)


@dataclass(frozen=True)
class Optimal(BuiltIn):
    """The best online policy, from the dynamic program."""

    cards = (Card("Optimal", 200, MEANING, Look("#CC79A7", "11px,4px", "star"), tagline="plans every step"),)
    family_rules = {"multisecretary": BestThresholds, "changing": BestOverTime, "network": BestPrices}
