"""Controls for the policies, which follow from their cards."""

from collections.abc import Callable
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
from drama_core.policies.cwg import PRACTICAL, PUBLISHED, RADIUS
from pages.ui.session import address, state
from pages.ui.session.binding import control, field

BOTH_CWGS = "both_cwgs"
IN_SIGHT = ("Nearest", "CE", "CwG (practical)", "CwG", "RAMS")


def picker() -> None:
    """The paper's policies and any others that are chosen. The rest are in `settings`."""
    scenario = state.current()
    _pills("Policies", "policies", _in_sight(scenario), scenario, Scenario.with_policies)


def picker_with_both_cwgs() -> Scenario:
    """Like `picker`, but CwG as published joins the practical one on this page, until it is switched off."""
    address.choice(BOTH_CWGS, ["1", "0"], "1")
    scenario = state.current()
    is_extra = PRACTICAL in scenario.policies and PUBLISHED not in scenario.policies
    shown = scenario
    if is_extra and st.session_state[BOTH_CWGS] == "1":
        shown = scenario.with_policies([*scenario.policies, PUBLISHED])

    def change(scenario: Scenario, chosen: list[str]) -> Scenario:
        st.session_state[BOTH_CWGS] = "1" if PUBLISHED in chosen else "0"
        stays_extra = is_extra and PRACTICAL in chosen
        return scenario.with_policies([name for name in chosen if not (stays_extra and name == PUBLISHED)])

    _pills("Policies", "policies", _in_sight(scenario), shown, change)
    return shown


def _in_sight(scenario: Scenario) -> list[str]:
    return [name for name in scenario.offered if name in IN_SIGHT or name in scenario.policies]


def _with_more_policies(scenario: Scenario, names: list[str]) -> Scenario:
    return scenario.with_policies([*scenario.policies, *names])


def _pills(
    label: str,
    key: str,
    names: list[str],
    scenario: Scenario,
    change: Callable[[Scenario, list[str]], Scenario],
) -> None:
    chosen = [name for name in names if name in scenario.policies]
    meanings = "\n".join(f"- **{scenario.label(name)}**. {CARDS[name].meaning}" for name in names)
    options = {"options": names, "selection_mode": "multi", "help": meanings, "wrap": True}
    options["format_func"] = scenario.informed().label
    control(st.pills, label, f"{key}:{scenario.family}", chosen, change, **options)


def radius() -> None:
    """CwG's, as a slider, for a picture that answers to it."""
    scenario = state.current()
    if "CwG" in scenario.policies:
        steps = sorted({0.0, *RADII, scenario.radius})
        slider = partial(st.select_slider, options=steps, format_func="{:g}".format, help=RADIUS.help)
        control(slider, RADIUS.label, "radius:slider", scenario.radius, lambda s, new: s.but(radius=new))


def settings(but: tuple[str, ...] = ()) -> None:
    """What is folded away: the other policies, every policy's settings, and the seed."""
    scenario = state.current()
    with st.expander("More policies and settings"):
        if others := [name for name in scenario.offered if name not in _in_sight(scenario)]:
            _pills("Other policies", "others", others, scenario, _with_more_policies)
        if "seed" not in but:
            field(st.number_input, "Seed", "seed", step=1, help="The same seed gives the same requests.")
        for option in catalogue.options_for(scenario.family):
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
