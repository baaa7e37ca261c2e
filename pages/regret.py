import streamlit as st

from drama_core.experiments import sweeps
from pages.ui.controls import choices, policies, sizes
from pages.ui.layout import frame
from pages.ui.session.binding import field
from pages.ui.views import regret_views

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
    choices.scenario()
    offered = [name for name in VIEWS if name in scenario.source.sweeps]
    with frame.essentials():
        against = choices.among("Regret against", "against", {name: VIEWS[name] for name in offered})
    if against in ("horizon", "both"):
        sizes.longest()
    else:
        sizes.horizon()
    if against in ("horizon", "radius", "futures"):
        field(st.number_input, scenario.share_title, "share", step=0.05, format="%.4g")
    log = against != "horizon" or choices.view("Axes", "axes", ["Logarithmic", "Linear"]) == "Logarithmic"
    if against == "both":
        mapped = choices.among(
            "Policy", "policy", {name: name for name in dict.fromkeys(["CE", *scenario.offered])}
        )
    elif against not in ("radius", "futures"):
        policies.picker()
    policies.settings()
    with st.expander("Sampling"):
        field(
            st.number_input, "Paths", "paths", step=100, help="For the policies that have no exact recursion."
        )
        field(st.number_input, "Seed", "seed", step=1)
        sampled = st.toggle("Sample the exact ones too", key="sampled", bind="query-params")

with main, frame.refusals():
    usable = policies.usable(scenario, longest=against == "horizon")
    if against == "regimes":
        regret_views.regime_grid(usable, sampled)
    else:
        regret_views.chart(
            against, usable.with_policies([mapped]) if against == "both" else usable, sampled, log
        )
    policies.glossary(sweeps.with_floor(usable))
