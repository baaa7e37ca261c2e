"""The two views of the Why page."""

import re
from functools import partial

import streamlit as st

from drama_core._utils.cache import digest
from drama_core._utils.story import Story, capital
from drama_core.experiments import code
from drama_core.experiments.decision_costs import (
    Situation,
    lead_of,
    require_a_choice,
    situation_at,
    telling_situation,
    total_cost,
)
from drama_core.experiments.halfway_choice import endings_of
from drama_core.experiments.scenarios.presets import DEFAULT
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.tasks import Point
from drama_core.explain.sentences import why as words
from drama_core.explain.sentences.policy_names import without_variants
from drama_core.explain.sentences.why import RAMS, Grids
from drama_core.plots.why.costs import CLICKS, costs_figure
from drama_core.plots.why.endings import endings_figure, growth_figure
from drama_core.problems.multisecretary.problem import Multisecretary
from pages.ui.controls.live_slider import live_slider
from pages.ui.layout import charts, frame
from pages.ui.layout.download_menu import export
from pages.ui.server import compute, why_results
from pages.ui.session import address, state
from pages.ui.session.binding import bound
from pages.ui.views.earnings_view import earnings

COSTS, ENDINGS = VIEWS = ["Where mistakes are dear", "Two endings"]
MOST_REQUESTS = {COSTS: 2000, ENDINGS: 100_000}
CHOSEN = "at"  # as a share of the requests and a lead on even pace, so that it outlasts a new size


def _with_maps(scenario: Scenario) -> tuple[Scenario, list[str]]:
    """With RAMS in its exact form and without the policies that have no map, which are also returned."""
    problem = scenario.problem_as(Multisecretary)
    names = [name for name in scenario.policies if name not in ("RAMS", RAMS)]
    mapped = [
        name
        for name in names
        if problem.has_recursion(policy := scenario.policy(name))
        and problem.rule(policy).frozen_periods < problem.horizon
    ]
    return scenario.but(policies=(*mapped, RAMS)), [scenario.label(n) for n in names if n not in mapped]


def _choose(share: float, lead: float) -> None:
    address.choose(CHOSEN, f"{min(max(share, 0), 1):.6f},{lead:.3f}")


def _chosen(problem: Multisecretary, grids: Grids) -> Situation:
    click = charts.clicked(CLICKS)
    if click:
        is_on_a_map = click.panel in ("xy", *(f"x{n}y{n}" for n in range(2, len(grids) + 1)))
        _choose(click.x / problem.horizon, click.y if is_on_a_map else 0.0)
    if not re.fullmatch(r"\d\.\d{1,6},-?\d{1,7}\.\d{1,3}", linked := address.view().get(CHOSEN, "")):
        return telling_situation(problem, grids, grids[RAMS])
    address.put(CHOSEN, linked)
    share, lead = map(float, linked.split(","))
    return situation_at(problem, share * problem.horizon, lead)


def _state_controls(problem: Multisecretary, chosen: Situation, told: Story) -> None:
    """What a click on a map does, for the keyboard."""

    def move(period: int) -> None:
        _choose(period / problem.horizon, lead_of(problem, chosen))

    def restock(stock: int) -> None:
        _choose(chosen.period / problem.horizon, lead_of(problem, chosen._replace(stock=stock)))

    with st.expander("Move the ✕ without a mouse"), st.container(horizontal=True):
        bound(st.number_input, f"{capital(told.request)} number", "why:period", chosen.period, move, step=10)
        bound(st.number_input, f"{capital(told.stock)} left", "why:left", chosen.stock, restock, step=1)


def where_mistakes_are_dear(whole: Scenario) -> None:
    problem, told, drawn = whole.problem_as(Multisecretary), whole.words.md, whole.words.html
    require_a_choice(problem)
    scenario, unmapped = _with_maps(whole)

    def restock(stock: int) -> None:
        state.adopt(state.current().but(share=stock / problem.horizon))

    with charts.slide():
        grids = why_results.cost_grids(scenario)
        plainly = partial(without_variants, on_screen=grids)
        chosen = _chosen(problem, grids)
        choices = why_results.choices(scenario, chosen)
        charts.answer(plainly(words.costs_headline(grids, told)), lines=2)
        figure = costs_figure(problem, grids, drawn.unit, chosen, charts.narrow(), drawn)
        charts.stage(figure, "costs", "The average cost of each policy's decision, by time and stock")
        with st.container(key="remark"):
            st.markdown(plainly(words.state_sentence(choices, chosen, problem, told)))
        label = f"{capital(whole.words.stock)} at the start"
        live_slider(label, "why:stock", problem.budget, 1, problem.horizon - 1, restock)
    frame.end_of_slide()
    notes = f"{words.no_map_note(unmapped) if unmapped else ''} {words.frozen_note(grids, told)}"
    if notes.strip():
        st.info(notes)
    st.markdown(plainly(words.inheritance(choices, chosen, told)))
    optimal = Point(scenario, "Optimal")
    if best := optimal.estimate(compute.estimate([optimal], "optimal")):
        st.markdown(plainly(words.optimal_sentence(grids, best.mean, told.unit)))
    earnings(scenario, {name: total_cost(each) for name, each in grids.items()})
    _state_controls(problem, chosen, told)
    charts.method(words.COSTS_GUIDE, scenario.policies, scenario.words)
    table = partial(words.costs_table, grids)
    export(
        "decision_costs",
        table,
        [figure],
        lambda: code.regret_map_code(scenario),
        about=scenario,
        words=scenario.words,
    )


def two_endings(scenario: Scenario) -> None:
    seed = None if scenario.seed == DEFAULT.seed else scenario.seed  # it opens on a typical first half
    endings = endings_of(scenario.problem_as(Multisecretary), seed)
    low, high = endings.taken[[0, -1]].tolist()
    shown = digest(scenario.identity, scenario.seed)
    if st.session_state.setdefault("why:endings", shown) != shown:
        st.session_state["why:endings"] = shown
        address.choose("taken", endings.compromise)
    taken = address.number("taken", endings.compromise, low, high)
    told, drawn, narrow = scenario.words.md, scenario.words.html, charts.narrow()
    with charts.slide():
        charts.answer(words.endings_headline(endings, taken, told), lines=2)
        growth = why_results.growth(scenario)
        figures = [endings_figure(endings, taken, drawn, None if narrow else growth)]
        charts.stage(
            figures[0], "endings", "Regret after a rich and after a poor second half, by your choice"
        )
        choose = partial(address.choose, "taken")
        live_slider("Take from the first half", "why:taken", taken, low, high, choose)
        with st.container(key="remark"):
            st.markdown(words.growth_sentence(growth, told))
    frame.end_of_slide()
    if narrow:
        figures.append(growth_figure(growth, drawn))
        charts.chart(figures[1], "growth", "The halfway bound and the best possible regret")
    st.markdown(told.retold(words.ONE_SPLIT))
    optimal = Point(scenario, "Optimal")
    with frame.refusals():
        if best := optimal.estimate(compute.estimate([optimal], "optimal")):
            earnings(scenario, {optimal.name: best.mean})
    charts.method(words.ENDINGS_GUIDE, ["Optimal"], scenario.words)
    export(
        "two_endings",
        endings.table,
        figures,
        lambda: code.endings_code(scenario, seed),
        about=scenario,
        words=scenario.words,
    )
    export("halfway", lambda: words.growth_table(growth), [], lambda: code.halfway_code(scenario), "Bounds")
