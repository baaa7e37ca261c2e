"""The formulas for running time and memory: one for each kind of rule, and one for each family.

They are fitted to measurements, and hold to within a factor of about three.
"""

import math
import operator
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from functools import singledispatch

import numpy as np

from drama_core.distributions.pieces import POWER
from drama_core.experiments.exact import backward_rule
from drama_core.policies import lagrangian, learning, mirror_descent, optimal, rams, rams_changing
from drama_core.problems.matching import rules as matching
from drama_core.problems.matching.borders import HEAP_SIZE
from drama_core.problems.matching.setting import Setting as Matching
from drama_core.problems.multisecretary import rules as multisecretary
from drama_core.problems.multisecretary.changing import backward, weighted
from drama_core.problems.multisecretary.changing import rules as changing
from drama_core.problems.multisecretary.problem import Multisecretary
from drama_core.problems.multisecretary.setting import Setting
from drama_core.problems.network import rules as network
from drama_core.problems.network.fluid import SAMPLED_REQUESTS, SLICES
from drama_core.problems.network.hardness import integer_seconds
from drama_core.problems.network.optimal import table_shape, updates
from drama_core.problems.network.relaxation import Layout
from drama_core.problems.network.setting import Setting as Network
from drama_core.problems.network.simplex import MAX_RESOURCES
from drama_core.problems.policy import Policy
from drama_core.problems.problem import Problem
from drama_core.problems.rule import Rule

BORDERS_SPEED_UP = 7
NETWORK_PERIOD_SECONDS = 6e-6


@dataclass(frozen=True)
class Work:
    """A rough cost: seconds on one core of a cloud server, and memory at the peak."""

    path: float = 0.0  # one more Monte Carlo path
    setup: float = 0.0  # tables that many paths share, or an exact result
    single: float = 0.0  # what one path with all its steps takes besides
    megabytes: float = 0.0

    def __add__(self, other: "Work") -> "Work":
        return Work(*map(operator.add, astuple(self), astuple(other)))


def estimated_work(problem: Problem, policy: Policy, reduce_variance: bool = False) -> Work:
    work = _rule_work(problem.rule(policy)) + _family_work(problem)
    return work + _variance_reduction_work(problem) if reduce_variance else work


def exact_work(group: Sequence[Problem], policy: Policy) -> Work:
    """For exact regret on one group from `shared_passes`."""
    rule = backward_rule(group[0], policy)
    if rule is None:
        return estimated_work(group[0], policy)
    horizons, budgets = multisecretary.sizes_of([each for each in group if isinstance(each, Multisecretary)])
    states, width = rule.band(horizons, budgets).size(rule.frozen_periods)
    table = rule.problem.centred.table
    # A state is dearer on a curved piece, and each piece in the band begins a new run in each period.
    per_state = 3.4e-9 if (table[:, POWER] != 1).any() else 1.2e-9
    periods = horizons.max() - rule.frozen_periods
    runs = min(states, periods * (3 + len(table) * states / max(periods, 1) ** 2))
    seconds = per_state * states + 2e-8 * runs + 1e-3 * len(group) + 3e-6 * np.sqrt(horizons).sum()
    megabytes = 1 + 2e-5 * budgets.max()
    if isinstance(rule, rams.InfiniteRAMSMultisecretary):
        seconds += 2e-9 * states
        megabytes += 2e-3 * width
    if rule.strays_at_no_cost and len(rule.problem.worth.atoms[0]):
        seconds *= 2.25  # a second pass, in a wider band
    return Work(setup=float(seconds), megabytes=float(megabytes))


