"""A rule is a policy bound to a problem. It can be asked period by period, and may have a faster way."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar

import numpy as np

from drama_core._utils.errors import InputError, shown
from drama_core.problems.copies import copy_for_path
from drama_core.problems.menus import Choices, Menus, Player, play
from drama_core.problems.policy import Keys, Policy, State
from drama_core.problems.setting import BaseSetting

FAMILY_NOUNS = {
    "multisecretary": "a multisecretary problem",
    "changing": "phases, spells or an uncertain horizon",
    "matching": "a matching problem",
    "network": "a network",
    "allocation": "a problem that has only a simulator",
}


class Rule:
    """Making one is cheap, and refuses a problem that the policy does not apply to. One thread uses it."""

    notes: tuple[str, ...] = ()

    def __init__(self, problem: BaseSetting, policy: Policy) -> None:
        self.problem = problem
        self.policy = policy

    def player(self, keys: Keys) -> Player:
        """Begin a path."""
        raise NotImplementedError

    def choose(self, menus: Menus, keys: Keys) -> Choices:
        return play(self.problem.as_forecast(), menus, self.player(keys), keys, self.policy.name)


class ActRule(Rule):
    """Runs a policy's own `act`."""

    def player(self, keys: Keys) -> Player:
        return copy_for_path(self.policy, keys).act


class RuledPolicy(Policy):
    """A policy with a rule for each family that it serves. Its `act` asks that rule."""

    family_rules: ClassVar[Mapping[str, Callable[[Any, Any], Rule]]] = {}

    def act(self, state: State) -> int:
        """Return the policy's action in `state`. A policy of your own may call this."""
        # Once the forecast has run out, each period is taken for the last.
        if state.period > state.problem.horizon:
            return int(np.where(state.allowed, state.rewards, -np.inf).argmax())
        player = next((player for policy, player in state._players if policy == self), None)
        if player is None:
            player = _family_rule(state.problem, self).player(state._keys)
            state._players.append((self, player))
        return int(player(state))


def rule_for(problem: BaseSetting, policy: Policy) -> Rule:
    if not isinstance(policy, Policy):
        raise InputError(f"{shown(policy)} is not a policy. Pass an instance, such as dc.CE().")
    if isinstance(policy, RuledPolicy) and type(policy).act is RuledPolicy.act:
        return _family_rule(problem, policy)
    return ActRule(problem, policy)


def _family_rule(problem: BaseSetting, policy: RuledPolicy) -> Rule:
    if problem.family not in policy.family_rules:
        served = " or ".join(FAMILY_NOUNS[family] for family in policy.family_rules)
        raise InputError(
            f"{policy.name} does not apply to {FAMILY_NOUNS[problem.family]}: it needs {served}. "
            "RAMS and MirrorDescent apply everywhere."
        )
    return policy.family_rules[problem.family](problem, policy)
