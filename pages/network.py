import streamlit as st

from drama_core.experiments.scenarios.products import Products
from drama_core.explain.sentences.network import BID_PRICE
from drama_core.plots.regret.views.by_horizon import ByHorizon
from pages.ui.controls import choices, networks, policies, sizes
from pages.ui.layout import frame
from pages.ui.session.binding import field
from pages.ui.views import network_view, regret_views

scenario = frame.begin(
    "Network",
    "What if a request needs several resources at once, as a trip needs two flights?",
    "network",
    paths=True,
)
source = scenario.source
assert isinstance(source, Products)
side, main = frame.workbench()

with side:
    networks.choice()
    with frame.essentials():
        view = choices.view("Show", "view", ["Path", "Prices", "Regret", "Edit"])
    sizes.new_path()
    products = networks.products_shown(source) if view == "Prices" else []
    policies.picker()
    if "Bid price" in scenario.policies:
        st.caption(scenario.words.md.retold(BID_PRICE))
    with st.expander("Change the network"):
        if view == "Regret":
            sizes.longest()
            field(st.number_input, "Paths", "paths", step=50, help="Regret is averaged over this many paths.")
        else:
            sizes.horizon("Periods, T")
        networks.kinds_of_request(source)
        networks.generator()
    networks.upload()
    policies.settings()

with main, frame.refusals():
    if view == "Edit":
        networks.editors()
    elif view == "Regret":
        regret_views.chart(ByHorizon(), policies.usable(scenario, longest=True), log=False)
    elif view == "Prices":
        network_view.prices(policies.usable(scenario, longest=False), products)
    else:
        network_view.one_path(policies.usable(scenario, longest=False))
