import streamlit as st

from drama_core.captions import growth
from drama_core.experiments.code import regret_code
from drama_core.experiments.tasks import tidy_table
from drama_core.plots.regimes import paper_figure
from drama_core.teaching import paper
from drama_core.teaching.lesson import CREDIT
from pages.ui.controls import choices, policies
from pages.ui.layout import charts, frame
from pages.ui.layout.export import export
from pages.ui.serving import work

frame.begin("Paper", "Do the published figures hold?")
side, main = frame.workbench(
    "paper" if frame.presenting() else "workbench", (1, 4) if frame.presenting() else (1, 3)
)

with side:
    titles = {letter: f"({letter}) {panel.title}" for letter, panel in paper.PANELS.items()}
    letter = choices.among("Panel of Section 5.4", "panel", titles, st.radio)
    panel, points = paper.PANELS[letter], paper.PANELS[letter].points()
    log = st.toggle("Logarithmic T", key="log", bind="query-params")
    if not frame.presenting():
        live = st.toggle(
            "Recompute now",
            key=f"live:{letter}",
            help="The page opens on stored results. This computes them again.",
        )
        st.caption(CREDIT)

with main, frame.refusals():
    progress, table = st.container(), paper.stored(letter)
    figure = paper_figure(panel, table, log)
    chart, verdict = st.empty(), st.empty()
    charts.chart(figure, "stored", panel.title, chart)
    verdict.markdown(paper.agreement(panel, table))
    frame.end_of_slide()
    if live:
        with progress:
            table = tidy_table(points, work.estimate(points, "paper", command="make paper"))
            st.success(paper.drift(table, paper.stored(letter)))
        figure = paper_figure(panel, table, log)
        charts.chart(figure, "live", panel.title, chart)
        verdict.markdown(paper.agreement(panel, table))
    st.caption(
        f"{panel.note} Markers are ours, exact unless they have 95% bars; "
        "any dashed curves are the paper's fits. The budget is T/2."
    )
    frame.table(paper.differences(panel, table))
    proved = panel.guarantees()
    frame.table(growth.theory_table(proved))
    st.markdown(growth.theory_notes(proved))
    policies.glossary(list(dict.fromkeys(each.policy for each in panel.series)))
    export("paper", lambda: table, [figure], lambda: regret_code(points))
