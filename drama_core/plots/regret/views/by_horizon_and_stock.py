"""One policy's regret against the number of requests and the stock together."""

import pandas as pd
import plotly.graph_objects as go

from drama_core.experiments import sweeps
from drama_core.experiments.ranking import highest
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.tasks import Point, sharing_passes
from drama_core.explain.sentences.regret import (
    NOTHING_LOST,
    largest_loss,
    stock_phrase,
)
from drama_core.plots.regret.regimes import heat_map
from drama_core.plots.regret.views.view import Display, RegretView

HEAT_MAP = (
    "Each cell is one problem, with that many requests and that much stock. The stronger the colour, the "
    "more the policy loses. Point at a cell for its number."
)


class ByHorizonAndStock(RegretView):
    name = "both"
    rank = 40
    title = "Both together"
    controls = ("longest", "one policy")

    def points(self, scenario: Scenario, sampled: bool = False) -> list[Point]:
        shares = sorted(
            {
                *(step / 20 for step in range(1, 20)),
                *(round(share, 3) for share in scenario.source.gap_shares()[:4]),
            }
        )
        sized = [
            scenario.but(horizon=horizon, share=share)
            for horizon in sweeps.horizons(scenario.longest)
            for share in shares
        ]
        return sharing_passes(
            [Point(each, name, sampled=sampled) for name in scenario.policies for each in sized]
        )

    def headline(self, table: pd.DataFrame, scenario: Scenario) -> str:
        top = highest(table)
        row = top.iloc[0]
        if row["regret"] <= 0:
            return NOTHING_LOST
        place = f"with {stock_phrase(row, scenario)}"
        return f"{largest_loss(top, place, scenario.words.md.unit)}."

    def figure(self, table: pd.DataFrame, scenario: Scenario, display: Display) -> go.Figure:
        return heat_map(table, next(iter(table["policy"]), ""), scenario.words.html.unit, scenario.words.html)

    def guide(self, scenario: Scenario) -> str:
        return HEAT_MAP
