"""Exact regret at many sizes, from as few backward passes as will do."""

from collections.abc import Sequence

import numpy as np

from drama_core._utils.arrays import Floats
from drama_core._utils.errors import InputError
from drama_core.problems.multisecretary.exact import beyond_rounding, spread_of
from drama_core.problems.multisecretary.order_statistics import order_statistics
from drama_core.problems.multisecretary.problem import Multisecretary
from drama_core.problems.multisecretary.rules import TableRule
from drama_core.problems.policy import Policy
from drama_core.problems.problem import Problem
from drama_core.problems.results import Estimate


def backward_rule(problem: Problem, policy: Policy) -> TableRule | None:
    """The policy's rule on this problem, if it has a backward pass."""
    rule = problem.rule(policy)
    return rule if isinstance(rule, TableRule) and rule.has_backward_pass else None


def exact_estimates(group: Sequence[Problem], policy: Policy) -> list[Estimate]:
    """The regret on each problem of one group from `shared_passes`."""
    if rule := backward_rule(group[0], policy):
        return rule.exact_estimates([each for each in group if isinstance(each, Multisecretary)])
    return [problem.exact_estimate(policy) for problem in group]


def regret_at_every_budget(problem: Multisecretary, policy: Policy) -> Floats:
    """The exact regret with each budget from 0 to the horizon. The work grows with the horizon's square."""
    rule = backward_rule(problem, policy)
    if rule is None or rule.depends_on_pace:
        raise InputError(
            f"{policy.name} has no single pass over all budgets here. "
            "Use Static, CE, CwG, RAMS ∞ or Optimal, on demand that does not change."
        )
    horizon = problem.horizon
    rewards = rule.expected_rewards(np.full(horizon + 1, horizon), np.arange(horizon + 1))
    hindsight = order_statistics(problem.centred, horizon, 0, horizon)[1]
    hindsight[0] = 0.0
    return beyond_rounding(hindsight, rewards, spread_of(problem), horizon)
