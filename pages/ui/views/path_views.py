"""The views of the Sample path page."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from drama_core._utils.story import capital
from drama_core.experiments import code, tables
from drama_core.experiments.cost import map_cost
from drama_core.experiments.scenarios.presets import DEFAULT
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.sweeps import at_horizon, each_path
from drama_core.experiments.tasks import Results, hindsight_of, tidy_table
from drama_core.explain import decision
from drama_core.explain.games.take_or_pass import YOU
from drama_core.explain.sentences import guides
from drama_core.explain.sentences import paths as captions
from drama_core.explain.sentences.earnings import YARDSTICK, earnings_table
from drama_core.explain.sentences.policy_names import without_variants
from drama_core.explain.sentences.scenario import scenario_line
from drama_core.explain.typical import TYPICAL_PATH
from drama_core.plots.paths.decision import decision_figure
from drama_core.plots.paths.lanes import lanes_figure
from drama_core.plots.paths.many_paths import histogram_figure, threshold_figure, timing_figure
from drama_core.plots.paths.overlay import overlay_figure
from drama_core.plots.paths.path_view import PathView
from drama_core.plots.paths.policy_map import policy_map_figure
from drama_core.plots.playback import playback
from drama_core.plots.timeline import Timeline
from drama_core.problems.multisecretary.problem import Multisecretary
from pages.ui.browser.component import player
from pages.ui.layout import charts, frame
from pages.ui.layout.download_menu import export
from pages.ui.server import compute
from pages.ui.session import address
from pages.ui.session.binding import bound

ONE_PATH, POLICY_MAP, ONE_DECISION, MANY_PATHS = VIEWS = ["Path", "Map", "Decision", "Many paths"]
PROFILE_POINTS = 60
Drawing = Callable[[Multisecretary, dict[str, Any], PathView], go.Figure]


def open_clicked_decision(scenario: Scenario) -> None:
    if click := charts.clicked("path"):
        timeline = Timeline(scenario.horizon, address.view().get("time") == "Magnify the end")
        address.start_new_view()
        address.view().update(show=ONE_DECISION, period=str(timeline.period_of(click.x)))


def played(
    scenario: Scenario, runs: dict[str, Any], view: PathView, drawing: Drawing, description: str
) -> go.Figure:
    """A path's figure on the stage, with its player."""
    length = len(next(iter(runs.values())).steps)
    view = replace(view, story=scenario.words)
    figure = drawing(scenario.problem_as(Multisecretary).realised(length), runs, view)
    charts.stage(figure, "path", description)
    timeline = view.timeline(length)
    verbs = ("passed", "took it") if YOU in runs else ("passes", "takes")
    heights = "quantile" if view.quantiles else None
    hint = f"Press Play to watch the {scenario.words.count_requests(length)} arrive."
    if view.clickable:
        hint += " Click a ring to open that mistake."
    player(["path"], playback(timeline, runs, verbs, scenario.unit, heights), hint=hint, hidesAnswer=True)
    charts.heading().about = scenario_line(scenario)
    return figure


def _export_path(scenario: Scenario, figure: go.Figure) -> None:
    export(
        "decisions",
        lambda: tables.steps_table(compute.load_runs(scenario)),
        [figure],
        lambda: code.runs_code(scenario),
        words=scenario.words,
    )


def _with_yardstick(scenario: Scenario) -> Scenario:
    return scenario.but(policies=list(dict.fromkeys([*scenario.policies, YARDSTICK])))


def _scores(scenario: Scenario) -> dict[str, captions.Score]:
    with compute.runs(_with_yardstick(scenario)) as runs:
        return captions.scores(runs)


def earnings_on_path(scenario: Scenario) -> None:
    """What each policy earned on the path, between hindsight and First come."""
    table = captions.path_table(_scores(scenario), {}, scenario.unit)
    st.caption("On this whole path:")
    frame.table(table.iloc[:, :3])


def _is_opening_path(scenario: Scenario) -> bool:
    opening = DEFAULT.identity, DEFAULT.seed, DEFAULT.policies
    return (scenario.identity, scenario.seed, scenario.policies) == opening


def one_path(scenario: Scenario, view: PathView, overlaid: bool) -> None:
    with compute.runs(scenario) as runs, charts.slide():
        scores = captions.scores(runs)
        verdict = charts.answer(captions.path_verdict(scores, {}, scenario.unit))
        description = "The requests that each policy took and passed, its threshold, and its mistakes"
        figure = played(scenario, runs, view, overlay_figure if overlaid else lanes_figure, description)
        warning = captions.tail_warning(runs, scenario.words)
    frame.end_of_slide()
    if warning:
        st.warning(warning)
    st.caption(TYPICAL_PATH if _is_opening_path(scenario) else f"This is the path of seed {scenario.seed}.")
    summary = st.empty()
    progress = st.container()
    charts.method(guides.LANES, scenario.policies, scenario.words)
    _export_path(_with_yardstick(scenario), figure)
    everyone = _scores(scenario)
    # An average over paths should not change with the path on show, so it keeps to one seed.
    points = at_horizon(_with_yardstick(scenario).but(seed=DEFAULT.seed))

    def compare(results: Results, key: str) -> None:
        expected = {scenario.label(point.policy): point.estimate(results) for point in points}
        verdict.markdown(captions.path_verdict(scores, expected, scenario.unit))
        frame.table(captions.path_table(everyone, expected, scenario.unit), summary)

    if not compute.is_known(points):
        compare({}, "")
    with progress:
        results = compute.estimate(points, "expected", compare)
    export(
        "regret",
        lambda: tidy_table(points, results),
        [],
        lambda: code.regret_code(points),
        "Averages",
        words=scenario.words,
    )


