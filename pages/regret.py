import streamlit as st

from pages.ui.controls import choices, policies, sizes
from pages.ui.layout import frame
from pages.ui.session.binding import field
from pages.ui.views import regret_views

VIEWS = {
    "horizon": "The number of requests",
    "budget": "The stock",
    "both": "Requests and stock together",
    "regimes": "The shape of the values",
    "radius": "How readily CwG rests in a gap",
    "futures": "How many futures RAMS simulates",
}

scenario = frame.begin("Regret", "How much does each policy lose against hindsight, on average?")
side, main = frame.workbench()

with side:
    choices.scenario()
    offered = [name for name in VIEWS if name in scenario.source.sweeps]
    with frame.essentials():
        against = choices.among("See how it depends on", "against", {name: VIEWS[name] for name in offered})
    if against in ("horizon", "both"):
        sizes.longest()
    else:
        sizes.horizon()
    if against in ("horizon", "radius", "futures"):
        meaning = "The stock grows in step with the requests. This sets how much there is."
        field(st.number_input, scenario.share_title, "share", step=0.05, format="%.4g", help=meaning)
    log = True
    if against == "horizon":
        meaning = "On logarithmic axes each tenfold step is as long as the last, so slopes show growth."
        log = choices.view("Axes", "axes", ["Logarithmic", "Linear"], meaning) == "Logarithmic"
    if against == "both":
        mapped = choices.among(
            "Policy", "policy", {name: name for name in dict.fromkeys(["CE", *scenario.offered])}
        )
    elif against not in ("radius", "futures"):
        policies.picker()
    policies.settings()
    with st.expander("Sampling"):
        meaning = "How many random runs to average, for a policy whose regret cannot be computed exactly."
        field(st.number_input, "Paths", "paths", step=100, help=meaning)
        field(st.number_input, "Seed", "seed", step=1, help="The same seed gives the same random runs.")
        meaning = "A check: average random runs even where the exact answer is known."
        sampled = st.toggle("Sample the exact ones too", key="sampled", bind="query-params", help=meaning)

with main, frame.refusals():
    usable = policies.usable(scenario, longest=against == "horizon")
    regret_views.chart(against, usable.with_policies([mapped]) if against == "both" else usable, sampled, log)
