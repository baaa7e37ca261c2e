"""Repeatedly act using multiple simulations (RAMS): Algorithm 2 of Besbes, Kanoria and Kumar (2025).

Each period it samples K futures, and takes the action a with the largest

    reward(a) + the mean over the futures of hindsight's reward from the stock that a leaves.

On one resource, with tau periods and b units left, the threshold is therefore the mean over the futures
of the b-th largest of the tau - 1 values to come.

The guarantee of Appendix E is for a variant that ends with CwG's static tail.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from drama_core._utils.arrays import Bools, Floats, Ints
from drama_core._utils.errors import InputError, finite_array
from drama_core._utils.lazy import cached_property
from drama_core._utils.progress import tick
from drama_core._utils.text import count
from drama_core.policies.card import BuiltIn, Card, Look
from drama_core.policies.rams_changing import (
    InfiniteRAMSChanging,
    InfiniteWeightedRAMS,
    RAMSChanging,
    WeightedRAMS,
)
from drama_core.policies.sampling import FUTURES, KEPT
from drama_core.problems.allocation.problem import Allocation
from drama_core.problems.allocation.requests import Columns
from drama_core.problems.matching import rules as matching
from drama_core.problems.menus import Player
from drama_core.problems.multisecretary import futures as beta_futures
from drama_core.problems.multisecretary.backward import BackwardPass
from drama_core.problems.multisecretary.backward_rows import FALLING_THRESHOLDS, Choice
from drama_core.problems.multisecretary.cutoffs import check_static_tail, static_tail_length
from drama_core.problems.multisecretary.order_statistics import expected_largest, order_statistics
from drama_core.problems.multisecretary.paths import Arrivals, Decisions, with_static_tail
from drama_core.problems.multisecretary.rules import (
    Moment,
    OneResourceRule,
    Reason,
    TableRule,
    on_average,
)
from drama_core.problems.multisecretary.setting import Setting
from drama_core.problems.network import rules as network
from drama_core.problems.network.futures import Valuation
from drama_core.problems.network.packing import Packing
from drama_core.problems.network.usable_capacity import fillable
from drama_core.problems.policy import Keys, State
from drama_core.problems.rule import Rule
from drama_core.problems.sampling import SamplingPolicy
from drama_core.problems.setting import BaseSetting

MEANING = "Repeatedly act using multiple simulations: takes the action that does best over K sampled futures."
MEANING_IF_UNLIMITED = (
    "Repeatedly act using multiple simulations, here with the exact average of all futures."
)
MEANING_IF_WEIGHTED = (
    "RAMS ∞ for an uncertain end: each future request counts by the chance that it comes. "
    "With a known end it is RAMS ∞."
)


class RAMSOnOneResource(OneResourceRule):
    policy: "RAMS"

    def __init__(self, problem: Setting, policy: "RAMS") -> None:
        super().__init__(problem, policy)
        self.frozen_periods = static_tail_length(problem, policy.static_tail)


class InfiniteRAMSMultisecretary(RAMSOnOneResource, TableRule):
    """K = infinity: the threshold is mu(n, b), the expected b-th largest of the n to come.

    mu(n-1, b) = ((n-b) mu(n, b) + b mu(n, b+1)) / n is stable as n falls but loses one budget a
    step, so a window of budgets is carried forward and integrated afresh when it runs out.
    """

    centred = True
    has_backward_pass = True
    n = -1
    low = 0
    window = np.empty(0)

    @property
    def strays_at_no_cost(self) -> bool:
        """Within an atom it takes all requests or none, which costs something only before a static tail."""
        return not self.frozen_periods

    def threshold(self, periods_left: Ints, budget: Ints) -> Floats:
        low, high = int(budget.min()), int(budget.max())
        table = np.zeros((len(periods_left), high - low + 1))
        for row, n in enumerate((periods_left.ravel() - 1).tolist()):
            top = min(high, n)
            if top >= low:
                self._move_to(n, low, top)
                table[row, : top - low + 1] = self.window[low - self.low : top - self.low + 1]
        return table

    def _move_to(self, n: int, low: int, high: int) -> None:
        if self.n == n + 1 and self.low <= low and high < self.low + len(self.window) - 1:
            share = np.arange(self.low, self.low + len(self.window) - 1) / self.n
            self.window = self.window[:-1] + share * (self.window[1:] - self.window[:-1])
        else:
            margin = 128 + 4 * math.isqrt(n)
            self.low = max(1, low - margin)
            self.window = order_statistics(self.problem.centred, n, self.low, min(n, high + margin))[0]
        self.n = n

    def step_back(self, recursion: BackwardPass, stop: int) -> None:
        for lows, highs in recursion.stretches(stop, periods=lambda width: min(4 * width, 10_000) + 256):
            start = recursion.done
            for first_budget, rows in expected_largest(self.problem.centred, start, lows[1:], highs[1:]):
                block = slice(recursion.done - start, recursion.done - start + len(rows) + 1)
                choice = Choice(FALLING_THRESHOLDS, thresholds=rows, first_budget=first_budget)
                recursion.advance(choice, lows[block], highs[block])

    def reason(self, moment: Moment) -> Reason:
        return Reason(
            f"{moment.stock}. Over all futures, one kept for later earns {moment.threshold} on average, "
            "so that is its threshold."
        )


class RAMSMultisecretary(RAMSOnOneResource):
    """The threshold is the mean, over the futures, of the b-th largest value to come."""

    @cached_property
    def counts(self) -> Ints:
        return self.policy.schedule(self.problem.horizon)

    @property
    def draws_per_cutoff(self) -> int | None:  # type: ignore[override]
        return int(self.counts[-1])

    def as_table(self) -> TableRule:
        return InfiniteRAMSMultisecretary(self.problem, self.policy)

    def draws(self, keys: Keys, period: int, budget: int) -> Floats:
        return beta_futures.sampled_thresholds(
            self.problem, self.counts[period - 1], keys.futures, period, budget
        )

    def decide(self, arrivals: Arrivals, keys: Sequence[Keys], recorded: Bools) -> Decisions:
        streams = np.array([each.futures for each in keys])
        counts = self.counts[: self.problem.horizon - self.frozen_periods]
        paths = beta_futures.decide(self.problem, counts, arrivals.values, streams, recorded)
        decisions = Decisions.by_value(self.problem, paths.accepted, paths.thresholds, recorded)
        return with_static_tail(self.problem, self.frozen_periods, arrivals, decisions)

    def player(self, keys: Keys) -> Player:
        def act(state: State) -> bool:
            budget = int(state.stock[0])
            if budget == 0 or budget >= state.periods_left:
                return budget > 0 and state.request >= self.problem.floor
            threshold = self.draws(keys, state.period, budget).mean()
            return state.request >= max(threshold - self.problem.tie_tolerance, self.problem.floor)

        return self.then_static(act)

    def reason(self, moment: Moment) -> Reason:
        draws = self.draws(moment.keys, self.problem.horizon - moment.periods_left + 1, moment.budget)
        return Reason(
            f"{moment.stock}. In {count(len(draws), 'simulated future')}, one kept for later earned "
            f"between {moment.words.amount(draws.min())} and {moment.words.amount(draws.max())}. "
            f"Its threshold is the mean, {moment.threshold}.",
            draws=draws,
        )


class SimulatorRAMSMultisecretary(RAMSOnOneResource):
    """The same, on whole futures from the policy's simulator."""

    def _threshold(self, seen: Floats, budget: int, futures: int, rng: np.random.Generator) -> float:
        n = self.problem.horizon - len(seen)
        if budget > n:
            return self.problem.floor
        # A copy, so that the simulator cannot reach later arrivals through the view's base.
        assert self.policy.simulator
        drawn = [self.policy.simulator(seen.copy(), n, rng) for _ in range(futures)]
        table = finite_array(drawn, "The simulator's values", None)
        if table.shape != (futures, n):
            raise InputError(f"The simulator was asked for {n} values. Return exactly that many.")
        return float(np.maximum(np.partition(table, n - budget)[:, n - budget], self.problem.floor).mean())

    def _clears(self, value: float, threshold: float) -> bool:
        return bool(value >= max(threshold - self.problem.tie_tolerance, self.problem.floor))

    def decide(self, arrivals: Arrivals, keys: Sequence[Keys], recorded: Bools) -> Decisions:
        counts = self.policy.schedule(self.problem.horizon)
        accepted = np.zeros(arrivals.values.shape, dtype=bool)
        thresholds = np.zeros(accepted.shape)
        for row, values in enumerate(arrivals.values):
            rng = np.random.default_rng(keys[row].futures)
            budget = self.problem.usable_budget
            for t, value in enumerate(values[: self.problem.horizon - self.frozen_periods]):
                tick()
                if budget:
                    thresholds[row, t] = self._threshold(values[: t + 1], budget, counts[t], rng)
                    accepted[row, t] = self._clears(value, thresholds[row, t])
                    budget -= int(accepted[row, t])
        decisions = Decisions.by_value(self.problem, accepted, thresholds, recorded)
        return with_static_tail(self.problem, self.frozen_periods, arrivals, decisions)

    def player(self, keys: Keys) -> Player:
        counts = self.policy.schedule(self.problem.horizon)
        rng = np.random.default_rng(keys.futures)

        def act(state: State) -> bool:
            if not state.allowed[1]:
                return False
            seen = np.append(state.history, state.request)
            threshold = self._threshold(seen, int(state.stock[0]), counts[state.period - 1], rng)
            return self._clears(state.request, threshold)

        return self.then_static(act)


