"""The three views of the Sample path page."""

import streamlit as st

from drama_core.captions import paths as captions
from drama_core.experiments import code, tables
from drama_core.experiments.sweeps import at_horizon, each_path
from drama_core.experiments.tasks import Results
from drama_core.multisecretary.problem import Multisecretary
from drama_core.plots.decision import decision_figure
from drama_core.plots.many_paths import histogram_figure, threshold_figure, timing_figure
from drama_core.plots.path import PathView, path_figure
from drama_core.plots.playback import playback
from drama_core.plots.timeline import Timeline
from drama_core.scenarios.presets import DEFAULT
from drama_core.scenarios.scenario import Scenario
from drama_core.teaching import decision
from pages.ui.layout import frame
from pages.ui.layout.component import player
from pages.ui.layout.export import export
from pages.ui.serving import work
from pages.ui.session import address

ONE_PATH, ONE_DECISION, MANY_PATHS = VIEWS = ["Path", "Decision", "Many paths"]
PROFILE_POINTS = 60


def _open_clicked() -> None:
    for point in st.session_state["path"]["selection"]["points"]:
        if isinstance(point.get("customdata"), int):
            st.session_state.update(show=ONE_DECISION, period=point["customdata"])


def one_path(scenario: Scenario, view: PathView) -> None:
    with work.runs(scenario) as runs:
        figure, scores = path_figure(scenario.problem_as(Multisecretary), runs, view), captions.scores(runs)
        description = "Each policy's threshold, budget and regret over time"
        frame.chart(figure, "path", description, on_select=_open_clicked, selection_mode="points")
        player(["path"], playback(Timeline(scenario.horizon, view.magnified), runs, unit=scenario.unit))
        warning = (
            captions.tail_warning(runs["CwG"].frozen_periods, scenario.horizon) if "CwG" in runs else None
        )
    verdict = st.empty()
    verdict.markdown(captions.path_verdict(scores, {}, scenario.unit))
    frame.end_of_slide()
    if warning:
        st.warning(warning)
    # An average over paths should not change with the path on show, so it keeps to one seed.
    summary, progress, points = st.empty(), st.container(), at_horizon(scenario.but(seed=DEFAULT.seed))
    st.caption(
        "Hindsight's threshold is the B-th largest value of the whole path. The middle panel is the budget "
        "left, less what spending evenly would leave. Markers are each policy's costliest decisions: click "
        "one to look inside it. ± is a 95% interval."
    )
    export(
        "decisions",
        lambda: tables.steps_table(work.load_runs(scenario)),
        [figure],
        lambda: code.runs_code(scenario),
    )

    def compare(results: Results, key: str) -> None:
        expected = {point.policy: point.estimate(results) for point in points}
        verdict.markdown(captions.path_verdict(scores, expected, scenario.unit))
        frame.table(captions.path_table(scores, expected, scenario.unit), summary)

    compare({}, "")
    with progress:
        work.estimate(points, "expected", compare)


def one_decision(scenario: Scenario) -> None:
    with work.runs(scenario) as runs:
        dearest = decision.costliest(runs, scenario.unit)
        period = address.number("period", next(iter(dearest), 1), 1, scenario.horizon)
        decisions = decision.inspect(
            scenario.problem_as(Multisecretary), runs, scenario.seed, period, scenario.unit
        )
    st.session_state["costly"] = period if period in dearest else None

    def jump() -> None:
        st.session_state["period"] = st.session_state["costly"] or st.session_state["period"]

    with st.container(horizontal=True):
        st.number_input("Request number", 1, scenario.horizon, key="period", width=170)
        st.selectbox(
            "Or a costly decision",
            list(dearest),
            None,
            dearest.__getitem__,
            "costly",
            on_change=jump,
            width=380,
        )
    figure = decision_figure(
        scenario.problem_as(Multisecretary).values, decisions, scenario.source.value_title
    )
    frame.chart(figure, "decision", "Each policy's threshold for one request", slide=330)
    st.markdown("  \n".join(f"**{each.name}.** {each.explanation}" for each in decisions))
    frame.end_of_slide()
    st.caption(
        "Each policy has its own budget by now. Hindsight-to-go is the range of thresholds that would be "
        "right from here on, given that budget and the requests that really come. A decision costs "
        "something when it falls on the other side."
    )
    export(
        "decision",
        lambda: decision.decision_table(decisions),
        [figure],
        lambda: code.runs_code(scenario, period=period),
    )


def many_paths(scenario: Scenario, magnified: bool) -> None:
    timeline, unit = Timeline(scenario.horizon, magnified), scenario.unit
    periods = timeline.stops(PROFILE_POINTS).tolist()
    profiles = work.profiles(scenario, periods)
    figures = [
        threshold_figure(scenario.problem_as(Multisecretary).values, profiles, timeline, unit),
        timing_figure(profiles, timeline, unit),
    ]
    fans, timing = st.columns([3, 2]) if frame.presenting() else (st, None)
    frame.chart(figures[0], "fans", "The spread of each policy's threshold over all paths", fans, 500)
    if timing is not None:
        frame.chart(figures[1], "timing", "When expected regret arises", timing, 500)
    st.markdown(captions.threshold_summary(profiles, bool(scenario.problem_as(Multisecretary).values.gaps)))
    frame.end_of_slide()
    left, right = st.columns(2)
    frame.chart(figures[1], "timing", "When expected regret arises", left)
    left.markdown(captions.timing_summary(profiles, scenario.horizon))
    points = each_path(scenario)
    results = work.estimate(points, "histogram")
    figures.append(
        histogram_figure({p.policy: found for p in points if (found := p.estimate(results))}, unit)
    )
    frame.chart(figures[2], "histogram", "Regret over many paths", right)
    right.markdown(f"Regret on each of {scenario.paths:,} paths, the same ones for every policy.")
    export(
        "profiles",
        lambda: tables.profile_table(profiles),
        figures,
        lambda: code.profile_code(scenario, periods),
    )
