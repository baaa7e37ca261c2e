"""The list of pages. Each URL equals its file's name, which deep links on a cold server need."""

from copy import copy
from pathlib import Path
from typing import Any

import streamlit as st

from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.value_sources import DistanceSaved, Observed
from pages.ui.server.setup import attach

FOLDER = Path(__file__).resolve().parents[2]
HOME = "start"
TITLES = {
    "start": "Start",
    "design": "Design",
    "demand": "Demand",
    "sample_path": "Sample path",
    "regret": "Regret",
    "why": "Why",
    "what_if": "What if",
    "fulfillment": "Fulfillment",
    "backtest": "Backtest",
    "route": "Route",
    "network": "Network",
    "play": "Games",
    "paper": "Paper",
}
# The pages of the unnamed group stand on their own in the menu.
MENU = {
    "": ("start", "design", "sample_path", "regret"),
    "Your data": ("demand", "fulfillment", "backtest", "route"),
    "More": ("why", "what_if", "network", "play", "paper"),
}
FAMILY_PAGES = {
    "multisecretary": ("sample_path", "design", "regret", "why", "play"),
    "matching": ("fulfillment", "regret", "demand"),
    "network": ("network", "regret"),
}


def pages_for(scenario: Scenario) -> tuple[str, ...]:
    """Those that show it, the best first."""
    if scenario.what_if is not None:
        return ("what_if",)
    is_demand = isinstance(scenario.source, Observed | DistanceSaved)
    return FAMILY_PAGES[scenario.family] + (("demand",) if is_demand else ())


def page(name: str) -> Any:
    if name == HOME:
        return st.Page(FOLDER / f"{name}.py", title=TITLES[name], url_path="home", default=True)
    return st.Page(FOLDER / f"{name}.py", title=TITLES[name])


def navigate() -> Any:
    attach()
    st.session_state["navigation_ready"] = True
    if "pages" not in st.session_state:  # each page looks up its file, which is slow
        st.session_state["pages"] = menu = {group: list(map(page, names)) for group, names in MENU.items()}
        # The default page answers only to "/", so a hidden twin answers to its name.
        menu[""].append(st.Page(FOLDER / f"{HOME}.py", title=TITLES[HOME], visibility="hidden"))
    # A page may be run only once, and a visitor's runs can overlap, so each run gets copies.
    copies = {group: list(map(copy, pages)) for group, pages in st.session_state["pages"].items()}
    return st.navigation(copies, position="top")


def ensure_navigation() -> None:
    """On a cold server Streamlit runs a linked page without app.py; hand control back to it."""
    if "navigation_ready" not in st.session_state:
        navigate()
        st.rerun()
