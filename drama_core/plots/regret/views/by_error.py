"""Regret against how wrong the forecast is, for the What if page."""

import pandas as pd
import plotly.graph_objects as go

from drama_core.experiments import sweeps
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.what_if import DIALS
from drama_core.experiments.tasks import FLOOR, Point
from drama_core.explain.sentences.regret import (
    ranking,
)
from drama_core.explain.sentences.what_if import WORDS, amount_text
from drama_core.plots.regret.figures import amount_figure
from drama_core.plots.regret.views.view import Display, RegretView, with_taglines


class ByError(RegretView):
    name = "amount"
    rank = 80
    title = None
    controls = ("horizon", "policies")

    def applies_to(self, scenario: Scenario) -> bool:
        return scenario.what_if is not None

    def points(self, scenario: Scenario, sampled: bool = False) -> list[Point]:
        """From nothing wrong to a lot."""
        now = scenario.supposed
        amounts = sorted({*DIALS[now.kind].amounts, now.amount})
        varied = [scenario.but(what_if=now.but(amount=amount)) for amount in amounts]
        return sweeps.curves(varied, sampled, lambda each: {"amount": each.supposed.amount})

    def headline(self, table: pd.DataFrame, scenario: Scenario) -> str:
        return ranking(table[table["amount"] == scenario.supposed.amount], scenario.words.md)

    def figure(self, table: pd.DataFrame, scenario: Scenario, display: Display) -> go.Figure:
        now = scenario.supposed
        ticks = {each: amount_text(now.kind, each) for each in DIALS[now.kind].amounts}
        if FLOOR in scenario.policies and not now.told:  # with nothing wrong, one row is on both its curves
            shared = table[(table["policy"] == FLOOR) & (table["amount"] == DIALS[now.kind].none)]
            trusting = shared.assign(policy=f"{FLOOR} for the forecast", verdict="")
            table = pd.concat([table, trusting], ignore_index=True).sort_values("amount", kind="stable")
        table = with_taglines(table, scenario, display)
        return amount_figure(
            table,
            scenario.words.html.unit,
            scenario.words.html.retold(WORDS[now.kind].control),
            ticks,
            now.amount,
        )