def _family_work(problem: Problem) -> Work:
    """What a path costs whatever the policy: drawing it, and hindsight."""
    horizon = problem.horizon
    if isinstance(problem, Multisecretary):
        if problem.is_textbook:
            return Work(single=5e-7 * horizon, megabytes=5e-5 * horizon)
        spells = problem.process.spell_count
        hindsight = 0.02 + 1e-6 * horizon**1.5 * spells
        return Work(path=1e-4 + 2e-7 * horizon * spells, setup=hindsight, megabytes=4 + 2e-4 * horizon)
    if isinstance(problem, Matching):
        types, nodes = problem.gains.shape
        seconds = 1e-3 + nodes * (2e-8 * types + 3e-7 * horizon)
        megabytes = 2 * _transport_megabytes(problem) + 4e-5 * nodes * types
        return Work(seconds, single=5e-7 * horizon * nodes, megabytes=megabytes)
    if isinstance(problem, Network):
        hindsight = 1e-3 + integer_seconds(problem)
        megabytes = horizon * (200 if problem.few_types else 3000) / 1e6
        megabytes += 2 if problem.consumption_high is None else 20
        # A run with all its steps solves hindsight again after each mistake.
        return Work(path=hindsight, single=12 * hindsight + 6e-5 * horizon, megabytes=megabytes)
    return Work()


def _variance_reduction_work(problem: Problem) -> Work:
    if isinstance(problem, Multisecretary):
        if problem.is_textbook:
            return Work(path=2e-4, setup=5e-8 * problem.horizon**1.5 * _slowdown(problem), megabytes=20)
        table = _backward_work(problem, seconds_per_cell=3e-8, rows_of_state=1)
        return Work(setup=table.setup, megabytes=25 + table.megabytes)
    if isinstance(problem, Network):
        table = _optimal_network_work(problem)
        return Work(path=1e-3, setup=2 * table.setup, megabytes=table.megabytes + 15)
    return Work()


# Any family


@singledispatch
def _rule_work(rule: Rule) -> Work:
    return Work(path=3e-5 * rule.problem.horizon)


@_rule_work.register
def _(rule: multisecretary.FromMenus | changing.FromMenus | matching.FromMenus | network.FromMenus) -> Work:
    return _rule_work(rule.inner)


@_rule_work.register
def _(rule: mirror_descent.MirrorDescentRule) -> Work:
    cells = rule.problem.horizon * len(rule.problem.first_stock)
    return Work(1e-4 + 1e-7 * cells, megabytes=5e-5 * cells)


# One resource


def _path_seconds(problem: Setting) -> float:
    return 4e-5 + 4e-8 * problem.horizon


def _slowdown(problem: Setting) -> float:
    """Many or curved pieces make each look at the distribution dearer."""
    table = problem.values.table
    return 3.0 if len(table) > 50 or (table[:, POWER] != 1).any() else 1.0


@_rule_work.register
def _table_work(rule: multisecretary.TableRule) -> Work:
    horizon = rule.problem.horizon
    asked = horizon - rule.frozen_periods
    recursion = 4e-8 * asked * math.sqrt(horizon) * _slowdown(rule.problem)
    return Work(_path_seconds(rule.problem), 1e-6 * asked + recursion, 1e-6 * asked)


@_rule_work.register
def _(rule: optimal.OptimalMultisecretary) -> Work:
    problem = rule.problem
    solve = 1e-7 * problem.horizon**1.5 * _slowdown(problem)
    return Work(_path_seconds(problem), solve, 2 * solve, 1.6e-4 * problem.horizon)


@_rule_work.register
def _(rule: rams.InfiniteRAMSMultisecretary) -> Work:
    horizon = rule.problem.horizon
    integrals = 1e-7 * len(rule.problem.values.table) * math.sqrt(horizon) + 8e-6 * horizon
    return _table_work(rule) + Work(setup=integrals, single=integrals)


@_rule_work.register
def _(rule: rams.RAMSMultisecretary) -> Work:
    horizon = rule.problem.horizon
    futures = rule.policy.most(horizon)
    seconds = _path_seconds(rule.problem) + 1.5e-7 * futures * math.sqrt(horizon)
    return Work(seconds, single=3e-8 * horizon * futures, megabytes=16e-6 * futures)


