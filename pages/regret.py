import streamlit as st

from drama_core.experiments import sweeps
from pages.ui import controls, frame, regret_views
from pages.ui.binding import field

VIEWS = {
    "Horizon": "The number of requests",
    "Budget": "The budget",
    "Both": "Both, as a heat map",
    "Regimes": "Edge thinness β and gap",
    "Radius": "CwG's radius",
    "Futures": "RAMS's futures",
}

scenario = frame.begin("Regret", "How much does each policy lose against hindsight, on average?")
side, main = frame.workbench()

with side:
    controls.scenario_choice()
    offered = list(VIEWS) if scenario.family == "multisecretary" else ["Horizon", "Budget"]
    against = controls.choice("Regret against", "against", {name: VIEWS[name] for name in offered})
    if against in ("Horizon", "Both"):
        controls.longest()
    else:
        controls.horizon()
    if against in ("Horizon", "Radius", "Futures"):
        field(st.number_input, scenario.share_title, "share", step=0.05, format="%.4g")
    if against == "Horizon":
        log = controls.view("Axes", "axes", ["Logarithmic", "Linear"]) == "Logarithmic"
    if against == "Both":
        mapped = controls.choice(
            "Policy", "policy", {name: name for name in dict.fromkeys(["CE", *scenario.offered])}
        )
    elif against not in ("Radius", "Futures"):
        controls.policies()
    controls.policy_settings()
    with st.expander("Sampling"):
        field(
            st.number_input, "Paths", "paths", step=100, help="For the policies that have no exact recursion."
        )
        field(st.number_input, "Seed", "seed", step=1)
        sampled = st.toggle("Sample the exact ones too", key="sampled", bind="query-params")

with main, frame.refusals():
    usable = controls.usable(scenario, longest=against == "Horizon")
    if against == "Horizon":
        regret_views.by_horizon(usable, log, sampled)
    elif against == "Budget":
        regret_views.by_budget(usable, sampled)
    elif against == "Both":
        regret_views.by_both(usable, mapped, sampled)
    elif against == "Regimes":
        regret_views.by_regime(usable, sampled)
    elif against == "Radius":
        regret_views.by_radius(usable, sampled)
    else:
        regret_views.by_futures(usable, sampled)
    controls.policy_key(sweeps.with_floor(usable))
