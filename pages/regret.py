import streamlit as st

from drama_core.experiments.sweeps import LONGEST_SAMPLED_RAMS, with_exact_rams
from drama_core.plots.regret.views.catalogue import VIEWS, views_for
from pages.ui.controls import choices, policies, sizes
from pages.ui.layout import frame
from pages.ui.session.binding import field
from pages.ui.views import regret_views

scenario = frame.begin("Regret", "How much does each policy lose against hindsight, on average?")
is_one_resource = scenario.family == "multisecretary"
side, main = frame.workbench()

with side:
    choices.scenario()
    titles = {name: view.title for name, view in views_for(scenario).items() if view.title}
    with frame.essentials():
        view = VIEWS[choices.among("See how it depends on", "against", titles)]
    if "longest" in view.controls:
        sizes.longest(up_to_a_million=is_one_resource)
    else:
        sizes.horizon()
    if "share" in view.controls:
        meaning = "The stock grows in step with the requests. This sets how much there is."
        field(st.number_input, scenario.share_title, "share", step=0.05, format="%.4g", help=meaning)
    if "one policy" in view.controls:
        labels = {name: scenario.label(name) for name in ["CE", *scenario.offered]}
        scenario = scenario.with_policies([choices.among("Policy", "policy", labels)])
    if "policies" in view.controls:
        scenario = policies.picker_with_both_cwgs()
    policies.settings()
    with st.expander("Axes and sampling"):
        log = True
        if "axes" in view.controls:
            meaning = "On logarithmic axes each tenfold step is as long as the last, so slopes show growth."
            log = choices.view("Axes", "axes", ["Logarithmic", "Linear"], meaning) == "Logarithmic"
        meaning = "How many random runs to average, for a policy whose regret cannot be computed exactly."
        field(st.number_input, "Paths", "paths", step=100, help=meaning)
        meaning = "Average random runs even where the exact answer is known. This takes much longer."
        sampled = choices.switch("Sample the exact ones too", "sampled", meaning)
    is_long = "longest" in view.controls and scenario.longest > LONGEST_SAMPLED_RAMS
    if is_one_resource and is_long and "RAMS" in scenario.policies and not sampled:
        scenario = with_exact_rams(scenario)
        st.caption("For so many requests, RAMS is shown as RAMS ∞, which averages over all futures.")

with main, frame.refusals():
    regret_views.chart(view, policies.usable(scenario, "longest" in view.controls), sampled, log)
