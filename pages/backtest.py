import streamlit as st

from drama_core.captions.reading import headline
from drama_core.demand.zip_table import CREDIT
from drama_core.support.text import markdown
from pages.ui.controls import backtest as controls
from pages.ui.controls import upload
from pages.ui.layout import frame
from pages.ui.session import backtest as session
from pages.ui.views import backtest_view

# The current scenario has no bearing on this page, so the heading neither names it nor shares it.
NO_SCENARIO = """
.st-key-heading :has(> [data-testid="stMarkdown"]):not(:has([data-testid="stCaptionContainer"])),
.st-key-heading :has(> [data-testid="stPopover"]) { display: none; }
"""

frame.begin("Backtest", "What would each policy have saved on my own orders?")
st.html(f"<style>{NO_SCENARIO}</style>")
side, main = frame.workbench()

with side:
    controls.log(main)
    controls.cycles()
    controls.warehouse_preset()
    controls.costs()
    controls.filters()

log, settings = session.log(), session.settings()
with main:
    test = None
    with backtest_view.refusals():
        test = backtest_view.slide(log, settings)
    frame.end_of_slide()
    if log.uploaded:
        st.caption(markdown(headline(log.demand)))
    details = st.container()
    st.subheader("Warehouses", anchor=False)
    controls.warehouses()
    with st.expander("How the data was read", expanded=upload.last() is not None):
        upload.column_choices(controls.use_upload)
        if log.uploaded:
            upload.account(log.name, log.demand)
        else:
            backtest_view.about_the_example()
    st.caption(CREDIT)
    if test is not None:
        with details:
            backtest_view.details(log, settings, test)
