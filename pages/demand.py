from functools import partial

import streamlit as st

from drama_core._utils.text import hover, markdown
from drama_core.experiments.code import values_code
from drama_core.experiments.record import changes
from drama_core.experiments.record.entries import Stock
from drama_core.experiments.record.tables import ORDERS
from drama_core.experiments.scenarios.editing import gap_table, gaps_from
from drama_core.experiments.scenarios.value_sources import DistanceSaved, Gaps, Observed
from drama_core.experiments.tables import quantile_table
from drama_core.explain.sentences import demand as captions
from drama_core.io.fulfillment.problem import Fulfillment
from drama_core.plots.maps.demand import demand_figure
from drama_core.plots.values import density_figure
from pages.ui.controls import confirmation, costs, your_data
from pages.ui.controls.table_editor import editor
from pages.ui.layout import charts, frame
from pages.ui.layout.download_menu import export
from pages.ui.layout.navigation import page
from pages.ui.session import address, state
from pages.ui.session.binding import bound
from pages.ui.views.read_out import read_out

question = "Where are the orders, and what gaps does geography make?"
frame.begin("Demand", question, shown=lambda: state.space().demand)
space = state.space()
scenario = space.demand
source = scenario.source
assert isinstance(source, Observed | DistanceSaved)
values = source.distribution()
on_map = isinstance(source, DistanceSaved)
shipping = space.on_demand_page if on_map else None
side, main = frame.workbench()


def compare(position: int, name: str) -> None:
    assert isinstance(source, DistanceSaved)
    pair = [site.name for site in source.warehouses]
    if name in pair:
        pair.reverse()
    pair[position] = name
    state.enter(changes.with_data, pair=tuple(pair), pair_stock=Stock())


def set_gaps(gaps: Gaps) -> None:
    state.enter(changes.with_data, gaps=gaps)


with side:
    your_data.essentials(shipping, None if source.uploaded else "population by ZIP code")
    if isinstance(source, DistanceSaved) and shipping is not None:
        names = [site.name for site in shipping.problem_as(Fulfillment).warehouses]
        first, second = (site.name for site in source.warehouses)
        if second not in names:
            st.caption(f"This page compares two warehouses, so {markdown(second)} stands in for your second.")
        elif len(names) > 2:
            for position, (column, label) in enumerate(
                zip(st.columns(2, wrap=False), ["Compare", "With"], strict=True)
            ):
                with column:
                    name = source.warehouses[position].name
                    bound(
                        st.selectbox,
                        label,
                        f"site{position}",
                        name,
                        partial(compare, position),
                        options=names,
                    )
    splits = {share: label for label, share in reversed(space.splits.items())}
    bound(
        st.selectbox,
        f"Stock at {markdown(first)}" if on_map else "Stock",
        "split",
        scenario.share,
        lambda share: state.enter(changes.with_data, pair_stock=Stock(share=share)),
        options=list(dict.fromkeys([*reversed(splits), scenario.share])),
        format_func=lambda share: splits.get(share, f"{share:.1%}"),
        help="This is a share of all orders. Stock that runs out right at a gap is the hardest case.",
    )
    if st.button("See the thresholds", type="primary", width="stretch"):
        state.enter(changes.with_data, is_followed=True)
        address.go_to(page("sample_path"))
    if on_map:
        costs.controls()

with main:
    confirmation.pending(ORDERS)
    with charts.slide():
        cutoff = 1 - scenario.share
        if isinstance(source, DistanceSaved):
            finding = captions.where_orders_lie(source, scenario.story)
            figure = demand_figure(source, cutoff, charts.narrow(), scenario.story)
            charts.answer(finding.headline)
            st.caption(f"{finding.remark} Point at a bar, or tap it, to see its places on the map.")
            charts.stage(figure, "map", "Orders on a map, and what one warehouse saves on them")
        else:
            finding = captions.where_values_lie(values, scenario.story)
            figure = density_figure(values, hover(scenario.value_title), cutoff, words=scenario.words.html)
            charts.answer(finding.headline)
            st.caption(finding.remark)
            charts.stage(figure, "density", "How common each value is")
    frame.end_of_slide()
    charts.method(captions.guide(source, scenario.story))
    with st.expander("How hard these orders are, in theory"):
        read_out(values, scenario.unit, must_fill=on_map)
    with st.expander("Overrule the gaps"):
        st.markdown(
            "A gap is a range of values with few orders or none. Edit its edges, delete it, or add a row. "
            "This changes the theory above, and the policy CwG, which plans around the gaps."
        )
        editor(
            "gaps",
            gap_table(values),
            lambda rows: set_gaps(gaps_from(rows)),
            disabled=["Widest empty part", "Share below"],
        )
        st.button("Detect them again", on_click=set_gaps, args=(None,), disabled=source.gaps is None)
    export(
        "values",
        lambda: quantile_table(values),
        [figure],
        lambda: values_code(scenario),
        words=scenario.words,
    )
    your_data.details(shipping)
