"""CwG's regret against its radius."""

import pandas as pd
import plotly.graph_objects as go

from drama_core.experiments import sweeps
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.tasks import Point
from drama_core.explain.sentences.regret import (
    best_setting,
)
from drama_core.plots.regret.figures import setting_figure
from drama_core.plots.regret.views.view import LINES, Display, RegretView

RADII = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 4.0)
RADIUS = (
    "CwG holds its threshold in a gap whenever it comes near one. The **radius** says how near: at 0 it "
    "never does. This is the published CwG without its static tail, which would freeze the threshold and so "
    "hide what the radius does."
)


class ByRadius(RegretView):
    name = "radius"
    rank = 60
    title = "How readily CwG stays in a gap"
    controls = ("horizon", "share")

    def points(self, scenario: Scenario, sampled: bool = False) -> list[Point]:
        radii = sorted({*RADII, scenario.radius} - {0})  # the axis is logarithmic
        return sweeps.over_setting(
            scenario.but(static_tail=False), "radius", radii, ("CE", "CwG", "Optimal"), sampled
        )

    def headline(self, table: pd.DataFrame, scenario: Scenario) -> str:
        return best_setting(table, "CwG", "radius", scenario.words.md.unit)

    def figure(self, table: pd.DataFrame, scenario: Scenario, display: Display) -> go.Figure:
        return setting_figure(table, "radius", scenario.words.html.unit, explained=not display.narrow)

    def guide(self, scenario: Scenario) -> str:
        return f"{LINES}\n\n{RADIUS}"
