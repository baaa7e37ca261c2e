"""First come, first served: the baseline that shows what rationing is worth."""

from dataclasses import dataclass

import numpy as np
from scipy.special import bdtr, bdtrc

from drama_core._utils.arrays import Floats, Ints
from drama_core.policies.card import BuiltIn, Card, Look
from drama_core.policies.nearest import NearestMatching
from drama_core.problems.menus import Player
from drama_core.problems.multisecretary.changing.rules import ChangingTableRule
from drama_core.problems.multisecretary.changing.thresholds import Thresholds
from drama_core.problems.multisecretary.rules import Moment, Reason, TableRule
from drama_core.problems.network.rules import NetworkRule, Offer, Verdict
from drama_core.problems.policy import Keys, State
from drama_core.problems.rule import Rule


class FirstComeMultisecretary(TableRule):
    has_backward_pass = True  # a closed form stands in for it

    def cutoff(self, periods_left: Ints, budget: Ints) -> Floats:
        return np.zeros(np.broadcast(periods_left, budget).shape)

    def threshold(self, periods_left: Ints, budget: Ints) -> Floats | None:
        """Zero itself where some values are negative, since a cut-off might be drawn above it."""
        return self.cutoff(periods_left, budget) if self.problem.lowest_cutoff else None

    def expected_rewards(self, horizons: Ints, budgets: Ints) -> Floats:
        """It takes min(X, budget) requests of average worth, where X is the number that are not negative."""
        problem = self.problem
        share = 1 - problem.lowest_cutoff
        taken = horizons * share * bdtr(np.maximum(budgets - 1, 0), horizons - 1, share) * (budgets > 0)
        taken += budgets * bdtrc(budgets, horizons, share)
        each = problem.centred.tail_integral(problem.lowest_cutoff) / (share or 1.0)
        return each * taken - problem.origin * (budgets - taken)

    def reason(self, moment: Moment) -> Reason:
        return Reason(f"{moment.stock}, and it holds none back for later.")


class FirstComeChanging(ChangingTableRule):
    def wanted(self, periods: Ints, budgets: Ints) -> Thresholds:
        return Thresholds(np.full((1, 1, 1), -np.inf))


class FirstComeNetwork(NetworkRule):
    remembers = False

    def judge(self, offer: Offer, capacity: Floats) -> Verdict:
        return self.at_price(offer, 0.0)


class FirstComeAllocation(Rule):
    def player(self, keys: Keys) -> Player:
        def act(state: State) -> int:
            rewards = np.where(state.allowed, state.rewards, -np.inf)
            best = 1 + int(rewards[1:].argmax())
            return best if rewards[best] >= rewards[0] else 0

        return act


@dataclass(frozen=True)
class FirstCome(BuiltIn):
    """Take every request that fits, until the stock runs out.

    It is the baseline that shows what rationing is worth. It passes only a request whose reward is negative,
    and of several ways to serve one it takes the best paid, as `Nearest` does. It applies to every kind of
    problem, and its regret is exact on `Multisecretary`.

    Examples
    --------
    >>> import drama_core as dc
    >>> problem = dc.Multisecretary(dc.bimodal(), horizon=1000, budget=500)
    >>> dc.compare(problem, [dc.FirstCome(), dc.CE()])["reward"].round().tolist()
    [250.0, 432.0]
    """

    cards = (
        Card(
            "First come",
            5,
            "Takes every request that fits, until the stock runs out.",
            Look("#858585", "2px,4px", "square-x"),
            families=("multisecretary", "changing", "network"),  # among warehouses it is Nearest
            tagline="takes what comes",
        ),
    )
    family_rules = {
        "multisecretary": FirstComeMultisecretary,
        "changing": FirstComeChanging,
        "matching": NearestMatching,
        "network": FirstComeNetwork,
        "allocation": FirstComeAllocation,
    }
