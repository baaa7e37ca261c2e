"""Runs work for a page: cached, with progress and partial results, and stoppable.

Streamlit stops a script at its next Streamlit call once the visitor has changed a control or left.
Updating the progress bar from the core's stopping points is therefore also what ends abandoned work.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import streamlit as st

from drama_core.experiments.estimate import simulate
from drama_core.experiments.tasks import Point, Result, Results, tasks_of
from drama_core.memo import Memo, digest
from drama_core.multisecretary.profiles import Profile, profile
from drama_core.policies import Policy
from drama_core.progress import watching
from drama_core.scenarios.scenario import Scenario

RESULTS = Memo(megabytes=16)
RUNS = Memo(megabytes=40)
PROGRESS_SECONDS = 0.4
REDRAW_SECONDS = 1.5


class Meter:
    """A progress bar that appears only if the work turns out to be slow."""

    def __init__(self, text: str, stop: Callable[[], None] | None = None, key: str = "") -> None:
        self.text, self.stop, self.key, self.share = text, stop, key, 0.0
        self.slot, self.shown = st.empty(), time.monotonic()
        self.bar: Any = None

    def __call__(self) -> None:
        if time.monotonic() - self.shown < PROGRESS_SECONDS:
            return
        if self.bar is None:
            row = self.slot.container(horizontal=True, vertical_alignment="center")
            self.bar = row.progress(0.0)
            if self.stop:
                row.button("Stop", key=f"{self.key}:stop", on_click=self.stop)
        self.bar.progress(self.share, self.text)
        self.shown = time.monotonic()


@contextmanager
def job(scenario: Scenario, names: Sequence[str]) -> Iterator[Meter]:
    """Work on single paths of these policies."""
    meter = Meter("Running the policies")
    with watching(meter):
        yield meter
    meter.slot.empty()


def _each_policy(scenario: Scenario, compute: Callable[[Policy], Any], *key: Any) -> dict[str, Any]:
    found, content = {}, digest(scenario.source, scenario.horizon, scenario.share, scenario.seed, *key)
    with job(scenario, scenario.policies) as meter:
        for name in scenario.policies:
            policy = scenario.policy(name)
            found[name] = RUNS.get(f"{content}/{policy!r}", partial(compute, policy))
            meter.share = len(found) / len(scenario.policies)
    return found


def runs(scenario: Scenario) -> dict[str, Any]:
    """Each policy on the scenario's path."""
    return _each_policy(scenario, lambda policy: simulate(scenario.problem(), policy, scenario.seed))


def profiles(scenario: Scenario, periods: list[int]) -> dict[str, Profile]:
    def compute(policy: Policy) -> Profile:
        return profile(scenario.problem(), policy, periods, scenario.paths, scenario.seed)

    return _each_policy(scenario, compute, periods, scenario.paths)


def estimate(
    points: Sequence[Point], key: str, draw: Callable[[Results, str], object] | None = None
) -> Results:
    """Compute `points`, calling `draw(results so far, a unique key)` now and then, and at the end."""
    tasks = tasks_of(points)
    results: dict[str, Result] = {t.key: kept for t in tasks if (kept := RESULTS.peek(t.key)) is not None}
    job = digest([task.key for task in tasks])
    if len(results) < len(tasks) and st.session_state.get(f"{key}:stopped") == job:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"Stopped after {len(results):,} of {len(tasks):,} parts.")
            st.button(
                "Continue",
                key=f"{key}:continue",
                on_click=lambda: st.session_state.pop(f"{key}:stopped", None),
            )
    else:
        meter = Meter(
            "Computing expected regret", lambda: st.session_state.update({f"{key}:stopped": job}), key
        )
        drawn = time.monotonic() - REDRAW_SECONDS / 2
        with watching(meter):
            for task in tasks:
                if task.key in results:
                    continue
                meter.share = len(results) / len(tasks)
                meter()
                if draw and results and time.monotonic() - drawn > REDRAW_SECONDS:
                    draw(results, f"{key}:{len(results)}")
                    drawn = time.monotonic()
                results[task.key] = RESULTS.get(task.key, task.run)
        meter.slot.empty()
    if draw:
        draw(results, key)
    return results
