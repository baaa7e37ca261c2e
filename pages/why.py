import streamlit as st

from pages.ui.controls import choices, policies, shape, sizes
from pages.ui.layout import frame
from pages.ui.session import state
from pages.ui.views import why_views
from pages.ui.views.why_views import COSTS, MOST_REQUESTS, VIEWS

question = "Why does RAMS do so well, and why must every policy lose something?"
whole = frame.begin("Why", question, "multisecretary")
side, main = frame.workbench()

with side:
    with frame.essentials():
        show = choices.view("Show", "show", VIEWS)
    scenario = whole.but(horizon=min(whole.horizon, MOST_REQUESTS[show]))
    if show == COSTS and 0 < scenario.budget < scenario.horizon:  # its stock is the slider under the maps
        sizes.horizon()
    else:
        sizes.horizon_and_budget()
    if scenario.horizon < whole.horizon:
        st.caption(
            f"This view draws at most {whole.words.md.count_requests(scenario.horizon)}, so it has scaled "
            f"the stock down to {whole.words.md.count_items(scenario.budget)}."
        )
    shape.gap_and_beta()
    if show == COSTS:
        policies.picker()
        policies.settings()
        st.caption("RAMS is shown as RAMS ∞, which averages over all futures and so has an exact map.")
        st.caption("Click a map to move the ✕, and read what each policy does there.")
    else:
        st.button("New first half", on_click=state.next_path, type="primary", width="stretch")

with main, frame.refusals():
    if show == COSTS:
        why_views.where_mistakes_are_dear(scenario)
    else:
        why_views.two_endings(scenario)
