"""The Why page's numbers, against plain sums, and its figures and sentences on awkward values."""

import math

import numpy as np
import plotly.graph_objects as go
import pytest

import drama_core as dc
from drama_core._utils.story import NEUTRAL
from drama_core.experiments import decision_costs as costs
from drama_core.experiments.halfway_choice import endings_of
from drama_core.experiments.scenarios import presets
from drama_core.explain.sentences import why
from drama_core.plots.why.costs import costs_figure
from drama_core.plots.why.endings import endings_figure
from drama_core.problems.multisecretary.halfway import two_endings

POLICIES = {"CE": dc.CE(), "CwG": dc.CwG("auto", static_tail=False), why.RAMS: dc.RAMS(math.inf)}
PROBLEMS = [
    dc.Multisecretary(dc.bimodal(1), 41, 20),
    dc.Multisecretary(dc.uniform(-1, 1), 30, 24),
    dc.Multisecretary(dc.uniform(1e6, 1e6 + 1), 24, 1),
    dc.Multisecretary(dc.uniform(), 2, 1),
    presets.PLAIN.but(source=presets.DESIGNS["Three types"], horizon=30, share=1 / 3).problem(),
    dc.Multisecretary(dc.uniform(-300, 500), 25, 10, must_fill=True),
]


def test_one_decision_has_the_reference_costs():
    problem, situation = dc.Multisecretary(dc.bimodal(), 200, 100), costs.Situation(101, 45)
    ce, rams = (costs.choice_in(dc.regret_map(problem, POLICIES[n]), situation) for n in ("CE", why.RAMS))
    assert ce == pytest.approx((0.775, 0.004549, 0.004830), abs=1e-6)
    assert rams[1:] == pytest.approx((0.001238, 0.002030), abs=1e-6)
    futures = np.sort(problem.values.quantile(np.random.default_rng(0).random((20_000, 99))))
    assert rams.threshold == pytest.approx(futures[:, -45].mean(), abs=0.005)


def test_at_any_one_request_nine_paths_in_ten_are_inside_the_line():
    problem = dc.Multisecretary(dc.bimodal(), 200, 100)
    grid = costs.drawn_grid(dc.regret_map(problem, dc.CE()))
    values, stocks = np.random.default_rng(0), np.full(20_000, 100)
    for left in range(200, grid.periods_left[25], -1):
        stocks -= values.random(len(stocks)) < stocks / left
    spread = stocks + values.uniform(-0.5, 0.5, len(stocks))
    assert costs.usual_stocks(grid)[:, 25] == pytest.approx(np.quantile(spread, [0.05, 0.95]), abs=0.15)
    notes = [note.text for note in costs_figure(problem, {"CE": grid}).layout.annotations]
    assert [note for note in notes if "9 in 10" in note and "at any one time" in note]


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_costs_add_up_to_the_regret_and_rams_is_cheapest(problem):
    maps = {name: dc.regret_map(problem, policy) for name, policy in POLICIES.items()}
    grids = {name: costs.drawn_grid(each) for name, each in maps.items()}
    for name, grid in grids.items():
        assert costs.total_cost(grid) == pytest.approx(dc.regret(problem, POLICIES[name]).mean, abs=1e-8)
    assert why.costs_headline(grids, NEUTRAL).startswith("Whatever the time and the stock")
    opening = costs.telling_situation(problem, grids, grids[why.RAMS])
    for state in (opening, costs.situation_at(problem, -5, 99), costs.situation_at(problem, 1e9, -99)):
        assert 0 < state.stock < problem.horizon - state.period + 1
        choices = {name: costs.choice_in(each, state) for name, each in maps.items()}
        assert choices[why.RAMS].cost <= min(each.cost for each in choices.values()) + 1e-9
        assert "–" not in why.state_sentence(choices, state, problem, NEUTRAL)
    go.Figure(costs_figure(problem, grids, "", opening, narrow=True).to_dict())


def test_thresholds_in_one_gap_are_said_to_take_the_same_requests():
    problem = dc.Multisecretary(dc.bimodal(), 300, 150)
    state = costs.Situation(period=196, stock=50)
    policies = {"CE": dc.CE(), "CwG": dc.CwG(radius="auto", static_tail=False), why.RAMS: POLICIES[why.RAMS]}
    choices = {name: costs.choice_in(dc.regret_map(problem, each), state) for name, each in policies.items()}
    said = why.state_sentence(choices, state, problem, NEUTRAL)
    assert "CwG's threshold of 0.500 takes the same requests" in said
    assert "CE's threshold of 0.762 costs 0.00430" in said


def test_the_headline_does_not_claim_what_the_maps_deny():
    grids = {name: costs.drawn_grid(dc.regret_map(PROBLEMS[0], POLICIES[name])) for name in ("CE", why.RAMS)}
    swapped = dict(zip(grids, reversed(grids.values()), strict=True))
    assert "% of the states" in why.costs_headline(swapped, NEUTRAL)


@pytest.mark.parametrize("seed", [None, 3])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_endings_match_brute_force(problem, seed):
    endings, halves = endings_of(problem, seed), two_endings(problem, seed)
    first = np.maximum(halves.first_half, problem.floor)
    worse = {}
    for taken in halves.taken.tolist():
        regrets = []
        for second in np.maximum([halves.rich, halves.poor], problem.floor):
            hindsight = np.sort([*first, *second])[-problem.budget :].sum()
            regrets.append(hindsight - first[:taken].sum() - second[: problem.budget - taken].sum())
        worse[taken] = max(regrets)
        if taken in endings.taken:
            assert endings.regrets(taken) == pytest.approx(regrets, abs=1e-6)
    assert worse[endings.compromise] == pytest.approx(min(worse.values()), abs=1e-6)
    said = why.endings_headline(endings, endings.compromise, NEUTRAL)
    assert ("No choice suits both" in said) == (min(worse.values()) > 1e-6)
    go.Figure(endings_figure(endings, endings.compromise, NEUTRAL).to_dict())


def test_plot_draws_maps_on_one_scale_and_leaves_out_a_frozen_tail():
    problem = dc.Multisecretary(dc.bimodal(), 220, 110)
    figure = dc.plot([dc.regret_map(problem, policy) for policy in (dc.CE(), dc.CwG())])
    maps = [trace for trace in figure.data if trace.type == "heatmap"]
    assert [(each.coloraxis, each.x[-1]) for each in maps] == [("coloraxis", 220.5), ("coloraxis", 43.5)]
    notes = " ".join(note.text for note in figure.layout.annotations)
    assert "frozen" in notes and f"{dc.regret(problem, dc.CwG()).mean:.3g}" in notes
    with pytest.raises(dc.InputError, match="Plot each on its own"):
        dc.plot([dc.regret_map(each, dc.CE()) for each in PROBLEMS[:2]])


def test_a_tiny_cost_is_next_to_nothing():
    choices = {why.RAMS: costs.Choice(0.5, 6.89e-8, 0.1), "CE": costs.Choice(0.8, 0.004, 0.1)}
    said = why.state_sentence(choices, costs.Situation(5, 10), PROBLEMS[0], NEUTRAL)
    assert "That decision costs next to nothing." in said and "costs 0.00400." in said
