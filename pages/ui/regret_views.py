"""Charts of expected regret, drawn as they are computed."""

from collections.abc import Callable

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from drama_core.captions import regret as captions
from drama_core.distributions.presets import bimodal_clusters
from drama_core.experiments import sweeps
from drama_core.experiments.scaling import FITTED_POINTS, rates
from drama_core.experiments.tasks import Point, Results, tidy_table
from drama_core.multisecretary.theory import achievable_rate
from drama_core.plots.regimes import heat_map, regime_figure, setting_figure
from drama_core.plots.regret import budget_figure, scaling_figure
from drama_core.plots.sketches import thumbnail
from drama_core.scenarios.code import regret_code
from drama_core.scenarios.scenario import Scenario
from pages.ui import frame, state, work
from pages.ui.export import export
from pages.ui.navigation import page

BANDS = "Thick lines are exact. Markers in a band are Monte Carlo means with 95% intervals."


def sweep(
    points: list[Point],
    picture: Callable[[pd.DataFrame], go.Figure],
    verdict: Callable[[pd.DataFrame], str],
    caption: str,
    tables: Callable[[pd.DataFrame, Results], list[pd.DataFrame]] = lambda table, results: [],
) -> None:
    progress, chart, sentence, *slots = st.container(), st.empty(), st.empty(), st.empty(), st.empty()
    figures: list[go.Figure] = []

    def draw(results: Results, key: str) -> None:
        table = tidy_table(points, results)
        figures[:] = [picture(table)]
        frame.chart(figures[0], key, "Expected regret of each policy", chart, slide=490)
        sentence.markdown(verdict(table))
        for slot, rows in zip(slots, [] if frame.presenting() else tables(table, results), strict=False):
            if len(rows):
                frame.table(rows, slot)

    with progress:
        results = work.estimate(points, "regret", draw)
    frame.end_of_slide()
    st.caption(caption)
    export("regret", lambda: tidy_table(points, results), figures, lambda: regret_code(points))


def by_horizon(scenario: Scenario, log: bool, sampled: bool = False) -> None:
    points, unit = sweeps.over_horizons(scenario, sampled), scenario.unit
    theory = rates(scenario, sweeps.with_floor(scenario))
    sweep(
        points,
        lambda table: scaling_figure(table, unit, log, theory),
        lambda table: captions.ranking(table, unit),
        f"{BANDS} Stock grows in step with T. The exponent is the slope on log axes over the last "
        f"{FITTED_POINTS} horizons: 0.5 is √T, and logarithmic growth shows as a small exponent. "
        + (
            "Theory's constants are unknown, so only its slopes are drawn."
            if theory
            else "Differences are taken path by path."
        ),
        lambda table, results: [
            captions.scaling_table(scenario, table),
            captions.paired_table(points, results, unit),
        ],
    )


def by_budget(scenario: Scenario, sampled: bool) -> None:
    gaps, unit = sweeps.gap_shares(scenario), scenario.unit
    sweep(
        sweeps.over_budgets(scenario, sampled),
        lambda table: budget_figure(table, gaps, unit, scenario.share_title),
        lambda table: captions.peaks(table, unit),
        BANDS + (" A dotted line marks a budget that exactly covers the values above a gap." if gaps else ""),
    )


def by_both(scenario: Scenario, policy: str, sampled: bool) -> None:
    sweep(
        sweeps.over_horizons_and_budgets(scenario, policy, sampled),
        lambda table: heat_map(table, policy, scenario.unit),
        lambda table: captions.hottest(table, scenario.unit),
        "Brighter is more regret. Each cell is one problem.",
    )


def by_radius(scenario: Scenario, sampled: bool) -> None:
    sweep(
        sweeps.over_radii(scenario, sampled),
        lambda table: setting_figure(table, "radius", "CwG's radius (the paper uses 2)", scenario.unit),
        lambda table: captions.best_setting(table, "CwG", "radius", scenario.unit),
        f"{BANDS} CwG's static tail is {'on' if scenario.static_tail else 'off'}; "
        "change that under Policy settings.",
    )


def by_futures(scenario: Scenario, sampled: bool) -> None:
    sweep(
        sweeps.over_futures(scenario, sampled),
        lambda table: setting_figure(table, "futures", "Futures that RAMS samples, K", scenario.unit),
        lambda table: captions.best_setting(table, "RAMS", "futures", scenario.unit),
        BANDS,
    )


def by_regime(scenario: Scenario, sampled: bool) -> None:
    points, cells, slots = sweeps.over_regimes(scenario, sampled), sweeps.regimes(scenario), {}
    st.markdown(
        f"Expected regret at T = {scenario.horizon:,} and B = T/2. "
        "A larger β thins the values towards the middle."
    )
    columns = [column for _ in range(2) for column in st.columns(len(sweeps.BETAS))]
    for column, ((gap, beta), cell) in zip(columns, cells.items(), strict=True):
        with column.container(border=True):
            st.markdown(
                f"**{'Gap' if gap else 'No gap'}, β = {beta:g}** · {achievable_rate(cell.problem().values)}"
            )
            st.image(thumbnail(bimodal_clusters(beta, gap)))
            slots[gap, beta] = st.empty()
            if st.button("Load", key=f"load:{gap}:{beta}", width="stretch"):
                state.adopt(cell)
                st.switch_page(page("sample_path"))

    def draw(results: Results, key: str) -> None:
        for cell, rows in tidy_table(points, results).groupby(["gap", "beta"]):
            slots[cell].markdown(captions.regret_lines(rows, ""))

    table = tidy_table(points, work.estimate(points, "regret", draw))
    frame.end_of_slide()
    st.caption(
        "Beside each title is the rate at which CwG's regret grows in theory. "
        "Load opens that cell's scenario on the Sample path page."
    )
    export("regret", lambda: table, [regime_figure(table)], lambda: regret_code(points))
