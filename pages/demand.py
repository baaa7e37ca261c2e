from functools import partial

import streamlit as st

from drama_core._utils.text import markdown
from drama_core.experiments.code import values_code
from drama_core.experiments.scenarios.editing import gaps_from
from drama_core.experiments.scenarios.presets import shipping_from
from drama_core.experiments.scenarios.shipping import Shipping
from drama_core.experiments.scenarios.value_sources import DistanceSaved
from drama_core.experiments.tables import quantile_table
from drama_core.explain.sentences import demand as captions
from drama_core.explain.sentences.reading import headline
from drama_core.explain.sentences.values import gap_table, stock_splits
from drama_core.io.places.zip_table import CREDIT
from drama_core.plots.maps.demand import demand_figure
from drama_core.plots.values import density_figure
from pages.ui.controls import upload
from pages.ui.controls.distance import distance_controls
from pages.ui.controls.table_editor import editor
from pages.ui.layout import charts, frame
from pages.ui.layout.download_menu import export
from pages.ui.layout.navigation import page
from pages.ui.session import draft, last_upload, state
from pages.ui.session.binding import bound
from pages.ui.views.read_out import read_out

frame.begin("Demand", "Where are the orders, and what gaps does geography make?", shown=draft.as_scenario)
data = draft.current()
source, values = data.source, data.source.distribution()
on_map = isinstance(source, DistanceSaved)
side, main = frame.workbench()


def back_to_sample() -> None:
    draft.keep(draft.SAMPLE)
    last_upload.forget()


with side:
    upload.upload_and_ask(draft.from_upload, data.reading, main)
    if source.uploaded:
        st.button("Back to the sample", on_click=back_to_sample, type="tertiary")
    if isinstance(source, DistanceSaved):
        for index, label in enumerate(["First warehouse", "Second warehouse"]):
            move, ways = (
                partial(draft.move_warehouse, index),
                "Any city, a ZIP code, or latitude, longitude.",
            )
            bound(st.text_input, label, f"site{index}", source.warehouses[index].name, move, help=ways)
    splits = stock_splits(values, on_map)
    meaning = "As a share of all orders. Stock that runs out right at a gap is the hardest case."
    st.selectbox(
        "Stock in the first warehouse" if on_map else "Stock", list(splits), help=meaning, key="split"
    )
    proposed = draft.as_scenario()
    for label, route in {"See the thresholds": "sample_path", "See the regret": "regret"}.items():
        if st.button(label, type="primary", width="stretch"):
            state.replace(proposed)
            st.switch_page(page(route))
    if isinstance(source, DistanceSaved):
        if st.button("Plan warehouses and replay", width="stretch"):
            planned = state.latest("matching").source
            if not (isinstance(planned, Shipping) and planned.uploaded and planned.places == source.places):
                state.replace(shipping_from(data.name, source))
            st.switch_page(page("fulfillment"))
        with st.expander("Distance"):
            distance_controls(source.metric, source.unit, draft.change)

with main:
    with charts.slide():
        cutoff = 1 - proposed.share
        if isinstance(source, DistanceSaved):
            charts.answer(captions.where_orders_lie(source))
            figure = demand_figure(source, cutoff, charts.narrow())
            charts.stage(figure, "map", "Orders on a map, and by how much nearer they are to one warehouse")
        else:
            charts.answer(captions.where_values_lie(values))
            figure = density_figure(values, source.value_title, cutoff)
            charts.stage(figure, "density", "How common each value is")
        if source.uploaded and not frame.presenting():
            st.caption(markdown(headline(data.reading)))
    frame.end_of_slide()
    charts.method(captions.guide(source))
    with st.expander("How hard these orders are, in theory"):
        read_out(values, source.regret_unit, must_fill=on_map)
    has_upload = source.uploaded or last_upload.read_for(draft.from_upload) is not None
    with st.expander("How the data was read", expanded=has_upload):
        upload.column_choices(draft.from_upload)
        upload.account(data.name, data.reading)
    with st.expander("Overrule the gaps"):
        st.markdown(
            "A gap is a range of values with few orders or none. Edit its edges, delete it, or add a row. "
            "This changes only the policy CwG, which steers by the gaps, and the theory above."
        )
        editor(
            "gaps",
            gap_table(values),
            lambda rows: draft.change(gaps=gaps_from(rows)),
            disabled=["Widest empty part", "Share below"],
        )
        st.button("Detect them again", on_click=draft.change, disabled=source.gaps is None)
    export("values", lambda: quantile_table(values), [figure], lambda: values_code(proposed))
    st.caption(CREDIT)
