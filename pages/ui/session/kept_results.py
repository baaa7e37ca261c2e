"""Results on orders, as jobs. The example's are cached for all, and an upload's stay in its session."""

import pickle
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from drama_core.experiments.cost import Cost
from pages.ui.server import compute, uploads
from pages.ui.server.jobs import Meter, job
from pages.ui.session import state

KEPT = 2  # of each kind, such as a backtest and the same with another split
STOPPED = "result:stopped"
Work = tuple[Cost, Callable[[Meter], Any]]


def kept_result(
    kind: str, key: str, is_private: bool, work: Callable[[], Work], title: str, reduce: str, command: str
) -> Any:
    """None if the visitor stopped it."""
    kept, claim = state.visit().kept.get(f"{kind}s", ({}, None))
    if key in kept:
        kept[key] = kept.pop(key)  # the last to be dropped
    if (found := kept.get(key) or compute.RUNS.peek(key)) is not None:
        st.empty()  # in the progress bar's place, so that what follows keeps its position
        return found
    if st.session_state.get(STOPPED) == key:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"You stopped this {kind}.")
            st.button("Run it", key=f"{title}:again", on_click=st.session_state.pop, args=(STOPPED, None))
        return None

    cost, run = work()
    with job(title, cost, reduce, command, partial(st.session_state.update, {STOPPED: key}), title) as meter:
        if not is_private:
            return compute.RUNS.get(key, partial(run, meter))
        found = run(meter)
    kept = dict([*kept.items(), (key, found)][-KEPT:])
    claim = uploads.claim(len(pickle.dumps(kept)) / 1e6, claim)
    state.visit().kept[f"{kind}s"] = kept if claim else {}, claim
    return found
