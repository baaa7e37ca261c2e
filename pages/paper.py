import streamlit as st

from drama_core.explain import paper
from drama_core.explain.lesson import CREDIT
from pages.ui.controls import choices
from pages.ui.layout import frame
from pages.ui.views import paper_view

SUMMARY = "all"

frame.begin("Paper", "Do we get the same results as the paper?", named=False)
side, main = frame.workbench()

with side:
    titles = {SUMMARY: "All four panels"}
    titles |= {letter: f"({letter}) {panel.title}" for letter, panel in paper.PANELS.items()}
    with frame.essentials():
        if frame.presenting():
            letter = choices.among("The paper's figure", "panel", titles)
        else:
            letter = choices.among("The paper's figure", "panel", titles, st.radio)
    if letter != SUMMARY:
        meaning = "This gives each tenfold step in the number of requests the same width."
        log = choices.switch("Logarithmic axis", "log", meaning)
        meaning = "The page opens on stored results. This computes them again."
        live = st.toggle("Recompute now", key=f"live:{letter}", help=meaning)
    st.caption(CREDIT)

with main:
    if letter == SUMMARY:
        paper_view.summary()
    else:
        paper_view.show(letter, log, live)
