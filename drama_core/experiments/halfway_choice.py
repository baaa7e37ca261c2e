"""What the Why page shows of Theorem 1: the choice at halfway, and how the bound that follows grows."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Floats, Ints
from drama_core.distributions.presets import bimodal_clusters
from drama_core.experiments.decision_costs import require_a_choice
from drama_core.experiments.scenarios.presets import PLAIN
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.value_sources import Designed
from drama_core.problems.multisecretary.halfway import halfway_bound, two_endings
from drama_core.problems.multisecretary.problem import Multisecretary
from drama_core.problems.results import Estimate

HORIZONS = (100, 400, 1600, 6400)
PATHS = 4000
BETAS = (0.0, 1.0, 3.0)
MARGIN = 5  # choices shown beyond those that suit an ending


class Endings(NamedTuple):
    """The regret after each ending, for the numbers `taken` of the first half that are worth a thought."""

    first_half: int
    taken: Ints
    rich: Floats
    poor: Floats
    high_values: tuple[int, int]  # how many the rich and the poor ending have above `threshold`
    threshold: float

    @property
    def compromise(self) -> int:
        """The choice whose worse ending is least bad."""
        return int(self.taken[np.maximum(self.rich, self.poor).argmin()])

    def regrets(self, taken: int) -> tuple[float, float]:
        """Return the regret after the rich ending and after the poor one."""
        row = taken - int(self.taken[0])
        return float(self.rich[row]), float(self.poor[row])

    def table(self) -> pd.DataFrame:
        return pd.DataFrame({"taken": self.taken, "regret_if_rich": self.rich, "regret_if_poor": self.poor})


class Growth(NamedTuple):
    """At each of the `HORIZONS`. No policy's regret is below the bound, and Optimal's is the least of any."""

    bounds: list[Estimate]  # on the visitor's values
    optimal: list[float]
    bounds_by_beta: dict[float, list[Estimate]]  # on the paper's two clusters


def endings_of(problem: Multisecretary, seed: int | None) -> Endings:
    """With no `seed`, the first half is a typical one."""
    require_a_choice(problem)
    found = two_endings(problem, seed)
    rounding = 1e-12 * np.abs(found.first_half).sum()
    rich, poor = (
        np.where(each > rounding, each, 0.0) for each in (found.regret_if_rich, found.regret_if_poor)
    )
    # The two endings' nearest best choices, or the ends of those that they share.
    edges = np.flatnonzero(rich == 0)[-1], np.flatnonzero(poor == 0)[0]
    shown = slice(max(min(edges) - MARGIN, 0), max(edges) + MARGIN + 1)
    threshold = float(problem.values.threshold(1 - problem.budget / problem.horizon))
    high_values = int((found.rich > threshold).sum()), int((found.poor > threshold).sum())
    return Endings(
        len(found.first_half), found.taken[shown], rich[shown], poor[shown], high_values, threshold
    )


def bounds(scenario: Scenario) -> list[Estimate]:
    return [halfway_bound(problem, PATHS) for problem in _at_each_horizon(scenario)]


def optimal_regrets(scenario: Scenario) -> list[float]:
    return [problem.exact_regret(scenario.policy("Optimal")) for problem in _at_each_horizon(scenario)]


def _at_each_horizon(scenario: Scenario) -> list[Multisecretary]:
    return [scenario.but(horizon=horizon).problem_as(Multisecretary) for horizon in HORIZONS]


def papers_values(beta: float) -> Scenario:
    return PLAIN.but(source=Designed(bimodal_clusters(beta)), share=0.5)
