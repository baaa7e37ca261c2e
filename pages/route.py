import streamlit as st

from drama_core._utils.text import markdown
from drama_core.experiments.record.tables import ORDERS
from drama_core.experiments.record.today import Today
from drama_core.explain.sentences.reading import why_no_backtest
from drama_core.io.places.zip_table import CREDIT
from pages.ui.controls import confirmation, costs, routing, your_data
from pages.ui.layout import frame
from pages.ui.session import state
from pages.ui.views import route_view

question = "Which warehouse should ship each of today's orders?"
frame.begin("Route", question, shown=lambda: state.space().fulfillment, named=False, has_link=False)
space = state.space()
today = Today.of(space)
shipping = space.fulfillment if space.stocks_the_log else None
lacks_dates = space.own_name is not None and today.log.table is None
side, main = frame.workbench()

with side:
    routing.controls(today)
    needs_history = today.table is not None and today.log.table is None
    with st.expander("Your past orders and warehouses", expanded=needs_history):
        your_data.essentials(shipping, None if today.log.table else "invented orders")
    costs.controls()

with main:
    confirmation.pending(ORDERS, is_needed=lacks_dates)
    if lacks_dates:
        report = space.readings[ORDERS].report if space.orders else None
        st.warning(markdown(why_no_backtest(str(space.own_name), report, "Routing")))
    routing.pending()
    with frame.refusals():
        route_view.result(today)
    frame.end_of_slide()
    routing.stock(today, shipping)
    confirmation.confirmed(but=ORDERS if lacks_dates else None)
    st.caption(CREDIT)
