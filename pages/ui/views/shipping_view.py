"""The results of the Fulfillment page."""

import streamlit as st

from drama_core._utils.cache import digest
from drama_core.experiments.code import regret_code, runs_code
from drama_core.experiments.scenarios.presets import DEFAULT
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.sweeps import against_nearest
from drama_core.experiments.tasks import Results, tidy_table
from drama_core.explain.sentences import shipping as captions
from drama_core.io.fulfillment.problem import Fulfillment
from drama_core.plots.maps.shipping import map_playback, shipping_figure
from drama_core.plots.playback import playback
from drama_core.plots.timeline import Timeline
from pages.ui.browser.component import mount, player
from pages.ui.layout import charts, frame
from pages.ui.layout.download_menu import export
from pages.ui.server import compute

AVERAGED = "These are averages over many sequences of requests."
REPLAYED = "A replay is one sequence of requests, so these average only over a policy's own randomness."


def one_path(scenario: Scenario, name: str, placing: bool) -> None:
    problem = scenario.problem_as(Fulfillment)
    words = scenario.words
    key = "orders"
    with compute.runs(scenario) as runs, charts.slide():
        prompt = "**Click the map where the new warehouse should be.**"
        charts.answer(prompt if placing else captions.verdict(problem, name, runs, words))
        stage = charts.empty_stage(key)
        # Before the figure, which is slow to draw and would be drawn again when the player took its room.
        actions = ["leaves it unshipped", *(f"ships from {site.name}" for site in problem.warehouses)]
        timeline = Timeline(scenario.horizon, words=words)
        hint = f"The map shows one moment. Press Play to watch all {words.count_requests(scenario.horizon)}."
        player([key], playback(timeline, {name: runs[name]}, actions, words.unit), map=True, hint=hint)
        figure = shipping_figure(problem, runs[name], words, charts.narrow(), placing)
        description = "Each warehouse's territory and orders, and its stock and price over time"
        charts.chart(figure, key, description, stage, height="stretch")
        moving = {**map_playback(problem, runs[name], words), "chart": key}
        mount("territories", "territories", {**moving, "digest": digest(moving)})
        summary = compute.shipping_summary(scenario, name, runs[name])
    frame.end_of_slide()
    st.markdown(summary)
    charts.method(captions.GUIDE, scenario.policies, words)
    export(
        "decisions",
        lambda: captions.decisions(scenario.problem_as(Fulfillment), compute.load_runs(scenario)),
        [figure],
        lambda: runs_code(scenario),
        "Decisions",
        words=words,
    )


def many_paths(scenario: Scenario, replayed: bool) -> None:
    st.subheader("Over many paths", anchor=False)
    progress = st.container()
    summary = st.empty()
    # An average over paths should not change with the path on show, so it keeps to one seed.
    points = against_nearest(scenario.but(seed=DEFAULT.seed))

    def draw(results: Results, key: str) -> None:
        frame.table(
            captions.comparison(scenario.problem_as(Fulfillment), points, results, scenario.unit), summary
        )

    with progress:
        results = compute.estimate(points, "compare", draw)
    st.caption(
        f"{scenario.words.md.retold(REPLAYED if replayed else AVERAGED)} Regret is what is shipped or paid "
        "beyond the best plan made with hindsight. Nearest is first come, first served. ± is a 95% interval."
    )
    export(
        "regret",
        lambda: tidy_table(points, results),
        [],
        lambda: regret_code(points),
        "Averages",
        words=scenario.words,
    )
