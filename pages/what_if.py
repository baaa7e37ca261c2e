import streamlit as st

from pages.ui.controls import choices, policies, sizes, what_if
from pages.ui.layout import frame
from pages.ui.session.binding import field
from pages.ui.views import what_if_views

scenario = frame.begin(
    "What if", "What happens when the forecast is wrong?", "multisecretary", True, what_if=True
)
side, main = frame.workbench()

with side:
    what_if.kind(view_of_the_end=what_if_views.BEYOND_BEST)
    what_if.amount()
    with frame.essentials():
        show = choices.view("Show", "view", what_if_views.offered(scenario))
    if show == what_if_views.ONE_PATH:
        sizes.new_path()
    policies.picker()
    with st.expander("Sizes and sampling"):
        if show in (what_if_views.BY_LENGTH, what_if_views.BEYOND_BEST):
            sizes.longest()
        else:
            sizes.horizon_and_budget()
        meaning = (
            "A regret that cannot be computed exactly is averaged over this many paths, or more if quick."
        )
        field(st.number_input, "Paths, at least", "paths", step=20, help=meaning)
    policies.settings(but=() if show == what_if_views.ONE_PATH else ("seed",))

with main, frame.refusals():
    what_if_views.VIEWS[show](scenario)
