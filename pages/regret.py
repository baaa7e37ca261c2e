import streamlit as st

from drama_core.experiments import sweeps
from pages.ui import controls, frame, regret_views
from pages.ui.binding import field

VIEWS = {
    "horizon": "The number of requests",
    "budget": "The budget",
    "both": "Both, as a heat map",
    "regimes": "Edge thinness β and gap",
    "radius": "CwG's radius",
    "futures": "RAMS's futures",
}

scenario = frame.begin("Regret", "How much does each policy lose against hindsight, on average?")
side, main = frame.workbench()

with side:
    controls.scenario_choice()
    offered = [name for name in VIEWS if name in sweeps.offered(scenario)]
    with frame.essentials():
        against = controls.choice("Regret against", "against", {name: VIEWS[name] for name in offered})
    if against in ("horizon", "both"):
        controls.longest()
    else:
        controls.horizon()
    if against in ("horizon", "radius", "futures"):
        field(st.number_input, scenario.share_title, "share", step=0.05, format="%.4g")
    log = against != "horizon" or controls.view("Axes", "axes", ["Logarithmic", "Linear"]) == "Logarithmic"
    if against == "both":
        mapped = controls.choice(
            "Policy", "policy", {name: name for name in dict.fromkeys(["CE", *scenario.offered])}
        )
    elif against not in ("radius", "futures"):
        controls.policies()
    controls.policy_settings()
    with st.expander("Sampling"):
        field(
            st.number_input, "Paths", "paths", step=100, help="For the policies that have no exact recursion."
        )
        field(st.number_input, "Seed", "seed", step=1)
        sampled = st.toggle("Sample the exact ones too", key="sampled", bind="query-params")

with main, frame.refusals():
    usable = controls.usable(scenario, longest=against == "horizon")
    if against == "regimes":
        regret_views.regime_grid(usable, sampled)
    else:
        regret_views.chart(
            against, usable.with_policies([mapped]) if against == "both" else usable, sampled, log
        )
    controls.policy_key(sweeps.with_floor(usable))
