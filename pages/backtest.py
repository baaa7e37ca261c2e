import streamlit as st

from drama_core._utils.text import markdown
from drama_core.explain.sentences.reading import headline
from drama_core.io.places.zip_table import CREDIT
from pages.ui.controls import backtest as controls
from pages.ui.controls import restocking, upload
from pages.ui.layout import frame
from pages.ui.session import backtest as session
from pages.ui.session import last_upload
from pages.ui.views import backtest_view

question = "What would each policy have saved on my own orders?"
frame.begin("Backtest", question, named=False, shared=False, own_upload=session.log().uploaded)
side, main = frame.workbench()

with side:
    controls.log(main)
    restocking.cycles()
    controls.warehouse_preset()
    controls.costs()
    restocking.more()

log, settings = session.log(), session.settings()
with main:
    test = None
    with frame.refusals():
        test = backtest_view.slide(log, settings)
    frame.end_of_slide()
    if log.uploaded:
        st.caption(markdown(headline(log.demand)))
    details = st.container()
    st.subheader("Warehouses", anchor=False)
    controls.warehouses()
    with st.expander("How the data was read", expanded=last_upload.read_for(controls.use_upload) is not None):
        upload.column_choices(controls.use_upload)
        if log.uploaded:
            upload.account(log.name, log.demand)
        else:
            backtest_view.about_the_example()
    st.caption(CREDIT)
    if test is not None:
        with details:
            backtest_view.details(log, settings, test)
