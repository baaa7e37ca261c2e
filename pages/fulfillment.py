from typing import Any

import streamlit as st

from drama_core._utils.text import listing, markdown
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.shipping import Shipping
from drama_core.io.fulfillment.problem import Fulfillment
from drama_core.io.places.zip_table import CREDIT
from pages.ui.controls import choices, policies, sizes, warehouses
from pages.ui.controls.distance import distance_controls
from pages.ui.layout import frame
from pages.ui.layout.navigation import page
from pages.ui.session import state
from pages.ui.session.binding import bound, control, field
from pages.ui.views import shipping_view

scenario = frame.begin(
    "Fulfillment", "Which warehouse should ship, and what does each policy cost?", "matching", paths=True
)
source = scenario.source
assert isinstance(source, Shipping)
warehouses.add_clicked()
side, main = frame.workbench()


def change(**changes: Any) -> None:
    state.adopt(state.current().with_source(**changes))


with side:
    with frame.essentials():
        shown = choices.shown_policy(list(scenario.policies))
    choices.preset(
        "Demand", list(presets.SHIPPING), lambda _, name: presets.shipping_scenario(name), "Your own"
    )
    st.page_link(page("demand"), label="Upload your own orders", icon=":material/upload:")
    if source.places.log:
        meaning = "The policies learn from the first part of your log, then face the rest in its real order."
        bound(
            st.toggle,
            "Replay my order log",
            "replay",
            source.replay is not None,
            lambda on: change(replay=0.5 if on else None),
            help=meaning,
        )
    if source.replay is not None:
        bound(
            st.slider,
            "Share to learn from",
            "learn",
            source.replay,
            lambda new: change(replay=new),
            min_value=0.05,
            max_value=0.95,
            step=0.05,
            format="percent",
        )
        st.caption(
            f"Replaying {scenario.horizon:,} of the {source.longest_horizon:,} units that follow. This is a "
            "single sample, and it tells the policy how many orders will come."
        )
    if source.places.log:
        st.page_link(page("backtest"), label="For a fair test, use Backtest", icon=":material/history:")
    left, right = st.columns(2, wrap=False)
    with left:
        sizes.horizon("Orders, T")
    with right:
        control(st.number_input, "Total stock", "stock", scenario.budget, Scenario.with_budget, step=50)
    sizes.new_path()
    policies.picker()
    warehouses.add_by_name()
    if empty := [site.name for site in scenario.problem_as(Fulfillment).warehouses if site.stock == 0]:
        st.caption(f"No stock at {markdown(listing(empty))}. Set it in the table of warehouses.")
    placing = st.toggle("Add one by clicking the map", key="placing")
    policies.settings()
    with st.expander("Distance and sampling"):
        distance_controls(source.metric, source.unit, change)
        bound(
            st.number_input,
            "Cost of a lost order",
            "lost",
            scenario.problem_as(Fulfillment).lost_cost,
            lambda new: change(lost_cost=new),
            help="As a distance. Orders are lost only once all stock is gone.",
        )
        field(st.number_input, "Paths in the table", "paths", step=10)

with main:
    with frame.refusals():
        shipping_view.one_path(scenario, shown, placing)
    comparison = st.container()
    st.subheader("Warehouses", anchor=False)
    warehouses.table(source.by_nearest_demand)
    st.page_link(page("regret"), label="How regret grows with more orders", icon=":material/arrow_forward:")
    st.caption(CREDIT)
    with comparison, frame.refusals():
        shipping_view.many_paths(scenario, source.replay is not None)
