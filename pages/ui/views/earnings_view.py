"""What each policy earns on average, beside hindsight and First come."""

from collections.abc import Mapping, Sequence

import streamlit as st

from drama_core._utils.text import markdown
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.tasks import Point, Results, hindsight_of, tidy_table
from drama_core.explain.sentences.earnings import YARDSTICK, earnings_table, yardstick_sentence
from drama_core.explain.sentences.scenario import scenario_line
from pages.ui.layout import frame
from pages.ui.server import compute


def earnings(scenario: Scenario, regrets: Mapping[str, float], hindsight: float | None = None) -> None:
    """`regrets` are the averages in `scenario`, by label. The yardstick's is added to them.

    Where `hindsight` was sampled, pass the one that goes with them.
    """
    yardstick = Point(scenario, YARDSTICK if YARDSTICK in scenario.offered else "Nearest")
    with frame.refusals():
        results = compute.estimate([yardstick], "yardstick")
        if found := yardstick.estimate(results):
            hindsight = hindsight_of([yardstick], results) if hindsight is None else hindsight
            regrets = {yardstick.name: found.mean, **regrets}
            said = yardstick_sentence(regrets, hindsight, yardstick.name)
            st.markdown(f"**{said}** These are averages for {markdown(scenario_line(scenario))}.")
            frame.table(earnings_table(regrets, hindsight, scenario.unit).drop(columns="Regret"))


def earnings_in_sweep(scenario: Scenario, points: Sequence[Point], results: Results) -> None:
    """At the most requests, and otherwise at the point that is most like `scenario`."""

    def unlikeness(other: Scenario) -> tuple[float, ...]:
        fields = ("source", "what_if", "radius", "futures")
        differences = sum(getattr(other, name) != getattr(scenario, name) for name in fields)
        return -other.horizon, differences, abs(other.share - scenario.share)

    if done := [point for point in points if point.estimate(results)]:
        chosen = min((point.scenario for point in done), key=unlikeness)
        table = tidy_table(
            [point for point in done if point.scenario in (chosen, chosen.informed())], results
        )
        earnings(chosen, dict(zip(table["policy"], table["regret"], strict=True)), table["hindsight"].iloc[0])
