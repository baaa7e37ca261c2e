import numpy as np
import pytest

import drama_core as dc
from drama_core._utils.story import Story
from drama_core.experiments.scenarios.presets import BUSINESSES
from drama_core.plots.paths.lanes import lanes_figure
from drama_core.plots.paths.path_view import PathView
from drama_core.plots.paths.policy_map import policy_map_figure


def runs_on(values, budget):
    problem = dc.Multisecretary(values, 300, budget)
    return problem, {"CE": dc.simulate(problem, dc.CE()), "First come": dc.simulate(problem, dc.FirstCome())}


@pytest.mark.parametrize("narrow", [False, True])
def test_each_lane_has_the_stock_that_is_left(narrow):
    problem, runs = runs_on(dc.bimodal(), 120)
    view = PathView(narrow=narrow, shows_stock=True, story=Story(item="seat", items="<b>seats"))
    figure = lanes_figure(problem, runs, view)
    strips = [each for each in figure.data if (each.hovertemplate or "").startswith("&lt;b&gt;seats left")]
    for strip, run in zip(strips, runs.values(), strict=True):
        assert strip.y.tolist() == (120 - run.steps["action"].cumsum()).tolist()


def test_with_no_room_between_the_dots_a_line_is_named_in_the_key():
    problem = dc.Multisecretary(dc.uniform(), 3000, 1500)
    crowded = lanes_figure(problem, {"CE": dc.simulate(problem, dc.CE())}, PathView())
    assert not [note for note in crowded.layout.annotations if note.name == "unzoomed"]
    assert {"threshold", "hindsight's threshold"} <= {each.name for each in crowded.data if each.showlegend}
    problem, runs = runs_on(dc.bimodal(), 150)
    with_gap = lanes_figure(problem, {"First come": runs["First come"]}, PathView())
    assert "hindsight's threshold" in [note.text for note in with_gap.layout.annotations]


@pytest.mark.parametrize("budget", [0, 30, 90, 150, 200, 300])
def test_the_numbers_of_the_maps_scale_stand_apart(budget):
    scale = policy_map_figure(*runs_on(dc.bimodal(), budget), PathView()).layout.coloraxis
    assert (np.diff(scale.colorbar.tickvals) > (scale.cmax - scale.cmin) / 3).all()


@pytest.mark.parametrize("seed", range(4))
def test_no_note_lies_on_a_policys_line(seed):
    problem = BUSINESSES["Rooms in a hotel"].problem()
    run = dc.simulate(problem, dc.CwG("auto", static_tail=False), seed)
    layout = lanes_figure(problem, {"CwG (practical)": run}, PathView()).layout
    low, high = layout.yaxis.range
    for note in (each for each in layout.annotations if each.name == "unzoomed"):
        under = PathView().thresholds(run)[np.abs(run.steps["period"] / problem.horizon - note.x) < 0.04]
        assert not (np.abs((under - low) / (high - low) - note.y) < 0.03).any(), note.text
