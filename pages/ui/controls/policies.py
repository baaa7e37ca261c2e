"""Controls for the policies, which follow from their cards."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from drama_core._utils.errors import InputError
from drama_core._utils.text import markdown
from drama_core.experiments.record import changes
from drama_core.experiments.record.workspace import Workspace
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.sweeps import applicable
from drama_core.plots.regret.views.by_radius import RADII
from drama_core.policies import catalogue
from drama_core.policies.card import Option
from drama_core.policies.catalogue import CARDS
from drama_core.policies.cwg import PRACTICAL, PUBLISHED, RADIUS
from pages.ui.session import state
from pages.ui.session.binding import bound, control, field

IN_SIGHT = ("Nearest", "CE", "CwG (practical)", "CwG", "RAMS")


def picker() -> None:
    """The paper's policies and any others that are chosen. The rest are in `settings`."""
    scenario = state.current()
    _pills("Policies", "policies", _in_sight(scenario), scenario, _choose)


def picker_with_both_cwgs() -> Scenario:
    """Like `picker`, but CwG as published joins the practical one on this page, until it is switched off."""
    scenario = state.current()
    is_extra = PRACTICAL in scenario.policies and PUBLISHED not in scenario.policies
    shown = scenario
    if is_extra and state.space().record.both_cwgs:
        shown = scenario.with_policies([*scenario.policies, PUBLISHED])

    def change(space: Workspace, chosen: list[str]) -> Workspace:
        stays_extra = is_extra and PRACTICAL in chosen
        kept = scenario.with_policies([name for name in chosen if not (stays_extra and name == PUBLISHED)])
        is_offered = PUBLISHED in scenario.offered
        both = PUBLISHED in chosen if is_offered else space.record.both_cwgs
        return changes.with_record(changes.edited(space, kept), both_cwgs=both)

    _pills("Policies", "policies", _in_sight(scenario), shown, partial(state.enter, change))
    return shown


def _in_sight(scenario: Scenario) -> list[str]:
    return [name for name in scenario.offered if name in IN_SIGHT or name in scenario.policies]


def _choose(names: list[str]) -> None:
    state.adopt(state.current().with_policies(names))


def _pills(
    label: str, key: str, names: list[str], scenario: Scenario, apply: Callable[[list[str]], None]
) -> None:
    chosen = [name for name in names if name in scenario.policies]
    meanings = "\n".join(f"- **{scenario.label(name)}**. {CARDS[name].meaning}" for name in names)
    options = {"options": names, "selection_mode": "multi", "help": meanings, "wrap": True}
    options["format_func"] = scenario.informed().label
    bound(st.pills, label, f"{key}:{scenario.family}", chosen, apply, **options)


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
            _pills(
                "Other policies",
                "others",
                others,
                scenario,
                lambda more: _choose([*scenario.policies, *more]),
            )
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
