import streamlit as st

from drama_core.explain import paper
from drama_core.explain.lesson import CREDIT
from pages.ui.controls import choices
from pages.ui.layout import frame
from pages.ui.views import paper_view

frame.begin("Paper", "Do the published figures hold?", named=False)
side, main = frame.workbench()

with side:
    titles = {letter: f"({letter}) {panel.title}" for letter, panel in paper.PANELS.items()}
    with frame.essentials():
        if frame.presenting():
            letter = choices.among("The paper's figure", "panel", titles)
        else:
            letter = choices.among("The paper's figure", "panel", titles, st.radio)
    meaning = "Gives each tenfold step in the number of requests the same width."
    log = st.toggle("Logarithmic axis", key="log", bind="query-params", help=meaning)
    meaning = "The page opens on stored results. This computes them again."
    live = st.toggle("Recompute now", key=f"live:{letter}", help=meaning)
    st.caption(CREDIT)

with main:
    paper_view.show(letter, log, live)
