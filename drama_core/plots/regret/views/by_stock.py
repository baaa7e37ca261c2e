"""Regret against the stock, at one horizon."""

import pandas as pd
import plotly.graph_objects as go

from drama_core.experiments import sweeps
from drama_core.experiments.ranking import highest
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.tasks import Point
from drama_core.explain.sentences.regret import (
    NOTHING_LOST,
    largest_loss,
    stock_phrase,
    without_floor,
)
from drama_core.explain.sentences.rounding import rounded
from drama_core.plots.regret.figures import budget_figure
from drama_core.plots.regret.views.view import LINES, Display, RegretView, with_taglines

AT_A_GAP = "At a dotted line the stock just covers the values above a gap, which is hardest for CE."


class ByStock(RegretView):
    name = "budget"
    rank = 20
    title = "The stock"
    controls = ("horizon", "policies")

    def applies_to(self, scenario: Scenario) -> bool:
        return True

    def points(self, scenario: Scenario, sampled: bool = False) -> list[Point]:
        """The scenario's own stock is among them, unless it more than covers every request."""
        shares = set(scenario.source.shares_to_try(scenario.horizon, scenario.share))
        if scenario.family == "multisecretary":
            shares.add(min(scenario.budget / scenario.horizon, 1.0))
        return sweeps.curves([scenario.but(share=share) for share in sorted(shares)], sampled)

    def headline(self, table: pd.DataFrame, scenario: Scenario) -> str:
        """The highest regret over the stocks tried, and the lowest of any policy's highest."""
        rivals = without_floor(table)
        top = highest(rivals)
        if top["regret"].iloc[0] <= 0:
            return NOTHING_LOST
        words, first = scenario.words.md, top.iloc[0]
        if all(abs(first["share"] - share) * scenario.horizon > 1 for share in scenario.source.gap_shares()):
            return f"{largest_loss(top, f'with {stock_phrase(first, scenario)}', words.unit)}."
        sentence = largest_loss(top, f"when the {words.stock_that('runs', 'run')} out at a gap", words.unit)
        others = rivals[~rivals["policy"].isin(top["policy"])]
        if len(others):
            worst = others.loc[others.groupby("policy", sort=False)["regret"].idxmax()]
            steadiest = worst.loc[worst["regret"].idxmin()]
            sentence += f"; at its worst, {steadiest['policy']} loses {rounded(steadiest, words.unit)}"
        return f"{sentence}."

    def figure(self, table: pd.DataFrame, scenario: Scenario, display: Display) -> go.Figure:
        table = with_taglines(table, scenario, display)
        at_gaps = scenario.source.gap_shares()
        words = scenario.words.html
        title = scenario.source.share_title(words)
        return budget_figure(table, at_gaps, words.unit, title, display.floor, not display.narrow, words)

    def guide(self, scenario: Scenario) -> str:
        return f"{LINES}\n\n{AT_A_GAP}" if scenario.source.gap_shares() else LINES
