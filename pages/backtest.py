import streamlit as st

from drama_core._utils.text import markdown
from drama_core.experiments.record.tables import ORDERS
from drama_core.explain.sentences.reading import why_no_backtest
from pages.ui.controls import confirmation, costs, restocking, your_data
from pages.ui.layout import frame
from pages.ui.session import state
from pages.ui.views import backtest_view

question = "What would each policy have saved on my own orders?"
frame.begin("Backtest", question, shown=lambda: state.space().fulfillment, named=False, has_link=False)
space = state.space()
log, settings = space.log, space.backtest
shipping = space.fulfillment if space.stocks_the_log else None
lacks_dates = space.own_name is not None and log.table is None
side, main = frame.workbench()

with side:
    your_data.essentials(shipping, None if log.table else "invented orders")
    restocking.cycles()
    costs.controls()
    restocking.more()

with main:
    confirmation.pending(ORDERS, is_needed=lacks_dates)
    if lacks_dates:
        report = space.readings[ORDERS].report if space.orders else None
        st.warning(markdown(why_no_backtest(str(space.own_name), report)))
    test = None
    with frame.refusals():
        test = backtest_view.slide(log, settings)
    frame.end_of_slide()
    details = st.container()
    if log.table is None:
        with st.expander("About the example"):
            backtest_view.about_the_example()
    your_data.details(shipping, unfolded=ORDERS if lacks_dates else None)
    if test is not None:
        with details:
            backtest_view.details(log, settings, test)
