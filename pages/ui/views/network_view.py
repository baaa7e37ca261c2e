"""One path on the Network page: the network filling up, or each product's price over time."""

from collections.abc import Mapping
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from drama_core._utils.cache import digest
from drama_core.experiments.code import runs_code
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.tables import steps_table
from drama_core.explain.sentences import network as captions
from drama_core.explain.sentences.paths import path_verdict, scores
from drama_core.plots.network.prices import prices_figure
from drama_core.plots.network.resources import capacity_figure, losses_figure, network_playback
from drama_core.plots.playback import playback
from drama_core.plots.timeline import PERIODS, Timeline
from drama_core.problems.network.problem import Network, NetworkRun
from pages.ui.browser.component import mount, player
from pages.ui.controls import choices
from pages.ui.layout import charts, frame
from pages.ui.layout.download_menu import export
from pages.ui.server import compute
from pages.ui.views.path_views import earnings_on_path

HIDDEN = ".st-key-network_live { display: none; }"
TALLER = ".stApp .st-key-slide { min-height: 54rem; }"  # many resources need more than a phone's height


def one_path(scenario: Scenario) -> None:
    problem = scenario.problem_as(Network)
    narrow = charts.narrow()
    st.html(f"<style>{HIDDEN}{TALLER if narrow and len(problem.resources) > 16 else ''}</style>")
    with compute.runs(scenario) as runs, charts.slide():
        sentence, name = _heading(runs)
        sentence.markdown(path_verdict(scores(runs), {}, scenario.unit))
        figure = capacity_figure(problem, runs, name, story=scenario.words, narrow=narrow)
        charts.stage(figure, "network", "How full each resource is, a request against its price, and regret")
        timeline = Timeline(scenario.horizon, words=PERIODS)
        hint = captions.still_sentence(runs[name], scenario.words)
        player(["network"], playback(timeline, runs, unit=scenario.unit), shown=name, hint=hint)
        live = network_playback(problem, name, runs[name], narrow, scenario.words) | {"chart": "network"}
        mount("network", "network_live", live | {"digest": digest(live)})
        losses = losses_figure(runs, scenario.words) if narrow else None
        notes = runs[name].notes
    frame.end_of_slide()
    if losses is not None:
        charts.chart(losses, "losses", "Each policy's regret so far")
    _details(scenario, figure, captions.DIAGRAM, notes)


def prices(scenario: Scenario, products: list[str]) -> None:
    problem = scenario.problem_as(Network)
    with compute.runs(scenario) as runs, charts.slide():
        sentence, name = _heading(runs)
        sentence.markdown(captions.sales_sentence(problem, name, runs[name], scenario.words))
        shown = products or captions.busiest_products(problem)
        figure = prices_figure(problem, name, runs[name], shown, charts.narrow(), scenario.words)
        charts.stage(figure, "prices", "What each product's requests paid, against the policy's price")
        player(["prices"], playback(Timeline(scenario.horizon, words=PERIODS), runs, unit=scenario.unit))
        notes = runs[name].notes
    frame.end_of_slide()
    _details(scenario, figure, captions.PRICES, notes)


def _heading(runs: Mapping[str, NetworkRun]) -> tuple[Any, str]:
    """A place for the slide's sentence, and the policy that is chosen beside it."""
    with st.container(horizontal=not charts.narrow(), vertical_alignment="center"):
        sentence = charts.answer()
        name = choices.shown_policy(list(runs))
    return sentence, name


def _details(scenario: Scenario, figure: go.Figure, guide: str, notes: tuple[str, ...]) -> None:
    earnings_on_path(scenario)
    charts.method(f"{guide}\n\n{captions.PRICE}\n\n{' '.join(notes)}", scenario.policies, scenario.words)
    problem = scenario.problem_as(Network)
    export(
        "decisions",
        lambda: captions.with_product_names(problem, steps_table(compute.load_runs(scenario))),
        [figure],
        lambda: runs_code(scenario),
        words=scenario.words,
    )
