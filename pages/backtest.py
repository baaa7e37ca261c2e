import streamlit as st

from drama_core._utils.text import markdown
from drama_core.explain.sentences.reading import why_no_backtest
from pages.ui.controls import confirmation, costs, restocking, your_data
from pages.ui.layout import frame
from pages.ui.session import backtest as session
from pages.ui.session import state, workspace
from pages.ui.views import backtest_view

workspace.refresh()
own_name = workspace.own_name()
question = "What would each policy have saved on my own orders?"
frame.begin("Backtest", question, named=False, shared=False, own_upload=own_name is not None)
log, settings = session.log(), session.settings()
# The warehouses of undated orders have no bearing on the example that is shown in their place.
shipping = state.latest("matching") if log.uploaded or not workspace.shipping().uploaded else None
side, main = frame.workbench()

with side:
    your_data.essentials(shipping, None if log.uploaded else "invented orders")
    restocking.cycles()
    costs.controls()
    restocking.more()

with main:
    confirmation.pending(workspace.ORDERS)
    if own_name is not None and not log.uploaded:
        table = workspace.current().tables.get(workspace.ORDERS)
        st.warning(markdown(why_no_backtest(own_name, table.report if table else None)))
    test = None
    with frame.refusals():
        test = backtest_view.slide(log, settings)
    frame.end_of_slide()
    details = st.container()
    if not log.uploaded:
        with st.expander("About the example"):
            backtest_view.about_the_example()
    your_data.details(shipping)
    if test is not None:
        with details:
            backtest_view.details(log, settings, test)
