"""Regret on the paper's two clusters, with and without a gap, as their edges thin out."""

import pandas as pd
import plotly.graph_objects as go

from drama_core.experiments import sweeps
from drama_core.experiments.ranking import highest
from drama_core.experiments.scenarios.presets import bimodal_over, with_design
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.tasks import Point
from drama_core.explain.sentences.regret import (
    NOTHING_LOST,
    largest_loss,
    without_floor,
)
from drama_core.explain.sentences.rounding import rounded
from drama_core.plots.regret.regimes import regime_figure
from drama_core.plots.regret.views.view import LINES, Display, RegretView
from drama_core.problems.multisecretary.problem import Multisecretary

BETAS = (0.0, 1.0, 2.0, 3.0)
REGIMES = (
    "The small blue shapes are the values in each problem. **Edge thinness** β says how they fade out "
    "towards the middle: 0 is a sharp edge. The stock covers half the requests, so it ends in the middle."
)


def regimes(scenario: Scenario) -> dict[tuple[float, float], Scenario]:
    """The paper's two clusters for each (gap, beta), over the scenario's range and with half the stock."""
    low, high = map(float, scenario.problem_as(Multisecretary).values.usual_range)
    ends = (low, high) if low < high else (0.0, 1.0)
    designs = {(gap, beta): bimodal_over(*ends, beta, gap) for gap in (0.0, 0.5) for beta in BETAS}
    return {
        cell: with_design(scenario.but(story=scenario.words), design).but(share=0.5)
        for cell, design in designs.items()
    }


class ByShape(RegretView):
    name = "regimes"
    rank = 50
    title = "The shape of the values"
    controls = ("horizon", "policies")

    def points(self, scenario: Scenario, sampled: bool = False) -> list[Point]:
        cells = regimes(scenario).items()
        return [
            Point(each, name, {"gap": gap, "beta": beta}, sampled)
            for (gap, beta), each in cells
            for name in sweeps.with_floor(scenario)
        ]

    def headline(self, table: pd.DataFrame, scenario: Scenario) -> str:
        """Where the highest regret lies among the shapes of values, and who does best there."""
        level = highest(without_floor(table))
        top = level.iloc[0]
        if top["regret"] <= 0:
            return NOTHING_LOST
        edges = (
            f"{'the thinnest' if top['beta'] == BETAS[-1] else 'thin'} edges"
            if top["beta"]
            else "sharp edges"
        )
        place = f"on values with {'a gap' if top['gap'] else 'no gap'} and {edges}"
        unit = scenario.words.md.unit
        sentence = largest_loss(level, place, unit)
        there = table[(table["gap"] == top["gap"]) & (table["beta"] == top["beta"])]
        others = there[(there["policy"] != top["policy"]) & (there["verdict"] != "floor")]
        if len(others):
            least = others.loc[others["regret"].idxmin()]
            sentence += f"; there {least['policy']} loses {rounded(least, unit)}"
        return f"{sentence}."

    def figure(self, table: pd.DataFrame, scenario: Scenario, display: Display) -> go.Figure:
        return regime_figure(table, scenario.words.html.unit, sketched=True, narrow=display.narrow)

    def guide(self, scenario: Scenario) -> str:
        return f"{LINES}\n\n{REGIMES}"
