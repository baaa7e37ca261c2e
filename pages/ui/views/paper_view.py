"""The paper's panels, set against our results: all four in brief, or one in full."""

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from drama_core.experiments.code import regret_code
from drama_core.experiments.tasks import tidy_table
from drama_core.explain import paper
from drama_core.explain.sentences.growth import theory_table
from drama_core.explain.sentences.regret_guides import PAPER
from drama_core.plots.regret.paper import FITS, paper_figure, summary_figure
from pages.ui.layout import charts, frame
from pages.ui.layout.download_menu import export
from pages.ui.server import compute
from pages.ui.views.earnings_view import earnings
from pages.ui.views.theory_view import proved_growth

EARNINGS_AT = 1000  # requests
TALLER_ON_A_PHONE = "@media (max-width: 640px) { .stApp .st-key-slide { min-height: 68rem; } }"


def summary() -> None:
    """Each panel with its verdict, and then the reasons for any disagreement."""
    panels = paper.PANELS
    policies = list(dict.fromkeys(each.policy for panel in panels.values() for each in panel.series))
    figure = summary_figure(charts.narrow())
    st.html(f"<style>{TALLER_ON_A_PHONE}</style>")
    with charts.slide():
        charts.answer(paper.summary())
        charts.stage(figure, "summary", "Our results beside the paper's, in all four panels")
        st.caption(f"{FITS} {paper.rule(panels['a'])} In (d), it marks where RAMS is beaten.")
    frame.end_of_slide()
    for letter in panels:
        st.markdown(paper.panel_summary(letter))
    charts.method(PAPER, policies)
    export("paper", paper.every_result, [figure], lambda: regret_code(paper.every_point()))


def show(letter: str, log: bool, live: bool) -> None:
    """The stored results at once; if `live`, fresh ones then take their place."""
    panel = paper.PANELS[letter]
    points = panel.points()
    with charts.slide():
        sentence = charts.answer()
        progress = st.container()
        picture = st.empty()
        st.caption(f"{panel.note} {paper.rule(panel)}")

    def draw(table: pd.DataFrame, key: str) -> go.Figure:
        figure = paper_figure(panel, table, log)
        sentence.markdown(paper.verdict(panel, table))
        charts.stage(figure, key, panel.title, picture)
        return figure

    table = paper.stored(letter)
    figure = draw(table, "stored")
    frame.end_of_slide()
    if live:
        with progress, frame.refusals():
            table = tidy_table(points, compute.estimate(points, "paper", command="make paper"))
            st.success(paper.drift(table, paper.stored(letter)))
            figure = draw(table, "live")
    st.markdown(paper.findings(panel, table))
    frame.table(paper.differences(panel, table))
    if panel.is_fitted:  # the network's hindsight would have to be sampled
        first = panel.series[0]
        row = table[table["series"] == first.label].set_index("horizon").loc[EARNINGS_AT]
        earnings(first.scenario.but(horizon=EARNINGS_AT), {row["policy"]: row["regret"]})
    proved = panel.guarantees()
    proved_growth(theory_table(proved), proved)
    charts.method(PAPER, list(dict.fromkeys(each.policy for each in panel.series)))
    export("paper", lambda: table, [figure], lambda: regret_code(points), about=f"({letter}) {panel.title}")
