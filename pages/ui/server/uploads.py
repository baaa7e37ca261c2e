"""Counts what sessions keep of their uploads against one budget of memory."""

import streamlit as st

from drama_core._utils.cache import megabytes_of
from drama_core._utils.errors import InputError
from pages.ui.server import limits
from pages.ui.server.memory_budget import Claim, MemoryBudget
from pages.ui.server.setup import reclaim_memory

HELD = MemoryBudget(0.6 * limits.limit("DRAMA_MAX_MEGABYTES"))


def _claim(slot: str, *data: object) -> Claim | None:
    """Visitors who have left give way to one who is here."""
    megabytes = sum(map(megabytes_of, data))
    earlier = st.session_state.get(f"held:{slot}")
    while (claim := HELD.claim(megabytes, instead_of=earlier)) is None:
        if not reclaim_memory():
            return HELD.claim(megabytes, instead_of=earlier)  # another script may just have reclaimed it
    return claim


def try_to_hold(slot: str, data: object) -> bool:
    """Count `data` against the server's budget until the session ends or the slot is used again."""
    st.session_state[f"held:{slot}"] = claim = _claim(slot, data)
    return claim is not None


def release(*slots: str) -> None:
    for slot in slots:
        st.session_state.pop(f"held:{slot}", None)


def hold(slot: str, *data: object) -> None:
    """After a refusal the slot's earlier data is still in use, and still counts."""
    if (claim := _claim(slot, *data)) is None:
        raise InputError(
            "The server holds too many visitors' uploads just now. "
            "Try again later, or run the app on your own computer."
        )
    st.session_state[f"held:{slot}"] = claim
