"""Each policy's regret in the scenario as it is, for `drama regret --against nothing`."""

import pandas as pd
import plotly.graph_objects as go

from drama_core.experiments import sweeps
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.tasks import Point
from drama_core.explain.sentences.regret import (
    ranking,
)
from drama_core.plots.regret.figures import comparison_figure
from drama_core.plots.regret.views.view import Display, RegretView


class Single(RegretView):
    name = "nothing"
    rank = 30
    title = None
    controls = ("horizon", "policies")

    def applies_to(self, scenario: Scenario) -> bool:
        return True

    def points(self, scenario: Scenario, sampled: bool = False) -> list[Point]:
        return sweeps.at_horizon(scenario, sampled)

    def headline(self, table: pd.DataFrame, scenario: Scenario) -> str:
        return ranking(table, scenario.words.md)

    def figure(self, table: pd.DataFrame, scenario: Scenario, display: Display) -> go.Figure:
        return comparison_figure(table, scenario.words.html.unit)
