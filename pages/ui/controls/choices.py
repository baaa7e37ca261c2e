"""Choices of a scenario, and of how to look at it."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import streamlit as st

from drama_core.experiments.scenarios.presets import FAMILIES
from pages.ui.session import address, state
from pages.ui.session.binding import bound

Value = TypeVar("Value")


def scenario() -> None:
    names = {family: state.space().scenario(family).name for family in FAMILIES}
    # The browser knows an option by its label, so no two may be alike.
    if len({name.strip() for name in names.values()}) < len(names):
        names = {
            family: f"{state.space().scenario(family).source.family_title}: {name}"
            for family, name in names.items()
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


def preset(label: str, names: list[str], choose: Callable[[str], None], otherwise: str) -> None:
    now = state.current().name if state.current().name in names else None
    bound(
        st.selectbox,
        label,
        f"preset:{label}",
        now,
        lambda name: choose(name) if name else None,
        options=names,
        placeholder=otherwise,
    )


def linked(
    widget: Callable[..., Any],
    label: str,
    key: str,
    values: Mapping[str, Value],
    default: Value,
    **options: Any,
) -> Value:
    """A choice of how to look at the result. It is kept in the link, where `values` gives each one's text."""
    texts = {value: text for text, value in values.items()}
    chosen = values[address.choice(key, values, texts[default])]
    bound(widget, label, key, chosen, lambda new: address.choose(key, texts.get(new)), **options)
    return chosen


def view(
    label: str, key: str, choices: list[str], meaning: str | None = None, default: int = 0, **look: Any
) -> str:
    """A few options, side by side."""
    look |= {"options": choices, "required": True, "wrap": True, "help": meaning}
    return linked(
        st.segmented_control, label, key, {each: each for each in choices}, choices[default], **look
    )


def shown_policy(names: list[str]) -> str:
    """Which of the policies a chart that has room for one shows."""
    return view("Policy shown", "shown", names, default=-1, label_visibility="collapsed")


def among(label: str, key: str, labels: dict[str, str], widget: Callable[..., Any] = st.selectbox) -> str:
    """Like `view`, for more options than fit side by side. The link holds the key, not the label."""
    keys = list(labels)
    return linked(
        widget, label, key, {each: each for each in keys}, keys[0], options=keys, format_func=labels.get
    )


def switch(label: str, key: str, meaning: str | None = None) -> bool:
    return linked(st.toggle, label, key, {"true": True, "false": False}, False, help=meaning)
