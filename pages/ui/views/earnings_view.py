"""What each policy earns on average, beside hindsight and First come."""

from collections.abc import Mapping

import streamlit as st

from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.tasks import Point, hindsight_of
from drama_core.explain.sentences.earnings import YARDSTICK, earnings_table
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
            words = scenario.words.md
            st.markdown(f"**On average, over {words.count_requests(scenario.horizon)}**")
            frame.table(earnings_table({yardstick.name: found.mean, **regrets}, hindsight, scenario.unit))