def on_one_resource(problem: Setting, policy: "RAMS") -> Rule:
    if policy.unlimited:
        return InfiniteRAMSMultisecretary(problem, policy)
    if policy.kept:
        raise InputError("A fresh future costs no more than a kept one here. Use kept=False.")
    return (SimulatorRAMSMultisecretary if policy.simulator else RAMSMultisecretary)(problem, policy)


def on_changing_demand(problem: Setting, policy: "RAMS") -> Rule:
    if policy.simulator or policy.kept:
        return on_average(on_one_resource)(problem, policy)
    if policy.weighted and not problem.process.is_certain:
        return (InfiniteWeightedRAMS if policy.unlimited else WeightedRAMS)(problem, policy)
    return (InfiniteRAMSChanging if policy.unlimited else RAMSChanging)(problem, policy)


class RAMSMatching(matching.FuturesRule):
    midpoint = False


class RAMSNetwork(network.FuturesRule):
    def price(self, futures: Valuation, capacity: Floats, usage: Floats) -> float:
        return futures.fall(capacity, np.maximum(capacity - usage, 0.0))


class RAMSAllocation(Rule):
    """Algorithm 2 on menus: each action's reward, plus the mean worth of what it leaves."""

    problem: Allocation
    policy: "RAMS"

    notes = (network.RELAXATION,)

    def player(self, keys: Keys) -> Player:
        if self.policy.kept:
            raise InputError("Kept futures would hide the history from the simulator. Use kept=False.")
        simulator = self.policy.simulator or self.problem.simulator
        counts = self.policy.schedule(self.problem.horizon)
        rng = np.random.default_rng(keys.futures)

        def act(state: State) -> int:
            actions = np.flatnonzero(state.allowed)
            scores = state.rewards[actions]
            periods = state.periods_left - 1
            futures = counts[state.period - 1] if periods and len(actions) > 1 else 0
            for _ in range(futures):
                tick()
                future = simulator([*state.history, state.request], periods, rng)
                rewards, usage, groups, limited = Columns.of(self.problem.checked(future, periods))
                program = Packing(rewards[None], usage[None], groups)
                left = fillable((state.stock - state.consumption[actions])[:, limited], usage)
                scores += np.array([program.total(each) for each in left]) / futures
            best = actions[scores >= scores.max() - 1e-9 * abs(scores.max())]
            return best[state.rewards[best].argmax()]  # a tie goes to the reward in hand

        return act