def policy_map(scenario: Scenario, view: PathView) -> None:
    with compute.runs(scenario, map_cost) as runs, charts.slide():
        charts.answer(captions.map_verdict(scenario.problem_as(Multisecretary), runs, scenario.words))
        figure = played(scenario, runs, view, policy_map_figure, "Each policy's threshold by time and stock")
    frame.end_of_slide()
    st.caption(captions.little_luck(scenario.problem_as(Multisecretary), scenario.words))
    earnings_on_path(scenario)
    charts.method(guides.POLICY_MAP, scenario.policies, scenario.words)
    _export_path(scenario, figure)


def one_decision(scenario: Scenario, view: PathView) -> None:
    with compute.runs(scenario) as runs:
        dearest = decision.costliest(runs, scenario.words)
        period = address.number("period", next(iter(dearest), 1), 1, scenario.horizon)
        decisions = decision.inspect(
            scenario.problem_as(Multisecretary), runs, scenario.seed, period, scenario.words
        )

    def jump(to: int | None) -> None:
        address.choose("period", to or period)

    values = scenario.problem_as(Multisecretary).values
    figure = decision_figure(values, decisions, view)
    with charts.slide():
        charts.answer(
            without_variants(decision.summary(decisions, scenario.words), [each.name for each in decisions])
        )
        charts.stage(figure, "decision", "Each policy's threshold for one request")
        with st.container(horizontal=True):
            bound(
                st.number_input,
                f"{capital(scenario.words.md.request)} number",
                "period",
                period,
                jump,
                min_value=1,
                max_value=scenario.horizon,
                width=150,
            )
            label = "Or choose one of the largest mistakes"
            mistakes = {"options": list(dearest), "index": None, "format_func": dearest.__getitem__}
            bound(st.selectbox, label, "costly", period if period in dearest else None, jump, **mistakes)
        if frame.presenting():
            st.caption("  \n".join(f"**{each.name}.** {each.reason}" for each in decisions))
    frame.end_of_slide()
    st.markdown("\n\n".join(f"**{each.name}.** {each.reason} {each.outcome}" for each in decisions))
    earnings_on_path(scenario)
    charts.method(guides.DECISION, scenario.policies, scenario.words)
    export(
        "decision",
        lambda: decision.decision_table(decisions),
        [figure],
        lambda: code.runs_code(scenario, period=period),
        words=scenario.words,
    )


def many_paths(scenario: Scenario, view: PathView) -> None:
    timeline = view.timeline(scenario.horizon)
    unit = view.words.unit
    periods = timeline.stops(PROFILE_POINTS).tolist()
    profiles = compute.profiles(scenario, periods)
    values = scenario.problem_as(Multisecretary).values
    figures = [
        threshold_figure(values.widest_gaps(6), profiles, timeline, unit, view.narrow),
        timing_figure(profiles, timeline, unit),
    ]
    with charts.slide():
        charts.answer(captions.threshold_summary(profiles, bool(values.gaps)))
        charts.stage(figures[0], "fans", "Where each policy's threshold lies, over all paths")
    frame.end_of_slide()
    left, right = st.columns(2)
    left.markdown(captions.timing_summary(profiles, scenario.horizon, scenario.words))
    charts.chart(figures[1], "timing", "When expected regret arises", left)
    points = each_path(_with_yardstick(scenario))
    results = compute.estimate(points, "histogram")
    found = {point.name: estimate for point in points if (estimate := point.estimate(results))}
    figures.append(histogram_figure({name: found[name] for name in profiles if name in found}, unit))
    right.markdown(
        f"Regret differs from path to path. Here every policy met the same {scenario.paths:,} paths."
    )
    charts.chart(figures[2], "histogram", "Regret over many paths", right)
    if found:
        regrets = {name: estimate.mean for name, estimate in found.items()}
        st.caption("On average over those paths:")
        frame.table(
            earnings_table(regrets, hindsight_of(points, results), scenario.unit).drop(columns="Regret")
        )
    charts.method(guides.MANY_PATHS, scenario.policies, scenario.words)
    export(
        "profiles",
        lambda: tables.profile_table(profiles),
        figures,
        lambda: code.profile_code(scenario, periods),
        words=scenario.words,
    )
