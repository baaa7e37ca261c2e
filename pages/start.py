import streamlit as st

from drama_core.experiments import code, sweeps
from drama_core.experiments.tables import steps_table
from drama_core.experiments.tasks import tidy_table
from drama_core.multisecretary.problem import Multisecretary
from drama_core.plots.choices import review_figure
from drama_core.plots.maps import demand_map
from drama_core.plots.path import PathView, path_figure
from drama_core.plots.playback import playback
from drama_core.plots.regret import scaling_figure
from drama_core.plots.timeline import Timeline
from drama_core.plots.values import density_figure
from drama_core.scenarios.presets import DEFAULT
from drama_core.scenarios.value_sources import DistanceSaved
from drama_core.teaching import lesson
from pages.ui.layout import frame
from pages.ui.layout.component import player
from pages.ui.layout.export import export
from pages.ui.layout.navigation import TITLES, page
from pages.ui.serving import work
from pages.ui.session import address, state

seed = frame.begin(
    "DRAMA Explorer",
    "Limited stock, one request at a time, no second chances.",
).seed
last = len(lesson.STEPS) - 1
number = address.number("step", 0, 0, last)
step = lesson.STEPS[number]
side, main = frame.workbench("steps", (1, 2.1))


def turn(to: int) -> None:
    st.session_state["step"] = to
    for other in range(len(lesson.STEPS)):
        st.query_params.pop(f"setting{other}", None)


with side:
    st.subheader(f"{number}/{last} · {step.title}" if number else step.title, anchor=False)
    st.markdown(step.text)
    setting = st.select_slider(
        step.control,
        step.options,
        step.default,
        format_func="{:,g}".format,
        key=f"setting{number}",
        bind="query-params",
    )
    scenario = step.scenario(setting).but(seed=seed)
    with st.container(horizontal=True):
        if number:
            st.button("Back", on_click=turn, args=(number - 1,))
        if number < last:
            st.button(
                "Next" if number else "Start the lesson",
                key="next",
                on_click=turn,
                args=(number + 1,),
                type="primary",
            )
        elif st.button("Now play it yourself", type="primary"):
            state.replace(DEFAULT.but(seed=seed))
            st.switch_page(page("play"))
        if step.picture in ("path", "choices"):
            st.button("New path", on_click=state.next_path)
    if st.button(f"Open this in {TITLES[step.page]}", icon=":material/arrow_forward:", type="tertiary"):
        state.replace(scenario)
        st.switch_page(page(step.page))

with main, frame.refusals():
    values, points = scenario.problem_as(Multisecretary).values, sweeps.at_horizon(scenario, floor=True)
    if step.picture == "choices":
        run = lesson.fixed_threshold_run(scenario, setting)
        figures = [review_figure(values, run, "Value", setting, height=420)]
        frame.chart(figures[0], "lesson", "Thirty candidates, your choices and hindsight's")
        st.markdown(lesson.score_sentence(run))
        frame.end_of_slide()
        export("lesson", lambda: run.steps, figures, lambda: lesson.fixed_threshold_code(scenario, setting))
    elif step.picture == "path":
        with work.runs(scenario) as runs:
            figures = [
                path_figure(
                    scenario.problem_as(Multisecretary), runs, PathView(budget_panel=False, height=430)
                )
            ]
            frame.chart(figures[0], "lesson", "Thresholds and regret along one path", slide=450)
            player(["lesson"], playback(Timeline(scenario.horizon), runs))
        expected = lesson.expected_sentence(points, work.estimate(points, "lesson"))
        st.markdown(f"{expected} {lesson.proved_sentence(step, scenario)}")
        frame.end_of_slide()
        export(
            "lesson", lambda: steps_table(work.load_runs(scenario)), figures, lambda: code.runs_code(scenario)
        )
    else:
        if isinstance(source := scenario.source, DistanceSaved):
            figures = [
                demand_map(source.places.demand(), source.warehouses, source.savings(), source.unit, 300),
                density_figure(values, source.value_title, 1 - scenario.share, 190),
            ]
            said, results = points, work.estimate(points, "lesson")
        else:
            points = sweeps.over_horizons(scenario)
            results = work.estimate(points, "lesson")
            figures = [
                scaling_figure(tidy_table(points, results), height=330),
                density_figure(values, height=160),
            ]
            said = sweeps.at_horizon(scenario.but(horizon=scenario.longest), floor=True)
        frame.chart(figures[0], "lesson", step.title, slide=310)
        frame.chart(figures[1], "lesson_values", "The distribution of values", slide=180)
        st.markdown(f"{lesson.expected_sentence(said, results)} {lesson.proved_sentence(step, scenario)}")
        frame.end_of_slide()
        export("lesson", lambda: tidy_table(points, results), figures, lambda: code.regret_code(points))
    dots = "Dots on the regret curve are the costliest decisions. " if step.picture == "path" else ""
    st.caption(dots + lesson.CREDIT)
