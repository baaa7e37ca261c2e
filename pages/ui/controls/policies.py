"""Controls for the policies, which follow from their cards."""

from functools import partial

import streamlit as st

from drama_core._utils.errors import InputError
from drama_core._utils.text import markdown
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.sweeps import applicable
from drama_core.plots.regret.views.by_radius import RADII
from drama_core.policies import catalogue
from drama_core.policies.card import Option
from drama_core.policies.catalogue import CARDS
from drama_core.policies.cwg import RADIUS
from pages.ui.session import state
from pages.ui.session.binding import control

REGRET = "Regret is what a policy loses against hindsight, which sees every request in advance."


def picker() -> None:
    scenario = state.current()
    meanings = "\n".join(f"- **{name}**. {CARDS[name].meaning}" for name in scenario.offered)
    options = {"options": scenario.offered, "selection_mode": "multi", "help": meanings, "wrap": True}
    control(
        st.pills,
        "Policies",
        f"policies:{scenario.family}",
        list(scenario.policies),
        Scenario.with_policies,
        **options,
    )


def radius() -> None:
    """CwG's, as a slider, for a picture that answers to it."""
    scenario = state.current()
    if "CwG" in scenario.policies:
        steps = sorted({0.0, *RADII, scenario.radius})
        slider = partial(st.select_slider, options=steps, format_func="{:g}".format, help=RADIUS.help)
        control(slider, RADIUS.label, "radius:slider", scenario.radius, lambda s, new: s.but(radius=new))


def settings(but: tuple[str, ...] = ()) -> None:
    with st.expander("Policy settings"):
        for option in catalogue.options_for(state.current().family):
            if option.key not in but:
                _option(option)


def _option(option: Option) -> None:
    widget = st.toggle if option.step is None else partial(st.number_input, step=option.step)
    value = state.current().setting(option)
    control(
        widget, option.label, option.key, value, lambda s, new: s.with_setting(option, new), help=option.help
    )


def applying(scenario: Scenario, longest: bool) -> tuple[Scenario, list[str]]:
    """The scenario without the policies that do not apply, and why each does not."""
    remaining, reasons = applicable(scenario, longest)
    if remaining is None:
        warn(reasons)
        raise InputError("None of the chosen policies applies here. Choose another.")
    return remaining, reasons


def warn(reasons: list[str]) -> None:
    for reason in reasons:
        st.warning(markdown(reason))


def usable(scenario: Scenario, longest: bool) -> Scenario:
    remaining, reasons = applying(scenario, longest)
    warn(reasons)
    return remaining
