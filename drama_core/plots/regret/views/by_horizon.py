"""Regret against the number of requests."""

import pandas as pd
import plotly.graph_objects as go

from drama_core.experiments import sweeps
from drama_core.experiments.scaling import guarantees
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.tasks import Point
from drama_core.explain.sentences.growth import EXPONENTS
from drama_core.explain.sentences.regret import (
    ranking,
)
from drama_core.plots.regret.figures import scaling_figure
from drama_core.plots.regret.views.view import LINES, Display, RegretView, with_taglines


class ByHorizon(RegretView):
    name = "horizon"
    rank = 10
    title = "The number of requests"
    controls = ("longest", "share", "axes", "policies")

    def applies_to(self, scenario: Scenario) -> bool:
        return True

    def points(self, scenario: Scenario, sampled: bool = False) -> list[Point]:
        return sweeps.over_horizons(scenario, sampled)

    def headline(self, table: pd.DataFrame, scenario: Scenario) -> str:
        return ranking(table, scenario.unit)

    def figure(self, table: pd.DataFrame, scenario: Scenario, display: Display) -> go.Figure:
        proved = None if display.narrow else guarantees(scenario, table)
        table = with_taglines(table, scenario, display)
        return scaling_figure(
            table, scenario.unit, display.log, proved, floor=display.floor, explained=not display.narrow
        )

    def guide(self, scenario: Scenario) -> str:
        return f"{LINES}\n\n{EXPONENTS}"
