import base64

import numpy as np
import pytest

import drama_core as dc
from drama_core.explain.sentences.network import OUTCOMES, outcomes, telling_moment
from drama_core.plots.network.layout import MOST_WIRES, diagram_of, hub_and_legs
from drama_core.plots.network.resources import capacity_figure, network_playback
from drama_core.problems.network.airline import hub_and_spoke


def unpacked(array):
    return np.frombuffer(base64.b64decode(array["bdata"]), array["dtype"])


@pytest.mark.parametrize(
    ("names", "hub"),
    [
        (["1→Hub", "Hub→1"], "Hub"),
        (["SFO -> ORD", "ORD -> JFK"], "ORD"),
        (["A→B", "C→D"], None),
        (["A→B", "Fuel"], None),
        (["A→B", "A → B"], None),
        (["A→A"], None),
    ],
)
def test_what_counts_as_an_airline(names, hub):
    found = hub_and_legs(names)
    assert (found and found[0]) == hub


def test_the_picture_and_the_player_count_the_seats_sold():
    problem = hub_and_spoke(3, 60)
    run = dc.simulate(problem, dc.CE(), seed=2)
    left = problem.capacity.copy()
    expected = []
    for step in run.steps.itertuples():
        left = left - step.action * problem.consumption[step.type]
        expected.append(left)

    period, _ = telling_moment(run)
    assert run.steps["compensation"][period - 1] == run.steps["compensation"].max() > 0
    texts = [list(trace.text) for trace in dc.plot(run).data if trace.mode == "text"]
    assert [f"{each:.0f}" for each in expected[period - 1]] in texts

    path = network_playback(problem, "CE", run)["path"]
    left = problem.capacity.copy()
    stops, resources = np.divmod(unpacked(path["changed"]), len(left))
    for stop, stock in enumerate(expected):
        left[resources[stops == stop]] = unpacked(path["changedTo"])[stops == stop]
        assert left.tolist() == stock.tolist()


@pytest.mark.parametrize("policy", [dc.CE(), dc.Static(), dc.MirrorDescent()])
def test_each_outcome_says_what_happened(policy):
    problem = dc.Network([1.0, 0.5, 1.3], [[1, 0], [0, 1], [1, 1]], [0.3, 0.3, 0.2], [8, 5], 60)
    run = dc.simulate(problem, policy)
    for step, index, stock in zip(run.steps.itertuples(), outcomes(problem, run), run.capacity, strict=True):
        said = OUTCOMES[index]
        assert said.startswith("Taken") == bool(step.action)
        assert (said == "") == (step.type < 0)
        assert ("sold out" in said) == (step.type >= 0 and (stock < problem.consumption[step.type]).any())
        assert "more" not in said or step.value > step.threshold
        assert "less" not in said or step.value < step.threshold


def test_the_largest_network_has_a_bar_a_resource_and_few_wires():
    problem = dc.Network(np.ones(300), np.ones((300, 30)), np.full(300, 0.003), np.ones(30), 5)
    diagram = diagram_of(problem)
    heights = np.array([gauge.corners()[:, 1] for gauge in diagram.gauges])
    assert (heights.min(axis=1)[:-1] > heights.max(axis=1)[1:]).all()
    assert 0 < np.isnan(diagram.backdrop[0]["x"]).sum() <= MOST_WIRES


@pytest.mark.parametrize("narrow", [False, True])
@pytest.mark.parametrize(("chance", "capacity"), [(0.0, 1), (1.0, 0), (1.0, 1)])
def test_names_stay_text_in_the_smallest_networks(narrow, chance, capacity):
    problem = dc.Network([1.0], [[1]], [chance], [capacity], 1, products=["<i>$1"], resources=["<a>$1"])
    drawn = capacity_figure(problem, {"CE": dc.simulate(problem, dc.CE())}, "CE", narrow=narrow)
    texts = " ".join(text for trace in drawn.data if trace.mode == "text" for text in trace.text)
    assert "&lt;i&gt;" in texts and "&lt;a&gt;" in texts and "$" not in texts
