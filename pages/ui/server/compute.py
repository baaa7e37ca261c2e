"""The results that pages ask for: cached for all visitors, and computed as jobs when missing."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from drama_core._utils.cache import ResultCache, digest
from drama_core._utils.locations import ASSETS
from drama_core._utils.precomputed import PrecomputedResults
from drama_core.experiments.code import SCENARIO_FILE
from drama_core.experiments.cost import Cost, combined, profile_cost, run_cost
from drama_core.experiments.estimate import simulate
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.what_if import DIALS
from drama_core.experiments.sweeps import at_horizon
from drama_core.experiments.tasks import Point, Result, Results, Task, cost_of, tasks_of
from drama_core.explain import lesson, typical
from drama_core.explain.lesson_steps import Step
from drama_core.explain.sentences.shipping import path_summary
from drama_core.io.fulfillment.problem import Fulfillment
from drama_core.problems.multisecretary.problem import Multisecretary
from drama_core.problems.multisecretary.profiles import Profile, profile
from drama_core.problems.results import Run
from pages.ui.server import limits
from pages.ui.server.jobs import Meter, job, reserved_memory
from pages.ui.server.scheduler import LONG_SECONDS
from pages.ui.server.spare_core import on_a_spare_core

PRECOMPUTED = PrecomputedResults(ASSETS / "precomputed.zip")  # `make precomputed` rebuilds it
RESULTS = ResultCache(megabytes=12, precomputed=PRECOMPUTED)
RUNS = ResultCache(megabytes=30, precomputed=PRECOMPUTED)
MORE_PATHS = (3000, 2000, 1000, 500, 200, 100)
QUICK_SECONDS = 1.5  # estimated, for one point of all the sampled curves
REDRAW_SECONDS = 1.0  # of processor time, so that a busy server does not draw more


def batch_command(against: str = "nothing") -> str:
    return f"drama regret {SCENARIO_FILE} --against {against}"


def path_job(
    scenario: Scenario, each: Callable[[Scenario, str], Cost] = run_cost
) -> AbstractContextManager[Meter]:
    cost = combined((each(scenario, name) for name in scenario.policies), kept=True)
    reduce = "the requests, the futures or the number of policies" + (
        " or paths" if each is profile_cost else ""
    )
    return job("Running the policies", cost, reduce, batch_command())


def _key(scenario: Scenario, name: str, *more: Any) -> str:
    return digest(scenario.identity, scenario.seed, repr(scenario.policy(name)), *more)


def load_runs(scenario: Scenario) -> dict[str, Any]:
    """With no Streamlit call, for downloads: they fetch the runs again so that no session holds them."""
    return {
        scenario.label(name): RUNS.get(_key(scenario, name), partial(_run, scenario, name))
        for name in scenario.policies
    }


def _run(scenario: Scenario, name: str) -> Run:
    """Without its problem, which may be large and would be kept once for each run."""
    return replace(simulate(scenario.problem(), scenario.policy(name), scenario.seed), problem=None)


@contextmanager
def runs(scenario: Scenario, each: Callable[[Scenario, str], Cost] = run_cost) -> Iterator[dict[str, Any]]:
    """Each policy on the scenario's path. They are let go at the end of the block."""
    with path_job(scenario, each):
        found = load_runs(scenario)
        try:
            yield found
        finally:
            found.clear()


def lesson_scenario(step: Step, setting: float, seed: int) -> Scenario:
    """Finding a typical path takes many, so its seed is kept like any result."""
    key = digest("lesson", step.number, seed)
    chosen = RESULTS.get(key, lambda: lesson.scenario_for(step, setting, seed).seed)
    return step.scenario(setting).but(seed=chosen)


def typicality(scenario: Scenario) -> str:
    key = digest("typicality", [_key(scenario, name) for name in scenario.policies])
    return RESULTS.get(key, lambda: typical.typicality(scenario, load_runs(scenario)))


def shipping_summary(scenario: Scenario, name: str, run: Run) -> str:
    """It takes a solver, and so is kept like any result."""
    problem = scenario.problem_as(Fulfillment)
    return RESULTS.get(
        _key(scenario, name, "summary", repr(scenario.words)),
        partial(path_summary, problem, name, run, scenario.words),
    )


def profiles(scenario: Scenario, periods: list[int]) -> dict[str, Profile]:
    found = {}
    with path_job(scenario, profile_cost) as meter:
        for name in scenario.policies:
            compute = partial(
                profile,
                scenario.problem_as(Multisecretary),
                scenario.policy(name),
                periods,
                scenario.paths,
                scenario.seed,
            )
            found[scenario.label(name)] = RUNS.get(_key(scenario, name, periods, scenario.paths), compute)
            meter.share = len(found) / len(scenario.policies)
    return found


def with_more_paths(scenario: Scenario) -> Scenario:
    """As many as are quick to sample, and no fewer than its own. They are the same at every amount."""
    usual = scenario.but(what_if=scenario.supposed.but(amount=DIALS[scenario.supposed.kind].default))
    for paths in MORE_PATHS:
        points = at_horizon(usual.but(paths=paths))
        if cost_of(point for point in points if not point.exact).seconds <= QUICK_SECONDS:
            return scenario.but(paths=max(paths, scenario.paths))
    return scenario


def is_known(points: Sequence[Point]) -> bool:
    return all(point.exact and point.tasks[0].key in RESULTS for point in points)


def _result(task: Task) -> Result:
    def run() -> Result:
        with reserved_memory(task.cost.megabytes):
            return task.run()

    return RESULTS.get(task.key, run)


def _shared_out(tasks: list[Task]) -> tuple[list[Task], list[Task]]:
    """The order for the job itself, and for a spare core. Exact tasks are taken from opposite ends."""
    if any(task.paths is not None for task in tasks):
        return tasks, []
    quickest_first = sorted(tasks, key=lambda task: task.cost.seconds)
    return quickest_first, list(reversed(quickest_first[1:]))


def estimate(
    points: Sequence[Point],
    key: str,
    draw: Callable[[Results, str], object] | None = None,
    command: str = batch_command(),
) -> Results:
    """Compute `points`, calling `draw(results so far, a unique key)` now and then, and at the end."""
    cost, reduce = cost_of(points), "the requests, the paths, the futures or the number of policies"
    limits.check(cost, reduce, command)
    tasks = tasks_of(points)
    results: dict[str, Result] = {t.key: kept for t in tasks if (kept := RESULTS.peek(t.key)) is not None}
    missing = [task for task in tasks if task.key not in results]
    whole = digest([task.key for task in tasks])
    stopped = f"{key}:stopped"
    if missing and st.session_state.get(stopped) == whole:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"Stopped after {len(results):,} of {len(tasks):,} parts.")
            st.button("Continue", key=f"{key}:continue", on_click=st.session_state.pop, args=(stopped, None))
    elif missing:
        next_draw = time.thread_time() + (0 if cost.seconds > LONG_SECONDS else REDRAW_SECONDS)
        stop = partial(st.session_state.update, {stopped: whole})
        own, spare = _shared_out(missing)
        with (
            job("Computing expected regret", cost, reduce, command, stop, key, in_parts=True) as meter,
            on_a_spare_core([partial(_result, task) for task in spare]),
        ):
            for task in own:
                meter.share = len(results) / len(tasks)
                meter()
                if draw and results and time.thread_time() > next_draw:
                    draw(results, f"{key}:{len(results)}")
                    next_draw = time.thread_time() + REDRAW_SECONDS
                results[task.key] = _result(task)
    else:
        st.empty()  # in the progress bar's place, so that what follows keeps its position
    if draw:
        draw(results, key)
    return results
