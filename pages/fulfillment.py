from typing import Any

import streamlit as st

from drama_core.captions import shipping as captions
from drama_core.demand.zip_table import CREDIT
from drama_core.experiments.sweeps import against_nearest
from drama_core.plots.playback import playback
from drama_core.plots.shipping import orders_map, stock_figure
from drama_core.plots.timeline import Timeline
from drama_core.scenarios import presets
from drama_core.scenarios.code import runs_code
from drama_core.scenarios.scenario import Scenario
from drama_core.scenarios.shipping import Shipping
from pages.ui import controls, frame, state, warehouses, work
from pages.ui.binding import bound, control, field
from pages.ui.component import player
from pages.ui.distance import distance_controls
from pages.ui.export import export
from pages.ui.navigation import page

scenario = frame.begin(
    "Fulfillment", "Which warehouse should ship, and what does each policy cost?", "matching", paths=True
)
source, problem, unit = scenario.source, scenario.problem(), scenario.unit
assert isinstance(source, Shipping)
side, main = frame.workbench()


def change(**changes: Any) -> None:
    state.adopt(state.current().with_source(**changes))


with side:
    controls.preset(
        "Demand", list(presets.SHIPPING), lambda _, name: presets.shipping_scenario(name), "Your own"
    )
    st.page_link(page("demand"), label="Upload your own orders", icon=":material/upload:")
    if source.places.log:
        meaning = "Learn from the first part of your log, then play the rest in its real order."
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
        st.caption(f"{source.longest_horizon:,} units are left to replay.")
    left, right = st.columns(2, wrap=False)
    with left:
        controls.horizon("Orders, T")
    with right:
        control(st.number_input, "Total stock", "stock", scenario.budget, Scenario.with_budget, step=50)
    controls.seed()
    controls.policies()
    warehouses.add_by_name()
    placing = st.toggle("Add one by clicking the map", key="placing")
    controls.policy_settings()
    with st.expander("Distance and sampling"):
        distance_controls(source.metric, source.unit, change)
        bound(
            st.number_input,
            "Cost of a lost order",
            "lost",
            problem.lost_cost,
            lambda new: change(lost_cost=new),
            help="As a distance. Orders are lost only once all stock is gone.",
        )
        field(st.number_input, "Paths in the table", "paths", step=10)

with main, frame.refusals():
    runs = work.runs(scenario)
    name = controls.shown_policy(list(runs))
    figures = [orders_map(problem, runs[name], unit, placing), stock_figure(problem, runs[name], unit)]
    left, right = st.columns([3, 2])
    clicks = (
        {"on_select": lambda: warehouses.add_clicked("orders"), "selection_mode": "points"} if placing else {}
    )
    frame.chart(
        figures[0],
        "orders",
        "Orders, coloured by the warehouse that shipped",
        left,
        410,
        **clicks,
    )
    frame.chart(figures[1], "stocks", "Stock and shadow prices over time", right, 410)
    actions = ["loses it", *(f"ships from {site.name}" for site in problem.warehouses)]
    player(["stocks"], playback(Timeline(scenario.horizon, noun="Order"), runs, actions), map="orders")
    frame.end_of_slide()
    st.markdown(captions.path_summary(problem, name, runs[name], unit))

    progress, summary, points = st.container(), st.empty(), against_nearest(scenario)
    st.caption(
        "A shadow price is the extra distance that the policy will accept to spare one unit there; "
        "Nearest has none. ± is a 95% interval"
        + (
            ", here over the policy's own randomness only, since the orders are fixed."
            if source.replay
            else " over paths."
        )
    )
    export("decisions", lambda: captions.decisions(problem, runs), figures, lambda: runs_code(scenario))
    st.subheader("Warehouses", anchor=False)
    warehouses.table(source.by_nearest_demand)
    controls.policy_key(list(runs))
    st.page_link(page("regret"), label="How regret grows with more orders", icon=":material/arrow_forward:")
    st.caption(CREDIT)
    with progress:
        work.estimate(
            points,
            "compare",
            lambda results, _: frame.table(captions.comparison(problem, points, results, unit), summary),
        )
