"""The results of the Route page."""

from functools import partial

import streamlit as st

from drama_core._utils.text import listing, markdown
from drama_core.experiments.record.today import Today
from drama_core.experiments.routing.result import Routes
from drama_core.explain.sentences import routing as captions
from drama_core.plots.surcharges import MOST_PRODUCTS, surcharge_figure
from pages.ui.layout import charts, frame
from pages.ui.layout.download_menu import menu, picture_buttons, table_button
from pages.ui.session.kept_results import Work, kept_result

MOST_ORDERS, MOST_LISTED = 3, 40
REDUCE = "the history, the new orders or the number of warehouses"


def result(today: Today) -> None:
    def work() -> Work:
        return today.cost, lambda _: today.routes()

    routes = kept_result("routing", today.key, today.is_private, work, "Routing", REDUCE, today.command)
    if routes is None:
        return
    with st.container(key="routes"):
        charts.answer(f"**{markdown(today.title)}.** {markdown(captions.answer(routes))}")
        st.markdown(markdown(captions.consequence(routes, today.unit)))
        _orders(routes, captions.detour_table, "from a farther warehouse")
        _orders(routes, captions.unrouted_table, "not routed in full", "**Not routed**")
        if not frame.presenting():
            with st.container(horizontal=True, gap="xsmall"):
                _downloads(routes, "Download the {}")
        st.markdown(f"**Surcharges, and the stock that is left.** {captions.SURCHARGES}")
        description = "The surcharge on a unit of each product at each warehouse, and the stock left there"
        charts.chart(surcharge_figure(routes, today.unit, charts.narrow()), "surcharges", description)
    frame.end_of_slide()
    is_cut = routes.surcharges["product"].nunique() > MOST_PRODUCTS
    cut = ["These products have the highest surcharges, and the downloads have them all."] if is_cut else []
    st.caption(markdown(" ".join([*cut, *routes.notes])))
    with st.expander("How to read this", icon=":material/help:"):
        st.markdown(captions.METHOD)
        if today.made_up:
            st.markdown(f"Until you give your own, this page uses {markdown(listing(today.made_up))}.")
    with menu():
        _downloads(routes, "The {} (CSV)")
        picture_buttons("surcharges")


def _orders(routes: Routes, listed: captions.Listing, which: str, title: str = "") -> None:
    """The first few, and more in a fold."""
    table, rest = listed(routes, MOST_LISTED)
    if table.empty:
        return
    if title:
        st.markdown(title)
    is_first = table["Order"].isin(table["Order"].unique()[:MOST_ORDERS])
    frame.table(table[is_first])
    if not is_first.all():
        with st.expander(f"More orders {which}", type="compact"):
            frame.table(table[~is_first])
            st.caption(rest)


def _downloads(routes: Routes, label: str) -> None:
    for name, table in captions.TABLES.items():
        table_button(label.format(name.replace("-", " ")), partial(table, routes), name)
