"""CE and RAMS on a forecast that is corrected by the requests seen.

After n requests with the empirical distribution F_n, they plan for (w F + n F_n) / (w + n), where F is
the forecast and w its weight.
"""

from dataclasses import dataclass

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.errors import InputError, number, whole_number
from drama_core._utils.lazy import cached_property
from drama_core._utils.progress import tick
from drama_core.distributions.pieces import stacked
from drama_core.policies.card import BuiltIn, Card, Look, Option
from drama_core.policies.rams import RAMS
from drama_core.policies.rams_changing import RAMSChanging
from drama_core.policies.sampling import FUTURES
from drama_core.problems.matching import rules as matching
from drama_core.problems.matching.loops import RESOLVE, Path, by_fluid
from drama_core.problems.matching.setting import Setting as Matching
from drama_core.problems.matching.transport import fill
from drama_core.problems.menus import Choices, Menus, Player
from drama_core.problems.multisecretary.changing.futures import Futures
from drama_core.problems.multisecretary.learnt import Parameters, judge, learn
from drama_core.problems.multisecretary.setting import Setting
from drama_core.problems.network.rules import FluidRule, Offer, Verdict
from drama_core.problems.network.setting import Setting as Network
from drama_core.problems.policy import Keys, State
from drama_core.problems.rule import Rule, rule_for
from drama_core.problems.sampling import MAX_FUTURES

WEIGHT = Option(
    "forecast_weight",
    "weight",
    20.0,
    "Learning: weight of the forecast",
    "The forecast counts as this many requests. At 0 a learning policy starts from nothing.",
    step=10.0,
)
PERIODS_BETWEEN_TICKS = 512


class LearningMultisecretary(Rule):
    """One resource. Its distribution is the forecast, as `weight` requests, mixed with those seen.

    The current request counts as seen, so that a policy with no forecast has something to go by.
    """

    problem: Setting
    policy: "LearningCE | LearningRAMS"

    @cached_property
    def forecast(self) -> tuple[Floats, Ints, Floats]:
        """Its laws, and in each period their shares of the requests to come."""
        process = self.problem.process
        if not process.has_phases:
            return *stacked([self.problem.values.table]), np.ones((1, 1))
        counts = process.expected_counts
        return *stacked([law.table for law in process.laws]), counts / counts.sum(axis=1, keepdims=True)

    def _parameters(self, keys: Keys) -> Parameters:
        problem, policy = self.problem, self.policy
        futures = int(getattr(policy, "futures", 0))
        return Parameters(*self.forecast, float(policy.weight), futures, problem.floor, *keys)

    def player(self, keys: Keys) -> Player:
        parameters = self._parameters(keys)

        def act(state: State) -> bool:
            if not state.allowed.all():
                return bool(state.allowed[1])
            seen = np.sort(np.append(state.history, state.request))
            left = float(self.problem.periods_left(state.period - 1))
            return judge(parameters, seen, state.request, left, int(state.stock[0]), state.period - 1)[0]

        return act

    def choose(self, menus: Menus, keys: Keys) -> Choices:
        length = len(menus.requests)
        left = np.asarray(self.problem.periods_left(np.arange(length)), dtype=float)
        accepted = np.zeros(length, dtype=bool)
        thresholds = np.zeros(length)
        seen = np.empty(length)
        budget = int(menus.stock[0])
        for start in range(0, length, PERIODS_BETWEEN_TICKS):
            tick()
            values = menus.requests[: start + PERIODS_BETWEEN_TICKS]
            budget = learn(self._parameters(keys), values, left, start, budget, seen, accepted, thresholds)
        return Choices(accepted.astype(np.int64), thresholds[:, None])


class LearningRAMSChanging(RAMSChanging):
    """RAMS's own futures, with the values seen mixed into the distribution of each phase or spell."""

    def __init__(self, problem: Setting, policy: "LearningRAMS") -> None:
        super().__init__(problem, RAMS(policy.futures))
        self.futures = Futures(problem.process, float(policy.weight))

    def draws(self, key: int, state: State) -> Floats:
        t = state.period - 1
        seen = np.sort(np.maximum(np.append(state.history, state.request), self.problem.floor))
        return self.futures.draws(key, t, state.spell, int(state.stock[0]), self.counts[t], seen)


