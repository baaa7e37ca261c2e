"""The sets of points behind each regret chart."""

import numpy as np

from drama_core.experiments.tasks import Point
from drama_core.scenarios.scenario import Scenario


def horizons(longest: int) -> list[int]:
    """Steps of 1, 2, 5 that end at `longest`."""
    steps = [digit * 10**power for power in range(1, 9) for digit in (1, 2, 5)]
    steps = [step for step in steps if step < longest * 0.8]
    return [*[step for step in steps if step >= 100 or step in steps[-3:]], longest]


def with_floor(scenario: Scenario) -> list[str]:
    """The chosen policies, and Optimal wherever it can always be computed."""
    floor = ["Optimal"] if scenario.family == "multisecretary" else []
    return list(dict.fromkeys([*scenario.policies, *floor]))


def at_horizon(scenario: Scenario, sampled: bool = False) -> list[Point]:
    return [Point(scenario, name, sampled=sampled) for name in scenario.policies]


def over_horizons(scenario: Scenario, sampled: bool = False) -> list[Point]:
    sized = [scenario.but(horizon=horizon) for horizon in horizons(scenario.longest)]
    return [Point(each, name, sampled=sampled) for name in with_floor(scenario) for each in sized]


def budget_shares(scenario: Scenario, count: int = 20) -> list[float]:
    """An even grid of B/T, made finer around the widest gaps, where regret peaks."""
    shares = list(np.arange(1, count) / count)
    gaps = sorted(scenario.problem().values.gaps, key=lambda gap: gap.low - gap.high)[:4]
    for gap in gaps:
        spread = np.sqrt(gap.quantile * (1 - gap.quantile) / scenario.horizon)
        shares += list(1 - gap.quantile + spread * np.array([-3, -1, 0, 1, 3]))
    budgets = {round(share * scenario.horizon) for share in shares if 0 <= share <= 1}
    return [budget / scenario.horizon for budget in sorted(budgets)]


def over_budgets(scenario: Scenario, sampled: bool = False) -> list[Point]:
    sized = [scenario.but(share=share) for share in budget_shares(scenario)]
    return [Point(each, name, sampled=sampled) for name in with_floor(scenario) for each in sized]
