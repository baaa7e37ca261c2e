"""A rule is a policy bound to a problem. It can be asked period by period, and may have a faster way."""

import operator
from collections.abc import Callable, Mapping
from dataclasses import astuple, dataclass
from typing import Any, ClassVar

import numpy as np

from drama_core._utils.errors import InputError, shown
from drama_core.problems.copies import copy_for_path
from drama_core.problems.menus import Choices, Menus, Player, play
from drama_core.problems.policy import Keys, Policy, State

FAMILY_NOUNS = {
    "multisecretary": "a multisecretary problem",
    "changing": "phases, spells or an uncertain horizon",
    "matching": "a matching problem",
    "network": "a network",
    "allocation": "a problem that has only a simulator",
}


@dataclass(frozen=True)
class Work:
    """A rough cost: seconds on one core of a cloud server, and memory at the peak."""

    path: float = 0.0  # one more Monte Carlo path
    setup: float = 0.0  # tables that many paths share, or an exact result
    single: float = 0.0  # what one path with all its steps takes besides
    megabytes: float = 0.0

    def __add__(self, other: "Work") -> "Work":
        return Work(*map(operator.add, astuple(self), astuple(other)))


class Rule:
    """Making one is cheap, and refuses a problem that the policy does not apply to. One thread uses it."""

    notes: tuple[str, ...] = ()

    def __init__(self, problem: Any, policy: Any) -> None:
        self.problem = problem
        self.policy = policy

    def player(self, keys: Keys) -> Player:
        """Begin a path."""
        raise NotImplementedError

    def choose(self, menus: Menus, keys: Keys) -> Choices:
        return play(self.problem.as_forecast(), menus, self.player(keys), keys, self.policy.name)

    def work(self) -> Work:
        return Work(path=3e-5 * self.problem.horizon)


class ActRule(Rule):
    """Runs a policy's own `act`."""

    def player(self, keys: Keys) -> Player:
        return copy_for_path(self.policy, keys).act


class RuledPolicy(Policy):
    """A policy with a rule for each family that it serves. Its `act` asks that rule."""

    family_rules: ClassVar[Mapping[str, Callable[[Any, Any], Rule]]] = {}

    def act(self, state: State) -> int:
        if (
            state.period > state.problem.horizon
        ):  # the forecast has run out, so each period is taken for the last
            return int(np.where(state.allowed, state.rewards, -np.inf).argmax())
        player = next((player for policy, player in state._players if policy == self), None)
        if player is None:
            player = _family_rule(state.problem, self).player(state._keys)
            state._players.append((self, player))
        return int(player(state))


def rule_for(problem: Any, policy: Policy) -> Rule:
    if not isinstance(policy, Policy):
        raise InputError(f"{shown(policy)} is not a policy. Pass an instance, such as dc.CE().")
    if isinstance(policy, RuledPolicy) and type(policy).act is RuledPolicy.act:
        return _family_rule(problem, policy)
    return ActRule(problem, policy)


def _family_rule(problem: Any, policy: RuledPolicy) -> Rule:
    if problem.family not in policy.family_rules:
        served = " or ".join(FAMILY_NOUNS[family] for family in policy.family_rules)
        raise InputError(
            f"{policy.name} does not apply to {FAMILY_NOUNS[problem.family]}: it needs {served}. "
            "RAMS and MirrorDescent apply everywhere."
        )
    return policy.family_rules[problem.family](problem, policy)
