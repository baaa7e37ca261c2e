"""Controls for what goes wrong, and how much."""

from functools import partial
from typing import Any

import streamlit as st

from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.what_if import DIALS, Kind
from drama_core.explain.sentences.what_if import WORDS, amount_text
from pages.ui.session import address, state
from pages.ui.session.binding import bound, control

EARLIER_VIEW = "what_if:earlier_view"


def _changed(name: str, scenario: Scenario, new: Any) -> Scenario:
    return scenario.but(what_if=scenario.supposed.but(**{name: new}))


def kind(view_of_the_end: str) -> None:
    """Choosing an uncertain end also turns to its own view, and leaving it turns back."""

    def choose(new: Kind) -> None:
        state.adopt(state.current().but(what_if=state.space().record.supposition.entered_for(new)))
        view, kept = address.view(), state.visit().kept
        if state.current().supposed.is_about_the_end:
            kept[EARLIER_VIEW] = view.get("view")
            address.choose("view", view_of_the_end)
        elif view.get("view") == view_of_the_end:
            address.choose("view", kept.pop(EARLIER_VIEW, None))

    bound(
        st.pills,
        "What if…",
        "what_if:kind",
        state.current().supposed.kind,
        choose,
        options=list(WORDS),
        format_func=lambda each: WORDS[each].choice,
        required=True,
        wrap=True,
    )


def amount() -> None:
    now = state.current().supposed
    words = WORDS[now.kind]
    control(
        st.select_slider,
        state.current().words.md.retold(words.control),
        f"what_if:{now.kind}",
        now.amount,
        partial(_changed, "amount"),
        options=sorted({*DIALS[now.kind].amounts, now.amount}),
        format_func=partial(amount_text, now.kind),
        help=state.current().words.md.retold(words.guide),
    )
    if words.telling:
        control(st.toggle, words.telling, "what_if:told", now.told, partial(_changed, "told"))
