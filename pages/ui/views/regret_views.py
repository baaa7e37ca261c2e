"""Charts of expected regret, drawn as they are computed."""

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from drama_core.captions import growth
from drama_core.captions import regret as captions
from drama_core.captions.network import FLOOR, OPTIMAL_FLOOR, floor_sentence
from drama_core.captions.values import headline_rate
from drama_core.distributions.presets import bimodal_clusters
from drama_core.experiments import floors, sweeps
from drama_core.experiments.code import regret_code
from drama_core.experiments.cost import combined
from drama_core.experiments.scaling import guarantees
from drama_core.experiments.tasks import Point, Results, tidy_table
from drama_core.multisecretary.problem import Multisecretary
from drama_core.plots.floor import with_floor_curve
from drama_core.plots.regimes import regime_figure
from drama_core.plots.sketches import thumbnail
from drama_core.plots.sweeps import sweep_figure
from drama_core.scenarios.scenario import Scenario
from pages.ui.layout import charts, frame
from pages.ui.layout.export import export
from pages.ui.layout.navigation import page
from pages.ui.serving import work
from pages.ui.serving.jobs import job
from pages.ui.session import state

BANDS = "Thick lines are exact. Markers in a band are Monte Carlo means with 95% intervals."


def _command(against: str, sampled: bool) -> str:
    return work.batch_command(against) + (" --sampled" if sampled else "")


def _verdict(against: str, table: pd.DataFrame, unit: str) -> str:
    if against in ("radius", "futures"):
        return captions.best_setting(table, "CwG" if against == "radius" else "RAMS", against, unit)
    return {"horizon": captions.ranking, "budget": captions.peaks, "both": captions.hottest}[against](
        table, unit
    )


def _caption(against: str, scenario: Scenario) -> str:
    if against == "horizon":
        return f"{BANDS} {growth.EXPONENTS}"
    if against == "budget" and scenario.source.gap_shares():
        return f"{BANDS} A dotted line marks a budget that exactly covers the values above a gap."
    if against == "radius":
        return (
            f"{BANDS} CwG's static tail is {'on' if scenario.static_tail else 'off'}; "
            "change that under Policy settings."
        )
    return "Brighter is more regret. Each cell is one problem." if against == "both" else BANDS


def _floor(jobs: list[floors.FloorJob], command: str) -> pd.DataFrame:
    found = []
    if jobs:
        cost = combined(each.cost for each in jobs)
        with job("Computing the floor on regret", cost, "the horizon", command) as meter:
            for each in jobs:
                found.append(work.RESULTS.get(each.key, each.run))
                meter.share = len(found) / len(jobs)
    return floors.floor_table(found)


def _floor_caption(scenario: Scenario, points: list[Point], floor: pd.DataFrame) -> str:
    if len(floor):
        return FLOOR
    added = {point.policy for point in points} - set(sweeps.with_floor(scenario))
    return OPTIMAL_FLOOR if "Optimal" in added else ""


def chart(against: str, scenario: Scenario, sampled: bool = False, log: bool = True) -> None:
    points, floor_jobs = floors.plan(against, scenario, sampled)
    unit = scenario.unit
    progress = st.container()
    picture, sentence, summary, caveats, pairs = (st.empty() for _ in range(5))
    figures: list[go.Figure] = []

    def draw(results: Results, key: str) -> None:
        table = tidy_table(points, results)
        figures[:] = [with_floor_curve(sweep_figure(against, scenario, table, log), floor, against, unit)]
        charts.chart(figures[0], key, "Expected regret of each policy", picture)
        limit = floor_sentence(floor, against, unit)
        sentence.markdown(f"{_verdict(against, table, unit)} {limit} {captions.doubts(table)}")
        if against == "horizon" and len(table) and not frame.presenting():
            frame.table(growth.scaling_table(scenario, table), summary)
            caveats.markdown(growth.theory_notes(guarantees(scenario, table)))
            if len(differences := captions.paired_table(table, unit)):
                frame.table(differences, pairs)

    with progress:
        floor = _floor(floor_jobs, _command(against, sampled))
        results = work.estimate(points, "regret", draw, _command(against, sampled))
    frame.end_of_slide()
    st.caption(f"{_floor_caption(scenario, points, floor)} {_caption(against, scenario)}")
    export("regret", lambda: tidy_table(points, results), figures, lambda: regret_code(points))


def regime_grid(scenario: Scenario, sampled: bool) -> None:
    points, cells, slots = sweeps.over_regimes(scenario, sampled), sweeps.regimes(scenario), {}
    st.markdown(
        f"Expected regret at T = {scenario.horizon:,} and B = T/2. "
        "A larger β thins the values towards the middle."
    )
    columns = [column for _ in range(2) for column in st.columns(len(sweeps.BETAS))]
    for column, ((gap, beta), cell) in zip(columns, cells.items(), strict=True):
        with column.container(border=True):
            rate = headline_rate(cell.problem_as(Multisecretary).values)
            st.markdown(f"**{'Gap' if gap else 'No gap'}, β = {beta:g}** · {rate}")
            st.image(thumbnail(bimodal_clusters(beta, gap)))
            slots[gap, beta] = st.empty()
            if st.button("Load", key=f"load:{gap}:{beta}", width="stretch"):
                state.replace(cell)
                st.switch_page(page("sample_path"))

    def draw(results: Results, key: str) -> None:
        for cell, rows in tidy_table(points, results).groupby(["gap", "beta"]):
            slots[cell].markdown(captions.regret_lines(rows, ""))

    table = tidy_table(points, work.estimate(points, "regret", draw, _command("regimes", sampled)))
    frame.end_of_slide()
    st.caption(
        f"{captions.doubts(table)} Beside each title is theory's bound on the growth of CwG's regret, "
        "leaving out a logarithm beside a power. Load opens that cell's scenario on the Sample path page."
    )
    export("regret", lambda: table, [regime_figure(table)], lambda: regret_code(points))
