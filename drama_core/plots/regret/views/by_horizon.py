"""Regret against the number of requests."""

import pandas as pd
import plotly.graph_objects as go

from drama_core._utils.text import listing
from drama_core.experiments import sweeps
from drama_core.experiments.scaling import Growth, growth_factors, guarantees
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.tasks import FLOOR, Point
from drama_core.explain.sentences.cwg import frozen_requests, why_cwg_loses
from drama_core.explain.sentences.growth import EXPONENTS
from drama_core.explain.sentences.regret import ranking
from drama_core.plots.regret.growth import scaling_figure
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
        growth = {name: each for name, each in growth_factors(table).items() if name != FLOOR}
        if not growth:
            return ranking(table, scenario.words.md)
        span = next(iter(growth.values()))
        last = table[(table["horizon"] == span.last) & (table["method"] == "exact")]
        regrets = dict(zip(last["policy"], last["regret"], strict=True))
        why = why_cwg_loses(scenario.but(horizon=span.last), regrets)
        longer = f"{scenario.words.md.count_requests(span.last)} in place of {span.first:,}"
        return f"With {longer}, {_factors(growth)}. {why}".strip()

    def figure(self, table: pd.DataFrame, scenario: Scenario, display: Display) -> go.Figure:
        frozen = {name: frozen_requests(scenario, name) for name in table["policy"].unique()}
        kinks = {name: (length, _frozen_note(length, scenario)) for name, length in frozen.items() if length}
        return scaling_figure(
            with_taglines(table, scenario, display),
            scenario.words.html.unit,
            display.log,
            proved={} if display.narrow else guarantees(scenario, table),
            floor=display.floor,
            explained=not display.narrow,
            kinks={} if display.narrow else kinks,
            requests=scenario.words.html.requests,
        )

    def guide(self, scenario: Scenario) -> str:
        return f"{LINES}\n\n{EXPONENTS}"


def _factors(growth: dict[str, Growth]) -> str:
    """The fastest growth and the slowest."""
    clear = sorted((name for name in growth if growth[name].is_clear), key=lambda name: -growth[name].factor)
    clauses = [f"{name} loses **{growth[name]} times** as much" for name in clear[:1]]
    if level := [name for name in growth if name not in clear]:
        clauses.append(
            f"there is no clear change in what {listing(level)} {'lose' if level[1:] else 'loses'}"
        )
    elif clear[1:]:
        clauses.append(f"{clear[-1]} **{growth[clear[-1]]} times**")
    return ", and ".join(clauses)


def _frozen_note(length: int, scenario: Scenario) -> str:
    requests = scenario.words.html.count_requests(length)
    effect = "with fewer it never adapts" if length < scenario.longest else "here it never adapts"
    return f"This CwG freezes its threshold for<br>the last {requests}, so<br>{effect}"
