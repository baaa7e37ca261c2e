"""Backtests as jobs. The example's are cached for all visitors, and an upload's stay in its session."""

import pickle
from functools import partial

import streamlit as st

from drama_core._utils.cache import digest
from drama_core.experiments.backtest.result import Backtest
from drama_core.experiments.backtest.run import cost_of, finished
from drama_core.experiments.backtest.settings import Settings
from drama_core.experiments.backtest.trial import Trial
from drama_core.experiments.record.workspace import OrderLog
from pages.ui.server import compute, uploads
from pages.ui.server.jobs import job
from pages.ui.session import state

REDUCE = "the log, by a filter or to fewer dates, or the number of warehouses"
KEPT = 2  # a backtest, and the same with the suggested split
STOPPED = "backtest:stopped"


def key_of(log: OrderLog, settings: Settings) -> str:
    return digest("backtest", log.identity, repr(settings))


def result(log: OrderLog, settings: Settings, command: str, title: str) -> Backtest | None:
    """None if the visitor stopped it."""
    key = key_of(log, settings)
    kept, claim = state.visit().kept.get("backtests", ({}, None))
    if key in kept:
        kept[key] = kept.pop(key)  # the last to be dropped
    if (test := kept.get(key) or compute.RUNS.peek(key)) is not None:
        st.empty()  # in the progress bar's place, so that what follows keeps its position
        return test
    if st.session_state.get(STOPPED) == key:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown("You stopped this backtest.")
            st.button("Run it", key=f"{title}:again", on_click=st.session_state.pop, args=(STOPPED, None))
        return None

    trial = Trial.of(log.demand, settings)
    stop = partial(st.session_state.update, {STOPPED: key})
    with job(title, cost_of(trial), REDUCE, command, stop, title) as meter:

        def advance(cycles: float) -> None:
            meter.share = min(1.0, meter.share + cycles / len(trial.log.cycles))

        if log.table is None:
            return compute.RUNS.get(key, partial(finished, trial, advance))
        test = finished(trial, advance)
    kept = dict([*kept.items(), (key, test)][-KEPT:])
    claim = uploads.claim(len(pickle.dumps(kept)) / 1e6, claim)
    state.visit().kept["backtests"] = kept if claim else {}, claim
    return test
