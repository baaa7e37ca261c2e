"""Controls for what goes wrong, and how much."""

from functools import partial
from typing import Any

import streamlit as st

from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.what_if import DIALS, WhatIf
from drama_core.explain.sentences.what_if import WORDS, amount_text
from pages.ui.session import state
from pages.ui.session.binding import control


def _changed(name: str, scenario: Scenario, new: Any) -> Scenario:
    return scenario.but(what_if=scenario.supposed.but(**{name: new}))


def kind() -> None:
    control(
        st.pills,
        "What if…",
        "what_if:kind",
        state.current().supposed.kind,
        lambda scenario, new: scenario.but(what_if=WhatIf.usual(new)),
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
        words.control,
        f"what_if:{now.kind}",
        now.amount,
        partial(_changed, "amount"),
        options=sorted({*DIALS[now.kind].amounts, now.amount}),
        format_func=partial(amount_text, now.kind),
        help=words.guide,
    )
    if words.telling:
        control(st.toggle, words.telling, "what_if:told", now.told, partial(_changed, "told"))
