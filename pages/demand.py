from functools import partial

import streamlit as st

from drama_core.captions.values import gap_summary, gap_table, stock_splits
from drama_core.demand.distances import METRICS
from drama_core.demand.zip_table import CREDIT
from drama_core.plots.maps import demand_map
from drama_core.plots.values import density_figure
from drama_core.scenarios.editing import gaps_from
from drama_core.scenarios.sources import DistanceSaved
from drama_core.text import markdown
from pages.ui import draft, frame, state
from pages.ui.binding import bound, editor
from pages.ui.navigation import page
from pages.ui.read_out import read_out
from pages.ui.upload import upload_box

frame.begin("Demand", "Where are the orders, and what gaps does geography make?")
data = draft.current()
source, values = data.source, data.source.distribution()
side, main = frame.workbench()

with side:
    upload_box(draft.from_upload)
    if data.name != draft.SAMPLE.name:
        st.button("Back to the sample", on_click=draft.keep, args=(draft.SAMPLE,), type="tertiary")
    if isinstance(source, DistanceSaved):
        for index, label in enumerate(["First warehouse", "Second warehouse"]):
            bound(
                st.text_input,
                label,
                f"site{index}",
                source.warehouses[index].name,
                partial(draft.move_warehouse, index),
                help="A US city, a ZIP code, or latitude, longitude.",
            )
    splits = stock_splits(values, isinstance(source, DistanceSaved))
    split = st.selectbox(
        "Stock in the first" if isinstance(source, DistanceSaved) else "Budget",
        list(splits),
        help="As a share of all requests. A split at a gap is the hardest case.",
    )
    if st.button("Use as the scenario", type="primary", width="stretch"):
        state.adopt(state.current().but(name=data.name, source=source, share=splits[split]))
        st.switch_page(page("sample_path"))
    if isinstance(source, DistanceSaved):
        with st.expander("Distance"):
            bound(
                st.radio,
                "Unit",
                "unit",
                source.unit,
                lambda new: draft.change(unit=new),
                options=["km", "miles"],
                horizontal=True,
            )
            bound(
                st.radio,
                "Measured as",
                "metric",
                source.metric,
                lambda new: draft.change(metric=new),
                options=METRICS,
                format_func=str.capitalize,
            )

with main:
    st.markdown(f"**{markdown(data.name)}.** {gap_summary(values, source.regret_unit)}")
    if isinstance(source, DistanceSaved):
        figure = demand_map(source.places.demand(), source.warehouses, source.savings(), source.unit)
        frame.chart(figure, "map", "Map of demand and the two warehouses")
    frame.chart(
        density_figure(values, source.value_title, 1 - splits[split], 210),
        "density",
        "Distribution of the values, gaps shaded",
    )
    if isinstance(source, DistanceSaved):
        first, second = (markdown(site.name) for site in source.warehouses)
        st.caption(
            f"An order's value is the distance saved by shipping it from {first} rather than "
            f"{second}. {CREDIT}"
        )
    for note in data.notes:
        st.caption(markdown(note))
    read_out(values, source.regret_unit)
    with st.expander("Overrule the gaps"):
        st.markdown(
            "A gap is an empty or thin stretch. Edit its edges, delete it, or add a row. "
            "Only CwG and the theory depend on this."
        )
        editor(
            "gaps",
            gap_table(values),
            lambda rows: draft.change(gaps=gaps_from(rows)),
            disabled=["Widest empty part", "Share below"],
        )
        st.button("Detect them again", on_click=draft.change, disabled=source.gaps is None)