@_rule_work.register
def _(rule: learning.LearningMultisecretary) -> Work:
    horizon = rule.problem.horizon
    return Work(1e-4 + horizon * (3e-7 + 2e-10 * horizon + 1.5e-7 * getattr(rule.policy, "futures", 0)))


# One resource, with changing demand or a wrong forecast


def _backward_work(problem: Setting, seconds_per_cell: float, rows_of_state: int) -> Work:
    process, budget = problem.process, problem.usable_budget
    seconds = seconds_per_cell * process.longest * budget * process.spell_count
    stride = min(backward.stride_for(process, budget, rows_of_state), process.longest)
    rows = stride + rows_of_state * (2 + process.longest / stride)
    return Work(setup=seconds, single=seconds, megabytes=8e-6 * process.spell_count * budget * rows)


@_rule_work.register
def _changing_table_work(rule: changing.ChangingTableRule) -> Work:
    horizon = rule.problem.horizon
    return Work(path=3e-6 * horizon, setup=4e-7 * horizon**1.5, single=2e-5 * horizon)


@_rule_work.register
def _(rule: changing.FromTable) -> Work:
    return _changing_table_work(rule) + _rule_work(rule.inner)


@_rule_work.register
def _(rule: changing.FromPaths) -> Work:
    work = _rule_work(rule.inner)
    return work + Work(path=work.single)


@_rule_work.register
def _(rule: optimal.OptimalChanging) -> Work:
    return _changing_table_work(rule) + _backward_work(rule.problem, seconds_per_cell=3e-8, rows_of_state=1)


@_rule_work.register
def _(rule: rams_changing.InfiniteRAMSChanging) -> Work:
    process = rule.problem.process
    nodes = backward.node_count(process)
    narrow = process.is_certain and process.spell_count == 1
    seconds_per_cell = 1e-9 * nodes * (0.2 if narrow else process.spell_count / 2)
    return _changing_table_work(rule) + _backward_work(rule.problem, seconds_per_cell, nodes)


@_rule_work.register
def _changing_futures_work(rule: rams_changing.RAMSChanging) -> Work:
    horizon = rule.problem.horizon
    return Work(horizon * (6e-5 + 1e-6 * len(rule.problem.process.laws) * rule.policy.most(horizon)))


@_rule_work.register
def _(rule: rams_changing.InfiniteWeightedRAMS) -> Work:
    process = rule.problem.process
    nodes = len(weighted.weighted_edges(process))
    chances = Work(setup=5e-8 * nodes * len(process.lengths) * process.spell_count)
    seconds_per_cell = 2e-10 * nodes * process.spell_count**2
    return _changing_table_work(rule) + chances + _backward_work(rule.problem, seconds_per_cell, nodes)


@_rule_work.register
def _(rule: rams_changing.WeightedRAMS) -> Work:
    horizon = rule.problem.horizon
    phases = rule.weighted_futures.phases
    per_future = 1e-6 * len(phases.process.laws) if phases else 1e-8 * horizon
    return Work(horizon * (6e-5 + per_future * rule.policy.most(horizon)))


@_rule_work.register
def _(rule: learning.LearningRAMSChanging) -> Work:
    return Work(2 * _changing_futures_work(rule).path + 3e-9 * rule.problem.horizon**2)


# Matching


def _transport_megabytes(problem: Matching) -> float:
    """The size of one future's transport problem."""
    nodes = len(problem.stock) + 1
    return (8 * (nodes + 3) * problem.horizon + 16 * nodes**2 * min(128, 8 + problem.horizon**0.5 / 2)) / 1e6


@_rule_work.register
def _(rule: matching.PlanRule) -> Work:
    if not rule.moves_borders():
        return Work(rule.general_solver_seconds())
    types, nodes = rule.problem.gains.shape
    megabytes = 8e-6 * nodes * (types + 2 * nodes * HEAP_SIZE)
    return Work(rule.general_solver_seconds() / BORDERS_SPEED_UP, megabytes=megabytes)


