"""The controls that several pages have."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from drama_core.captions import glossary
from drama_core.errors import InputError
from drama_core.experiments.sweeps import applicable
from drama_core.scenarios.scenario import FAMILY_POLICIES, Scenario
from drama_core.text import markdown
from pages.ui import state
from pages.ui.binding import bound, control, field

LONGEST_PATH = 100_000
FAMILY_TITLES = {"multisecretary": "One resource", "matching": "Fulfillment", "network": "Network"}


def horizon(label: str = "Requests, T") -> None:
    field(st.number_input, label, "horizon", step=100, help="Stock scales with it.")


def sizes() -> None:
    left, right = st.columns(2, wrap=False)
    with left:
        horizon()
    with right:
        meaning = "How many requests can be accepted."
        control(
            st.number_input,
            "Budget, B",
            "budget",
            state.current().budget,
            Scenario.with_budget,
            step=10,
            help=meaning,
        )
    if state.current().budget >= state.current().horizon:
        st.caption("The budget covers every request, so there is nothing to ration.")


def scenario_choice() -> None:
    names = {family: state.latest(family).name for family in FAMILY_POLICIES}
    # The browser knows an option by its label, so no two may be alike.
    if len({name.strip() for name in names.values()}) < len(names):
        names = {family: f"{FAMILY_TITLES[family]}: {name}" for family, name in names.items()}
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
    _from_address("shown", names, names[-1])
    return str(
        st.segmented_control(
            "Policy shown", names, required=True, key="shown", label_visibility="collapsed", wrap=True
        )
    )


def _from_address(key: str, options: list[str], default: str) -> None:
    """Keep a choice whose options change in the session and in the address."""
    chosen = next(
        each for each in (st.session_state.get(key), st.query_params.get(key), default) if each in options
    )
    st.session_state[key] = chosen
    if st.query_params.get(key) != chosen:
        st.query_params[key] = chosen


def longest() -> None:
    now = state.current().longest
    steps = sorted({now, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000, LONGEST_PATH})
    field(st.select_slider, "Longest horizon, T", "longest", options=steps, format_func="{:,}".format)


def view(label: str, key: str, choices: list[str], meaning: str | None = None) -> str:
    """A choice of how to look at the result. It is kept in the link, not in the scenario."""
    options: dict[str, Any] = {"default": choices[0], "required": True, "help": meaning, "wrap": True}
    return str(st.segmented_control(label, choices, key=key, bind="query-params", **options))


def seed() -> None:
    left, right = st.columns(2, vertical_alignment="bottom", wrap=False)
    with left:
        field(st.number_input, "Seed", "seed", step=1, help="The same seed gives the same requests.")
    right.button("New path", on_click=state.next_path, type="primary", width="stretch")


def policies() -> None:
    scenario = state.current()
    meanings = "\n".join(f"- **{name}**. {glossary.POLICIES[name]}" for name in scenario.offered)
    options = {"options": scenario.offered, "selection_mode": "multi", "help": meanings, "wrap": True}
    control(
        st.pills,
        "Policies",
        f"policies:{scenario.family}",
        list(scenario.policies),
        Scenario.with_policies,
        **options,
    )


def policy_settings() -> None:
    with st.expander("Policy settings"):
        field(
            st.number_input,
            "Futures, K",
            "futures",
            step=10,
            help="How many futures RAMS samples for each decision.",
        )
        if state.current().family != "multisecretary":
            kept = (
                "Draw the futures once and shorten them, which is much faster. "
                "Algorithm 2 draws afresh each period."
            )
            field(st.toggle, "Keep the futures", "kept_futures", help=kept)
            if state.current().family == "network":
                margin = "A planned share within 2κ√(ln τ / τ) of 0 or 1 is rounded, with τ periods left."
                field(st.number_input, "Boundary Attracted: κ", "kappa", step=0.05, help=margin)
            return
        reach = (
            "CwG moves to a gap within √(radius · ln τ / τ) of CE's cut-off, with τ requests left. "
            "The paper uses 2."
        )
        field(st.number_input, "CwG: radius", "radius", step=0.1, help=reach)
        tail = "As in the paper's Algorithm 1, freeze the threshold for the last 64 ln(1/ε₀)/ε₀² requests."
        field(st.toggle, "CwG: static tail", "static_tail", help=tail)


def policy_key(names: list[str]) -> None:
    st.caption(" ".join([glossary.REGRET, *(f"**{name}**. {glossary.POLICIES[name]}" for name in names)]))


def choice(label: str, key: str, labels: dict[str, str], widget: Callable[..., Any] = st.selectbox) -> str:
    """Like `view`, for more options than fit side by side. The link holds the key, not the label."""
    _from_address(key, list(labels), next(iter(labels)))
    return str(widget(label, list(labels), format_func=labels.get, key=key))


def usable(scenario: Scenario, longest: bool) -> Scenario:
    """The scenario without the policies that do not apply, each of which is explained."""
    remaining, reasons = applicable(scenario, longest)
    for reason in reasons:
        st.warning(markdown(reason))
    if remaining is None:
        raise InputError("None of the chosen policies applies here. Choose another.")
    return remaining
