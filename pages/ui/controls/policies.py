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

IN_SIGHT = ("Nearest", "CE", PRACTICAL, "RAMS")


def picker() -> None:
    """CE, CwG and RAMS, and any others that are chosen. The rest are in `settings`."""
    scenario = state.current()
    _pills("Policies", "policies", _in_sight(scenario), scenario, partial(state.enter, _chosen))


def with_both_cwgs() -> Scenario:
    """On Regret, CwG as published joins the practical one, until it is switched off in `settings`."""
    scenario = state.current()
    is_added = PRACTICAL in scenario.policies and state.space().record.both_cwgs
    return scenario.with_policies([*scenario.policies, PUBLISHED]) if is_added else scenario


def _in_sight(scenario: Scenario) -> list[str]:
    return [name for name in scenario.offered if name in IN_SIGHT or name in scenario.policies]


def _chosen(space: Workspace, names: list[str]) -> Workspace:
    """Once the published CwG is switched off, Regret does not bring it back."""
    scenario = state.current()
    if PUBLISHED in scenario.policies and PUBLISHED not in names:
        space = changes.with_record(space, both_cwgs=False)
    return changes.edited(space, scenario.with_policies(names), state.visit().supposing)


def _chosen_too(space: Workspace, adds_published: bool, more: list[str]) -> Workspace:
    policies = state.current().policies
    if adds_published and PRACTICAL in policies and PUBLISHED not in policies:
        space = changes.with_record(space, both_cwgs=PUBLISHED in more)
        more = [name for name in more if name != PUBLISHED]
    return _chosen(space, [*policies, *more])


def _pills(
    label: str, key: str, names: list[str], scenario: Scenario, apply: Callable[[list[str]], None]
) -> None:
    chosen = [name for name in names if name in scenario.policies]
    meanings = "\n".join(f"- **{scenario.label(name)}**. {CARDS[name].meaning}" for name in names)
    labels = {name: scenario.informed().label(name) for name in names}
    if PUBLISHED not in names:
        labels[PRACTICAL] = "CwG"
    options = {"options": names, "selection_mode": "multi", "help": meanings, "wrap": True}
    bound(st.pills, label, f"{key}:{scenario.family}", chosen, apply, format_func=labels.get, **options)


def radius() -> None:
    """CwG's, as a slider, for a picture that answers to it."""
    scenario = state.current()
    if "CwG" in scenario.policies:
        steps = sorted({0.0, *RADII, scenario.radius})
        slider = partial(st.select_slider, options=steps, format_func="{:g}".format, help=RADIUS.help)
        control(slider, RADIUS.label, "radius:slider", scenario.radius, lambda s, new: s.but(radius=new))


def settings(but: tuple[str, ...] = (), both_cwgs: bool = False) -> None:
    """What is folded away: the other policies, every policy's settings, and the seed."""
    scenario = state.current()
    with st.expander("More policies and settings"):
        if others := [name for name in scenario.offered if name not in _in_sight(scenario)]:
            shown = with_both_cwgs() if both_cwgs else scenario
            _pills("Other policies", "others", others, shown, partial(state.enter, _chosen_too, both_cwgs))
        if "seed" not in but:
            field(st.number_input, "Seed", "seed", step=1, help="The same seed gives the same paths.")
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
