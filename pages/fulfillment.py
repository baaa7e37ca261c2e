import streamlit as st

from drama_core._utils.text import markdown
from drama_core.experiments.record import changes
from drama_core.experiments.record.tables import ORDERS
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.shipping import Shipping
from pages.ui.controls import choices, confirmation, costs, policies, sizes, warehouses, your_data
from pages.ui.layout import frame
from pages.ui.layout.navigation import page
from pages.ui.session import state
from pages.ui.session.binding import bound, field
from pages.ui.views import shipping_view

scenario = frame.begin(
    "Fulfillment", "Which warehouse should ship, and what does each policy cost?", "matching", paths=True
)
source = scenario.source
assert isinstance(source, Shipping)
warehouses.add_clicked()
side, main = frame.workbench()


def replay_controls(source: Shipping) -> None:
    bound(
        st.toggle,
        "Replay my order log",
        "replay",
        source.replay is not None,
        lambda on: state.enter(changes.with_shipping, replay=0.5 if on else None),
        help="The policies learn from the first part of your log, then face the rest in its real order.",
    )
    if source.replay is not None:
        bound(
            st.slider,
            "Share to learn from",
            "learn",
            source.replay,
            lambda new: state.enter(changes.with_shipping, replay=new),
            min_value=0.05,
            max_value=0.95,
            step=0.05,
            format="percent",
        )


with side:
    with frame.essentials():
        shown = choices.shown_policy(list(scenario.policies))
    example = "even demand on a square" if source.places.demand().planar else "population by ZIP code"
    your_data.essentials(scenario, None if source.uploaded else example)
    placing = st.toggle("Add one by clicking the map", key="placing")
    sizes.new_path()
    costs.controls()
    with st.expander("Orders, stock and examples"):
        sizes.horizon("Orders, T")
        sizes.stock(
            "Total stock",
            50,
            "Each warehouse keeps its share. The stock that you typed for it stays in the table.",
        )
        if source.places.log:
            replay_controls(source)
        meaning = "Orders go unshipped only once all stock is gone."
        costs.lost_cost("Cost of an unshipped unit", "Twice the dearest trip", meaning)
        field(st.number_input, "Paths in the table", "paths", step=10)
        examples = list(presets.SHIPPING)
        choices.preset(
            "Example", examples, lambda name: state.replace(presets.shipping_scenario(name)), "Your own"
        )
    policies.picker()
    policies.settings()

with main:
    confirmation.pending(ORDERS)
    if (own_name := state.space().own_name) and not source.uploaded:
        st.warning(f"{markdown(own_name)} has no places, so this page shows an example.")
    with frame.refusals():
        shipping_view.one_path(scenario, shown, placing)
    if source.replay is not None:
        st.caption(
            f"The policies learn from the first part of your log, and then ship the next "
            f"{scenario.horizon:,} units in their real order, each as an order of its own. "
            "That is a single sample, and it tells the policy how many orders will come."
        )
        st.page_link(page("backtest"), label="For a fair test, use Backtest", icon=":material/history:")
    comparison = st.container()
    st.page_link(page("regret"), label="How regret grows with more orders", icon=":material/arrow_forward:")
    your_data.details(scenario)
    with comparison, frame.refusals():
        shipping_view.many_paths(scenario, source.replay is not None)
