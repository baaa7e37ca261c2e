import streamlit as st

from drama_core.experiments.sweeps import LONGEST_SAMPLED_RAMS, with_exact_rams
from drama_core.plots.regret.views.catalogue import VIEWS, views_for
from pages.ui.controls import choices, policies, sizes
from pages.ui.layout import frame
from pages.ui.session.binding import field
from pages.ui.views import regret_views

scenario = frame.begin("Regret", "How much does each policy lose against hindsight, on average?")
is_one_resource = scenario.family == "multisecretary"
words = scenario.words.md
side, main = frame.workbench()

with side:
    choices.scenario()
    titles = {name: view.title for name, view in views_for(scenario).items() if view.title}
    titles = {name: scenario.words.retold(title) for name, title in titles.items()}
    titles["budget"] = f"The {scenario.words.stock}"
    with frame.essentials():
        view = VIEWS[choices.among("See how it depends on", "against", titles)]
    if "longest" in view.controls:
        sizes.longest(up_to_a_million=is_one_resource)
    else:
        sizes.horizon()
    if "share" in view.controls:
        meaning = words.retold("The stock grows in step with the requests. This sets how much there is.")
        field(
            st.number_input,
            scenario.source.share_title(words),
            "share",
            step=0.05,
            format="%.4g",
            help=meaning,
        )
    if "one policy" in view.controls:
        labels = {name: scenario.label(name) for name in ["CE", *scenario.offered]}
        scenario = scenario.with_policies([choices.among("Policy", "policy", labels)])
    if "policies" in view.controls:
        policies.picker()
        scenario = policies.with_both_cwgs()
    policies.settings(
        ("static_tail",) if view.name == "radius" else (), both_cwgs="policies" in view.controls
    )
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
        st.caption(f"For so many {words.requests}, RAMS is shown as RAMS ∞, which averages over all futures.")

with main, frame.refusals():
    regret_views.chart(view, policies.usable(scenario, "longest" in view.controls), sampled, log)
