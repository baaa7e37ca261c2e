"""Charts of expected regret, drawn as they are computed."""

from typing import NamedTuple

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from drama_core.experiments import floors, sweeps
from drama_core.experiments.code import floor_code, regret_code
from drama_core.experiments.cost import combined
from drama_core.experiments.scaling import guarantees
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.tasks import Point, Results, tidy_table
from drama_core.explain.sentences import growth
from drama_core.explain.sentences import regret as captions
from drama_core.explain.sentences.network import FLOOR, OPTIMAL_FLOOR, floor_sentence
from drama_core.explain.sentences.policy_names import without_variants
from drama_core.explain.sentences.scenario import caption
from drama_core.plots.regret.views.view import Display, RegretView
from pages.ui.layout import charts, frame
from pages.ui.layout.download_menu import export
from pages.ui.server import compute
from pages.ui.server.jobs import job
from pages.ui.server.limits import allowed
from pages.ui.views.earnings_view import earnings_in_sweep
from pages.ui.views.theory_view import proved_growth


class Drawn(NamedTuple):
    points: list[Point]
    table: pd.DataFrame
    floor_jobs: list[floors.FloorJob]
    floor: pd.DataFrame
    figure: go.Figure
    results: Results


def chart(view: RegretView, scenario: Scenario, sampled: bool = False, log: bool = True) -> None:
    """A sweep's slide, and under it the details, the method and the exports."""
    drawn = None
    # A refusal shows inside the slide: under it, it would be off the screen.
    with charts.slide(), frame.refusals():
        drawn = _slide(view, scenario, sampled, log)
    if drawn is None:
        return
    frame.end_of_slide()
    points, table, floor_jobs, floor, figure, results = drawn
    policies = list(dict.fromkeys(point.policy for point in points))
    guide = view.guide(scenario)
    if len(floor):
        st.markdown(floor_sentence(floor, view.name, scenario.words.md.unit))
        guide += f"\n\n{FLOOR}"
    elif scenario.family == "network" and "Optimal" in set(policies) - set(sweeps.with_floor(scenario)):
        st.caption(OPTIMAL_FLOOR)
    earnings_in_sweep(scenario, points, results)
    if "axes" in view.controls and len(table):
        _growth(scenario, table)
    charts.method(guide, policies, scenario.words)
    about = caption([point.scenario for point in points])
    export("regret", lambda: table, [figure], lambda: regret_code(points), about=about, words=scenario.words)
    if floor_jobs:
        export("floor", lambda: floor, [], lambda: floor_code(floor_jobs), "Floor")


def _slide(view: RegretView, scenario: Scenario, sampled: bool, log: bool) -> Drawn:
    points, floor_jobs = floors.plan(view.points(scenario, sampled), allowed())
    command = compute.batch_command(view.name) + (" --sampled" if sampled else "")
    sentence = charts.answer(lines=2)
    progress = st.container()
    picture = st.empty()
    latest: list[Drawn] = []

    def draw(results: Results, key: str) -> None:
        table = tidy_table(points, results)
        figure = view.figure(table, scenario, Display(log, charts.narrow(), floor))
        sentence.markdown(
            without_variants(view.headline(table, scenario), table["policy"]) if len(table) else ""
        )
        charts.stage(figure, key, "What each policy loses against hindsight, on average", picture)
        latest[:] = [Drawn(points, table, floor_jobs, floor, figure, results)]

    with progress:
        floor = _floor(floor_jobs, command)
        compute.estimate(points, "regret", draw, command)
    if doubts := captions.doubts(latest[0].table):
        st.caption(doubts)
    return latest[0]


def _floor(jobs: list[floors.FloorJob], command: str) -> pd.DataFrame:
    found = []
    if jobs:
        cost = combined(each.cost for each in jobs)
        with job("Computing the floor on regret", cost, "the requests", command) as meter:
            for each in jobs:
                found.append(compute.RESULTS.get(each.key, each.run))
                meter.share = len(found) / len(jobs)
    return floors.floor_table(found)


def _growth(scenario: Scenario, table: pd.DataFrame) -> None:
    st.markdown(without_variants(captions.ranking(table, scenario.words.md), table["policy"]))
    proved_growth(growth.scaling_table(scenario, table), guarantees(scenario, table))
    if len(differences := captions.paired_table(table, scenario.words)):
        frame.table(differences)
