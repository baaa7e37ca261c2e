import streamlit as st

from drama_core.plots.regret.views.catalogue import VIEWS, views_for
from pages.ui.controls import choices, policies, sizes
from pages.ui.layout import frame
from pages.ui.session.binding import field
from pages.ui.views import regret_views

scenario = frame.begin("Regret", "How much does each policy lose against hindsight, on average?")
side, main = frame.workbench()

with side:
    choices.scenario()
    titles = {name: view.title for name, view in views_for(scenario).items() if view.title}
    with frame.essentials():
        view = VIEWS[choices.among("See how it depends on", "against", titles)]
    if "longest" in view.controls:
        sizes.longest()
    else:
        sizes.horizon()
    if "share" in view.controls:
        meaning = "The stock grows in step with the requests. This sets how much there is."
        field(st.number_input, scenario.share_title, "share", step=0.05, format="%.4g", help=meaning)
    log = True
    if "axes" in view.controls:
        meaning = "On logarithmic axes each tenfold step is as long as the last, so slopes show growth."
        log = choices.view("Axes", "axes", ["Logarithmic", "Linear"], meaning) == "Logarithmic"
    if "one policy" in view.controls:
        mapped = choices.among(
            "Policy", "policy", {name: name for name in dict.fromkeys(["CE", *scenario.offered])}
        )
    if "policies" in view.controls:
        policies.picker()
    policies.settings()
    with st.expander("Sampling"):
        meaning = "How many random runs to average, for a policy whose regret cannot be computed exactly."
        field(st.number_input, "Paths", "paths", step=100, help=meaning)
        meaning = "A check: average random runs even where the exact answer is known."
        sampled = st.toggle("Sample the exact ones too", key="sampled", bind="query-params", help=meaning)

with main, frame.refusals():
    if "one policy" in view.controls:
        scenario = scenario.with_policies([mapped])
    regret_views.chart(view, policies.usable(scenario, "longest" in view.controls), sampled, log)