@_rule_work.register
def _(rule: matching.FuturesRule) -> Work:
    horizon = rule.problem.horizon
    nodes = rule.problem.gains.shape[1]
    futures = rule.policy.most(horizon)
    if rule.policy.kept:
        megabytes = futures * _transport_megabytes(rule.problem)
        return Work(4e-8 * nodes**1.9 * horizon * futures, megabytes=megabytes)
    return Work(4e-9 * nodes**1.5 * (horizon + 200) * horizon * futures)


@_rule_work.register
def _(rule: learning.LearningCEMatching) -> Work:
    return Work(rule.problem.horizon * (3e-5 + 2e-8 * rule.problem.gains.size))


# Networks


def relaxation_work(layout: Layout) -> Work:
    one_pass = 1e-9 * layout.updates + 5e-8 * layout.parts + 5e-5 * len(layout.scarce)
    seconds = 2e-3 + (layout.steps + 1) * one_pass
    return Work(setup=seconds, single=seconds, megabytes=8e-6 * (layout.values + 8 * layout.parts))


def hindsight_draw_seconds(problem: Network) -> float:
    types = len(problem.rewards)
    return 1e-4 + 2e-6 * types + 2e-9 * types * problem.horizon + integer_seconds(problem)


def _optimal_network_work(problem: Network) -> Work:
    seconds = 6e-9 * updates(problem)
    megabytes = 8e-6 * math.prod(table_shape(problem)) * (2 * math.sqrt(problem.horizon) + 5)
    return Work(setup=seconds, single=2 * seconds, megabytes=megabytes)


@_rule_work.register
def _network_work(rule: network.NetworkRule) -> Work:
    return Work(NETWORK_PERIOD_SECONDS * rule.problem.horizon)


@_rule_work.register
def _(rule: lagrangian.LagrangianNetwork) -> Work:
    return _network_work(rule) + relaxation_work(rule.layout)


@_rule_work.register
def _(rule: optimal.OptimalNetwork) -> Work:
    return _network_work(rule) + _optimal_network_work(rule.problem)


@_rule_work.register
def _(rule: network.FluidRule) -> Work:
    problem = rule.problem
    columns = len(problem.rewards)
    if not problem.few_types:
        columns *= SLICES * (1 if problem.consumption_high is None else SAMPLED_REQUESTS)
    solves = problem.horizon if rule.solves is None else len(rule.solves)
    return _network_work(rule) + Work(solves * (3e-5 + 6e-7 * columns))


@_rule_work.register
def _(rule: network.FuturesRule) -> Work:
    problem, horizon = rule.problem, rule.problem.horizon
    types, resources = problem.consumption.shape
    per_period, per_future = _solver_seconds(rule)
    size = 600 * types + 24_000 if problem.few_types else horizon * (640 + 40 * resources)
    if rule.policy.kept or not problem.stationary:  # every request of every future is drawn
        per_future += 2e-9 * horizon * types
        size += 24 * horizon
    futures = rule.policy.most(horizon)
    seconds = horizon * (NETWORK_PERIOD_SECONDS + per_period + futures * per_future)
    return Work(seconds, megabytes=futures * size / 1e6)


def _solver_seconds(rule: network.FuturesRule) -> tuple[float, float]:
    """The time for each period, and for each future in it."""
    problem = rule.problem
    types, resources = problem.consumption.shape
    if problem.few_types and math.comb(types + resources, resources) <= 2000:  # the dual's vertices serve
        return 3e-5, 4e-7
    if not isinstance(rule, rams.RAMSNetwork) or resources > MAX_RESOURCES:
        return 3e-5, 1.2e-6 * types if problem.few_types else 1e-6 * problem.horizon * math.sqrt(resources)
    if problem.few_types:
        return 1.5e-4, 2e-8 * types * resources
    return 2e-4 + 3e-5 * types, 5e-8 * problem.horizon * resources**1.2