def where_it_applies(make: Callable[..., Rule]) -> Callable[[BaseSetting, "RAMS"], Rule]:
    def rule(problem: BaseSetting, policy: "RAMS") -> Rule:
        needs = "one resource, unchanging demand and a known end for its static tail"
        policy._require(not policy.static_tail, needs, "static_tail=False")
        if policy.weighted and problem.family != "changing":
            raise InputError(
                "Weighted RAMS does not apply here: only a Multisecretary, with one resource, has an "
                "uncertain horizon to weight by. Use weighted=False."
            )
        return make(problem, policy)

    return rule


@dataclass(frozen=True)
class RAMS(SamplingPolicy, BuiltIn):
    """Repeatedly act using multiple simulations: take the action that does best over sampled futures.

    It needs no knowledge of gaps, and applies to every kind of problem.

    Parameters
    ----------
    futures : int, math.inf, sequence or callable, default 50
        The futures for each decision: a count, a count for each period, or a function from the periods
        left to a count. On one resource, ``math.inf`` averages over all futures and has an exact regret.
    simulator : callable, optional
        ``simulator(history, periods, rng)`` returns one future of `periods` requests. The default is
        independent draws from the problem's own demand.
    kept : bool, default False
        Draw the futures once and shorten them by a request each period, for `Matching` and `Network`.
        This is much faster than drawing afresh.
    static_tail : bool or int, default False
        Whether to end with the static tail of `CwG`, or its length. The paper's guarantee on one
        resource is for this variant. It needs unchanging demand and a known horizon.
    weighted : bool, default False
        For a `Multisecretary` with an uncertain horizon. Every future runs to the longest horizon, and each
        of its values is multiplied by the chance that its period comes. With a known horizon this changes
        nothing. It is not in the paper, and has no proved guarantee.

    Examples
    --------
    >>> import drama_core as dc
    >>> problem = dc.Multisecretary(dc.bimodal(), horizon=1000, budget=500)
    >>> round(dc.regret(problem, dc.RAMS(float("inf"))).mean, 3)
    0.617
    >>> dc.regret(problem, dc.RAMS(futures=10), paths=20).method
    'monte-carlo'
    >>> uncertain = dc.Multisecretary(dc.uniform(), horizon={60: 1, 120: 1, 180: 1}, budget=60)
    >>> best = dc.regret(uncertain, dc.Optimal()).mean
    >>> round(dc.regret(uncertain, dc.RAMS(float("inf"), weighted=True)).mean - best, 3)
    0.006
    """

    static_tail: bool | int = False
    weighted: bool = False

    cards = (
        Card(
            "RAMS",
            120,
            MEANING,
            Look("#009E73", "solid", "diamond"),
            (FUTURES, KEPT),
            tagline="simulates futures",
        ),
        Card(
            "RAMS ∞",
            130,
            MEANING_IF_UNLIMITED,
            Look("#1FA87A", "dashdot", "diamond-open"),
            fixed={"futures": math.inf},
            families=("multisecretary",),
            tagline="averages all futures",
        ),
        Card(
            "Weighted RAMS ∞",
            135,
            MEANING_IF_WEIGHTED,
            Look("#9A62D6", "solid", "diamond-wide"),
            fixed={"futures": math.inf, "weighted": True},
            families=("multisecretary",),
            tagline="discounts late requests",
        ),
    )
    family_rules = {
        "multisecretary": on_one_resource,
        "changing": where_it_applies(on_changing_demand),
        "matching": where_it_applies(RAMSMatching),
        "network": where_it_applies(RAMSNetwork),
        "allocation": where_it_applies(RAMSAllocation),
    }

    def __post_init__(self) -> None:
        super().__post_init__()
        check_static_tail(self.static_tail, "RAMS")
        if not isinstance(self.weighted, bool | np.bool_):
            raise InputError(
                "RAMS's `weighted` is True or False. The weights come from the problem's horizon."
            )
        if self.weighted and (self.simulator or self.kept):
            raise InputError(
                "Weighted RAMS draws its own futures afresh, to the longest horizon. "
                "Drop `simulator` and `kept`, or use weighted=False."
            )

    @cached_property
    def name(self) -> str:
        """Its label in tables and figures."""
        return f"Weighted {type(self).__name__}" if self.weighted else type(self).__name__
