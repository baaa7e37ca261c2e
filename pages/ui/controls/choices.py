"""Choices of a scenario, and of how to look at it."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from drama_core.experiments.scenarios.presets import FAMILIES
from drama_core.experiments.scenarios.scenario import Scenario
from pages.ui.session import address, state
from pages.ui.session.binding import bound


def scenario() -> None:
    names = {family: state.latest(family).name for family in FAMILIES}
    # The browser knows an option by its label, so no two may be alike.
    if len({name.strip() for name in names.values()}) < len(names):
        names = {
            family: f"{state.latest(family).source.family_title}: {name}" for family, name in names.items()
        }
    bound(
        st.selectbox,
        "Scenario",
        f"family:{hash(tuple(names.values()))}",
        state.current().family,
        state.switch_to,
        options=list(names),
        format_func=names.get,
    )


def preset(label: str, names: list[str], change: Callable[[Scenario, str], Scenario], otherwise: str) -> None:
    now = state.current().name if state.current().name in names else None
    bound(
        st.selectbox,
        label,
        f"preset:{label}",
        now,
        lambda name: state.replace(change(state.current(), name)) if name else None,
        options=names,
        placeholder=otherwise,
    )


def shown_policy(names: list[str]) -> str:
    """Which of the policies a chart that has room for one shows."""
    address.choice("shown", names, names[-1])
    return str(
        st.segmented_control(
            "Policy shown", names, required=True, key="shown", label_visibility="collapsed", wrap=True
        )
    )


def view(label: str, key: str, choices: list[str], meaning: str | None = None) -> str:
    """A choice of how to look at the result. It is kept in the link, not in the scenario."""
    options: dict[str, Any] = {"default": choices[0], "required": True, "help": meaning, "wrap": True}
    return str(st.segmented_control(label, choices, key=key, bind="query-params", **options))


def among(label: str, key: str, labels: dict[str, str], widget: Callable[..., Any] = st.selectbox) -> str:
    """Like `view`, for more options than fit side by side. The link holds the key, not the label."""
    address.choice(key, list(labels), next(iter(labels)))
    return str(widget(label, list(labels), format_func=labels.get, key=key))
