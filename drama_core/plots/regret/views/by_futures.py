"""RAMS's regret against the number of futures that it simulates."""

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

COUNTS = (1, 2, 5, 10, 20, 50, 100, 200)
FUTURES = (
    "Before each decision RAMS simulates some **futures**, and makes the choice that does best in them. "
    "More futures take longer. RAMS ∞ averages over all of them."
)


class ByFutures(RegretView):
    name = "futures"
    rank = 70
    title = "How many futures RAMS simulates"
    controls = ("horizon", "share")

    def points(self, scenario: Scenario, sampled: bool = False) -> list[Point]:
        counts = sorted({*COUNTS, scenario.futures})
        return sweeps.over_setting(scenario, "futures", counts, ("RAMS", "RAMS ∞", "Optimal"), sampled)

    def headline(self, table: pd.DataFrame, scenario: Scenario) -> str:
        return best_setting(table, "RAMS", "futures", scenario.words.md.unit)

    def figure(self, table: pd.DataFrame, scenario: Scenario, display: Display) -> go.Figure:
        return setting_figure(table, "futures", scenario.words.html.unit, explained=not display.narrow)

    def guide(self, scenario: Scenario) -> str:
        return f"{LINES}\n\n{FUTURES}"