def _learnt_mix(forecast: Floats, weight: float, history: Ints) -> Floats:
    """Each type's chance. What is missing from 1 is "no request", which has type -1."""
    counts = np.bincount(history + 1, minlength=len(forecast) + 1)[1:]
    return (weight * forecast + counts) / (weight + len(history))


def _require_one_mix(problem: Matching | Network, policy: BuiltIn) -> None:
    if problem.probabilities.ndim > 1:
        raise InputError(
            f"{policy.card.label} does not apply here: it learns one mix of types, and this forecast has "
            "one for each period. Use Mirror descent."
        )


class LearningCEMatching(matching.MatchingRule):
    policy: "LearningCE"

    def begin(self, path: Path, keys: Keys) -> matching.Advance:
        plan = self.problem.fluid.clone()

        def advance(start: int, stop: int) -> None:
            for t in range(start, stop):
                tick()
                fill(
                    plan,
                    0,
                    0,
                    _learnt_mix(self.problem.probabilities, self.policy.weight, path.arrivals[: t + 1]),
                )
                by_fluid(plan, path, RESOLVE, keys.coins, t, t + 1)

        return advance


class LearningCENetwork(FluidRule):
    policy: "LearningCE"

    def __init__(self, problem: Network, policy: "LearningCE") -> None:
        super().__init__(problem, policy)
        _require_one_mix(problem, policy)

    def expected_demand(self, t: int) -> Floats:
        return self.mix * (self.problem.horizon - t)

    def judge(self, offer: Offer, capacity: Floats) -> Verdict:
        self.mix = _learnt_mix(self.problem.probabilities, self.policy.weight, offer.history)
        return super().judge(offer, capacity)


def with_learnt_futures(problem: Matching | Network, policy: "LearningRAMS") -> Rule:
    _require_one_mix(problem, policy)

    def simulator(history: Ints, periods: int, rng: np.random.Generator) -> Ints:
        cumulative = np.cumsum(_learnt_mix(problem.probabilities, policy.weight, history))
        if cumulative[-1] > 1 - 1e-9:
            cumulative /= cumulative[-1]
        types = np.searchsorted(cumulative, rng.random(periods), side="right")
        return np.where(types < len(cumulative), types, -1)

    return rule_for(problem, RAMS(policy.futures, simulator))


def _check_weight(weight: float) -> None:
    number(weight, "The weight of the forecast", 0, 1e12)


@dataclass(frozen=True)
class LearningCE(BuiltIn):
    """CE that corrects its forecast with each request that it sees.

    It learns the values on a `Multisecretary`, and the mix of types on `Matching` and `Network`.

    Parameters
    ----------
    weight : float, default 20.0
        The number of requests that the forecast counts as. At 0 the policy starts from nothing.
    """

    weight: float = 20.0

    cards = (
        Card(
            "Learning CE",
            92,
            "CE, but it corrects its forecast with each request that it sees.",
            Look("#E0457B", "8px,3px", "circle-open"),
            (WEIGHT,),
            families=("multisecretary",),
            tagline="corrects its forecast",
        ),
    )
    family_rules = {
        "multisecretary": LearningMultisecretary,
        "changing": LearningMultisecretary,
        "matching": LearningCEMatching,
        "network": LearningCENetwork,
    }

    def __post_init__(self) -> None:
        _check_weight(self.weight)


@dataclass(frozen=True)
class LearningRAMS(BuiltIn):
    """RAMS that draws its futures from a forecast which it corrects with each request.

    It learns the values on a `Multisecretary`, and the mix of types on `Matching` and `Network`.

    Parameters
    ----------
    futures : int, default 50
        The futures for each decision.
    weight : float, default 20.0
        The number of requests that the forecast counts as. At 0 the policy starts from nothing.
    """

    futures: int = 50
    weight: float = 20.0

    cards = (
        Card(
            "Learning RAMS",
            94,
            "RAMS, but it draws its futures from a forecast that it corrects with each request.",
            Look("#5FA832", "8px,3px", "diamond-tall"),
            (FUTURES, WEIGHT),
            families=("multisecretary",),
            tagline="corrects its futures",
        ),
    )
    family_rules = {
        "multisecretary": LearningMultisecretary,
        "changing": LearningRAMSChanging,
        "matching": with_learnt_futures,
        "network": with_learnt_futures,
    }

    def __post_init__(self) -> None:
        whole_number(self.futures, "The number of futures", 1, MAX_FUTURES)
        _check_weight(self.weight)
