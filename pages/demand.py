from functools import partial

import streamlit as st

from drama_core._utils.text import markdown
from drama_core.experiments.code import values_code
from drama_core.experiments.scenarios.editing import gaps_from
from drama_core.experiments.scenarios.value_sources import DistanceSaved, Gaps, Observed
from drama_core.experiments.tables import quantile_table
from drama_core.explain.sentences import demand as captions
from drama_core.explain.sentences.values import gap_table, stock_splits
from drama_core.io.fulfillment.problem import Fulfillment
from drama_core.plots.maps.demand import demand_figure
from drama_core.plots.values import density_figure
from pages.ui.controls import confirmation, costs, your_data
from pages.ui.controls.table_editor import editor
from pages.ui.layout import charts, frame
from pages.ui.layout.download_menu import export
from pages.ui.layout.navigation import page
from pages.ui.session import address, state, workspace
from pages.ui.session.binding import bound
from pages.ui.views.read_out import read_out

workspace.refresh()
question = "Where are the orders, and what gaps does geography make?"
frame.begin("Demand", question, shown=workspace.one_resource)
scenario = workspace.one_resource()
source = scenario.source
assert isinstance(source, Observed | DistanceSaved)
values = source.distribution()
on_map = isinstance(source, DistanceSaved)
shipping = workspace.on_demand_page() if on_map else None
side, main = frame.workbench()


def compare(position: int, name: str) -> None:
    assert isinstance(source, DistanceSaved)
    pair = [site.name for site in source.warehouses]
    if name in pair:
        pair.reverse()
    pair[position] = name
    workspace.current().pair = tuple(pair)


def set_gaps(gaps: Gaps) -> None:
    workspace.share(scenario.with_source(gaps=gaps))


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
    splits = {share: label for label, share in reversed(stock_splits(values, on_map).items())}
    bound(
        st.selectbox,
        f"Stock at {markdown(first)}" if on_map else "Stock",
        "split",
        scenario.share,
        lambda share: workspace.share(scenario.but(share=share)),
        options=list(dict.fromkeys([*reversed(splits), scenario.share])),
        format_func=lambda share: splits.get(share, f"{share:.1%}"),
        help="This is a share of all orders. Stock that runs out right at a gap is the hardest case.",
    )
    if st.button("See the thresholds", type="primary", width="stretch"):
        workspace.share(scenario)
        state.switch_to("multisecretary")
        address.go_to(page("sample_path"))
    if on_map:
        costs.controls()

with main:
    confirmation.pending(workspace.ORDERS)
    with charts.slide():
        cutoff = 1 - scenario.share
        if isinstance(source, DistanceSaved):
            charts.answer(captions.where_orders_lie(source))
            figure = demand_figure(source, cutoff, charts.narrow())
            charts.stage(figure, "map", "Orders on a map, and by how much nearer they are to one warehouse")
        else:
            charts.answer(captions.where_values_lie(values))
            figure = density_figure(values, source.value_title, cutoff)
            charts.stage(figure, "density", "How common each value is")
    frame.end_of_slide()
    if isinstance(source, DistanceSaved) and (rates := workspace.current().costs.rates(source.unit)):
        st.markdown(captions.cost_at_rates(source, rates))
    charts.method(captions.guide(source))
    with st.expander("How hard these orders are, in theory"):
        read_out(values, source.regret_unit, must_fill=on_map)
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
    export("values", lambda: quantile_table(values), [figure], lambda: values_code(scenario))
    your_data.details(shipping)
