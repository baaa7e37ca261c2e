"""Dual mirror descent, by Balseiro, Lu and Mirrokni.

Prices y start at 0. It wants the action with the largest positive reward - y . consumption, and takes it
if it fits. Then y = max(y + eta (wanted consumption - B / T), 0).
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.compiled import kernel
from drama_core._utils.errors import number
from drama_core._utils.progress import tick
from drama_core.policies.card import BuiltIn, Card, Look, Option
from drama_core.problems.menus import Choices, Menus, Player
from drama_core.problems.policy import Keys, State
from drama_core.problems.rule import FAMILY_NOUNS, Rule

MEANING = "Needs no forecast: raises a price when stock goes too fast, and lowers it when it goes too slowly."
STEP = Option(
    "descent_step",
    "step",
    1.0,
    "Mirror descent: step",
    "How far a price moves each period, as a multiple of the typical reward so far over √T.",
    step=0.25,
)
PERIODS_BETWEEN_TICKS = 20_000


class Parameters(NamedTuple):
    step: float
    pace: Floats  # the stock a period
    must_serve: bool
    must_fill: bool


class Duals(NamedTuple):
    prices: Floats
    units: Floats  # each resource's largest use so far
    stakes: Floats  # the sum of the squares of what was at stake, and their number


class MirrorDescentRule(Rule):
    policy: "MirrorDescent"

    def _begin(self) -> tuple[Parameters, Duals]:
        problem = self.problem
        stock = problem.first_stock.astype(float)
        # When every order must ship, the stock lasts exactly as many periods as it has units.
        horizon = float(problem.periods_left(0))
        periods = min(horizon, max(stock.sum(), 1)) if problem.must_serve else horizon
        step = self.policy.step / math.sqrt(horizon)
        parameters = Parameters(step, stock / periods, problem.must_serve, bool(problem.must_fill))
        return parameters, Duals(np.zeros(len(stock)), np.zeros(len(stock)), np.zeros(2))

    def player(self, keys: Keys) -> Player:
        parameters, duals = self._begin()

        def act(state: State) -> int:
            net = state.rewards - state.consumption @ duals.prices
            wanted = 1 + int(net[1:].argmax())
            if net[wanted] <= 0 and not parameters.must_serve:
                wanted = 0
            _learn(parameters, duals, state.rewards, state.consumption.astype(float), wanted)
            if state.allowed[wanted]:
                return wanted
            return 0 if state.allowed[0] else int(np.where(state.allowed, net, -np.inf).argmax())

        return act

    def choose(self, menus: Menus, keys: Keys) -> Choices:
        parameters, duals = self._begin()
        horizon = len(menus.sizes)
        path = Path(
            menus.rewards,
            menus.usage.astype(float),
            menus.kinds,
            menus.sizes,
            menus.stock + menus.rounding,
            np.zeros(horizon, dtype=np.int64),
            np.zeros((horizon, len(menus.stock))),
        )
        for start in range(0, horizon, PERIODS_BETWEEN_TICKS):
            tick()
            _descend(parameters, duals, path, start, min(start + PERIODS_BETWEEN_TICKS, horizon))
        return Choices(path.actions, path.prices)


class Path(NamedTuple):
    """The menus' numbers, and what is filled in."""

    rewards: Floats
    usage: Floats
    kinds: Ints
    sizes: Ints
    stock: Floats
    actions: Ints
    prices: Floats


@kernel
def _learn(parameters: Parameters, duals: Duals, rewards: Floats, usage: Floats, wanted: int) -> None:
    """Move each price by how much more than its pace was wanted, in steps scaled to the stakes seen."""
    best, worst = -np.inf, np.inf
    for action in range(1, rewards.shape[0]):
        best = max(best, rewards[action])
        worst = min(worst, rewards[action])
        for resource in range(usage.shape[1]):
            duals.units[resource] = max(duals.units[resource], usage[action, resource])
    stake = best - worst if parameters.must_serve else best if parameters.must_fill else max(best, 0.0)
    duals.stakes[0] += stake * stake
    duals.stakes[1] += stake != 0.0
    size = parameters.step * math.sqrt(duals.stakes[0] / max(duals.stakes[1], 1.0))
    for resource in range(usage.shape[1]):
        unit = duals.units[resource]
        if unit > 0.0:
            price = (
                duals.prices[resource]
                + size * (usage[wanted, resource] - parameters.pace[resource]) / unit**2
            )
            duals.prices[resource] = price if parameters.must_fill else max(price, 0.0)


@kernel
def _descend(parameters: Parameters, duals: Duals, path: Path, start: int, stop: int) -> None:
    resources = path.stock.shape[0]
    for t in range(start, stop):
        usage = path.usage[path.kinds[t], : max(path.sizes[t], 2)]
        wanted, most = 0, -np.inf if parameters.must_serve else 0.0
        fitting, most_fitting = 0, -np.inf
        for action in range(1, path.sizes[t]):
            charge, fits = 0.0, True
            for resource in range(resources):
                charge += usage[action, resource] * duals.prices[resource]
                fits &= usage[action, resource] <= path.stock[resource]
            net = path.rewards[t, action] - charge
            if net > most:
                wanted, most = action, net
            if fits and net > most_fitting:
                fitting, most_fitting = action, net
        obliged = parameters.must_serve or (parameters.must_fill and path.stock[0] >= path.sizes.shape[0] - t)
        path.actions[t] = fitting if obliged or fitting == wanted else 0
        for resource in range(resources):
            path.prices[t, resource] = duals.prices[resource]
            path.stock[resource] -= usage[path.actions[t], resource]
        _learn(parameters, duals, path.rewards[t, : usage.shape[0]], usage, wanted)


@dataclass(frozen=True)
class MirrorDescent(BuiltIn):
    """Raise a resource's price when it goes too fast, and lower it when it goes too slowly.

    It needs no forecast, and applies to every kind of problem.

    Parameters
    ----------
    step : float, default 1.0
        How far a price moves each period, as a multiple of the root mean square of the rewards seen,
        divided by sqrt(T).
    """

    step: float = 1.0

    cards = (
        Card(
            "Mirror descent",
            90,
            MEANING,
            Look("#7F8C5A", "3px,3px", "pentagon"),
            (STEP,),
            tagline="learns a price",
        ),
    )
    family_rules = dict.fromkeys(FAMILY_NOUNS, MirrorDescentRule)

    def __post_init__(self) -> None:
        number(self.step, "Mirror descent's step", 0, 1e6)
