import streamlit as st

from drama_core.scenarios.products import Products
from pages.ui import controls, frame, network_view, networks, regret_views
from pages.ui.binding import field

scenario = frame.begin(
    "Network",
    "A request may need several resources at once. Does the same idea sell airline seats?",
    "network",
    paths=True,
)
source = scenario.source
assert isinstance(source, Products)
side, main = frame.workbench()

with side:
    networks.choice()
    with frame.essentials():
        view = controls.view("Show", "view", ["Path", "Regret", "Edit"])
    if view == "Regret":
        controls.longest()
        field(st.number_input, "Paths", "paths", step=50)
    else:
        controls.horizon("Periods, T")
    controls.seed()
    controls.policies()
    controls.policy_settings()
    networks.kinds_of_request(source)
    networks.generator()
    networks.upload()

with main, frame.refusals():
    if view == "Edit":
        networks.editors()
    elif view == "Regret":
        regret_views.chart("horizon", controls.usable(scenario, longest=True), log=False)
    else:
        network_view.one_path(controls.usable(scenario, longest=False))
    controls.policy_key(list(scenario.policies))
