"""A path as the paper's general model has it: each period offers a menu of actions.

Every family can put its paths in this form, so a policy that reads only menus runs on all of them.
"""

from collections.abc import Callable
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from drama_core._utils.arrays import Bools, Floats, Ints
from drama_core._utils.errors import InputError
from drama_core._utils.progress import tick
from drama_core.problems.policy import Keys, State
from drama_core.problems.setting import BaseSetting

Player = Callable[[State], Any]
"""A policy on one path: it is shown each period in turn, and returns an action."""


class Menus(NamedTuple):
    requests: Any  # a value, a type or a Request for each period
    quantiles: Floats
    rewards: Floats  # period x action
    usage: NDArray[Any]  # kind x action x resource
    kinds: Ints  # each period's row of `usage`
    sizes: Ints  # each period's number of actions; 1 if no request came
    stock: NDArray[Any]
    rounding: Floats  # the overdraft of each resource that is put down to rounding
    must_serve: bool = False  # no request may be rejected while it fits
    must_fill: bool = False  # none may be rejected once the stock covers all that are left
    spells: Ints | None = None

    def allowed(self, t: int, stock: NDArray[Any]) -> Bools:
        rows = max(self.sizes[t], 2)
        allowed = (self.usage[self.kinds[t], :rows] <= stock + self.rounding).all(axis=1)
        allowed[self.sizes[t] :] = False
        obliged = self.must_serve or (self.must_fill and stock.sum() >= len(self.sizes) - t)
        allowed[0] = not (obliged and allowed[1:].any())
        return allowed


class Choices(NamedTuple):
    """`prices` has a row a period and a column a resource, if the policy works by prices."""

    actions: Ints
    prices: Floats | None = None


def play(problem: BaseSetting, menus: Menus, player: Player, keys: Keys, name: str) -> Choices:
    """Show `player` one period after another. It gets copies, through which nothing later can be reached."""
    horizon = len(menus.sizes)
    stock = menus.stock.copy()
    actions = np.zeros(horizon, dtype=np.int64)
    seen = Past(menus.requests, menus.rewards)
    rng = np.random.default_rng(keys.coins)
    players: list[Any] = []
    for t in range(horizon):
        tick()
        allowed = menus.allowed(t, stock)
        usage = menus.usage[menus.kinds[t], : len(allowed)]
        state = State(
            period=t + 1,
            periods_left=round(problem.periods_left(t)),
            stock=stock.copy(),
            rewards=menus.rewards[t, : len(allowed)].copy(),
            consumption=usage.copy(),
            allowed=allowed.copy(),
            request=menus.requests[t],
            quantile=float(menus.quantiles[t]),
            history=seen.before(t),
            problem=problem,
            rng=rng,
            spell=0 if menus.spells is None else int(menus.spells[t]),
            _keys=keys,
            _players=players,
        )
        actions[t] = legal(player(state), allowed, t + 1, name)
        stock -= usage[actions[t]]
    return Choices(actions)


class _PastArray(np.ndarray):
    """Values or types, with their `rewards`. What is computed from it is a plain array or number."""

    rewards: Floats

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return np.asarray(array)[()] if return_scalar else np.asarray(array)


class _PastList(list[Any]):
    rewards: Floats


class Past:
    """Hands out the requests so far without copying them all each period."""

    def __init__(self, requests: Any, rewards: Floats) -> None:
        self.requests, self.all_rewards, self.known = requests, rewards, 0
        self.rewards = np.zeros(rewards.shape)
        self.copied = np.zeros_like(requests) if isinstance(requests, np.ndarray) else None

    def before(self, t: int) -> Any:
        past: _PastArray | _PastList
        new, self.known = slice(self.known, t), t
        self.rewards[new] = self.all_rewards[new]
        if self.copied is None:
            past = _PastList(self.requests[:t])
        else:
            self.copied[new] = self.requests[new]
            past = self.copied[:t].view(_PastArray)
            past.flags.writeable = False
        past.rewards = self.rewards[:t]
        past.rewards.flags.writeable = False
        return past


def legal(action: Any, allowed: Bools, period: int, name: str) -> int:
    if isinstance(action, np.ndarray) and action.size == 1:
        action = action.item()
    is_number = isinstance(action, Real | np.bool_)
    if is_number and action in range(len(allowed)) and allowed[int(action)]:
        return int(action)
    raise InputError(
        f"{name} chose {action if is_number else repr(action)[:40]} in period {period}, where the allowed "
        f"actions are {np.flatnonzero(allowed).tolist()}. Return a number for which `state.allowed` is true."
    )
