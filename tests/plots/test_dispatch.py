import io

import numpy as np
import pandas as pd
import plotly.io as pio
import pytest
import scipy.stats

import drama_core as dc
from drama_core.plots.paths.stock import stock_from_menus
from drama_core.plots.style import LOOKS


class Greedy(dc.Policy):
    def __init__(self, name="<b>$1 or $2</b> %{x}"):
        self.name = name

    def act(self, state):
        return np.argmax(np.where(state.allowed, state.rewards, -np.inf))


def sized(horizon):
    return dc.Multisecretary(dc.bimodal(), horizon, horizon // 2)


def guests(history, periods, rng):
    return [dc.Request(rng.random(2), [[1, 0], [0, 2]]) for _ in range(periods)]


def shipping():
    sites = [dc.Warehouse("Reno", 39.5, -119.8, stock=6), dc.Warehouse("Provo", 40.2, -111.7, stock=6)]
    return dc.fulfillment(dc.sample_demand("california-utah"), sites)


PROBLEMS = {
    "one resource": lambda: sized(12),
    "matching": lambda: dc.Matching([[1.0, 0.4], [0.2, 0.9]], [0.5, 0.5], [4, 4], 12),
    "fulfillment": shipping,
    "network": lambda: dc.Network([1.0, 1.3], [[1, 0], [1, 1]], [0.4, 0.4], [4, 3], 12),
    "allocation": lambda: dc.Allocation(guests, [3, 4], 8),
}


def drawn(result):
    """After a round trip through JSON, which validates it."""
    figure = dc.plot(result)
    assert pio.from_json(figure.to_json()).data
    assert "$1" not in figure.to_json()
    return figure


@pytest.mark.parametrize("family", PROBLEMS)
def test_runs_of_every_family(family):
    problem = PROBLEMS[family]()
    runs = [dc.simulate(problem, policy) for policy in (Greedy(), dc.MirrorDescent())]
    drawn(runs[0])
    figure = drawn(runs)
    assert any(trace.name.startswith("&lt;b&gt;") for trace in figure.data if trace.name)
    last = [trace for trace in figure.data if trace.name == "MirrorDescent" and trace.mode == "lines"][-1]
    assert last.line.color == LOOKS["Mirror descent"].colour
    assert "Mine" in drawn({"Mine": runs[0], "Theirs": runs[1]}).to_json()


def test_stock_follows_the_actions():
    run = dc.simulate(PROBLEMS["allocation"](), Greedy())
    taken = [(run.steps["action"][:-1] == action).sum() for action in (1, 2)]
    assert stock_from_menus(run)[-1].tolist() == [3 - taken[0], 4 - 2 * taken[1]]


def test_no_two_policies_look_alike():
    policies = [*(Greedy(f"Own {index}") for index in range(6)), dc.CE()]
    figure = drawn(dc.scaling(sized, policies, [4, 8], paths=2))
    assert len({trace.line.color for trace in figure.data if trace.name}) == 7
    figure = drawn(dc.scaling(sized, [dc.CwG(1), dc.CwG(2)], [4, 8]))
    assert len({trace.line.color for trace in figure.data}) == 2


def test_tables_survive_filters_and_files():
    table = dc.scaling(sized, [dc.CE(), Greedy()], [10, 20, 40], paths=4, exact=True)
    reread = pd.read_csv(io.StringIO(table.iloc[::-1].to_csv()))
    for each in (
        table,
        reread,
        table.set_index(["policy", "horizon"]),
        table[["policy", "horizon", "regret"]],
    ):
        assert any(trace.name and trace.name.startswith("CE") for trace in drawn(each).data)
    last = reread[reread["horizon"] == 40]
    assert list(drawn(last).data[0].x) == sorted(last["regret"])


def test_an_unbounded_law_is_drawn_without_its_far_tail():
    law = scipy.stats.lognorm(1)
    outline = drawn(law).data[0]
    assert law.ppf(0.95) < max(outline.x) < law.ppf(0.99999)
    assert np.trapezoid(outline.y, outline.x) == pytest.approx(1, abs=0.02)


def test_distributions_estimates_and_profiles():
    exact, sampled = dc.regret(sized(10), dc.CE()), dc.regret(sized(10), Greedy(), paths=5)
    assert drawn(dc.bimodal()).layout.annotations[0].text == "gap"
    assert tuple(drawn(exact).data[0].x) == (exact.mean,)
    assert drawn(exact - sampled).layout.xaxis.range[0] < 0
    assert drawn(sampled).layout.yaxis.title.text == "Share of paths"
    assert drawn(dc.profile(sized(10), dc.CE(), [1, 5])).data[0].type == "heatmap"
    assert drawn(dc.profile(sized(10), Greedy(), [1, 5], paths=2)).data[0].type == "scatter"


@pytest.mark.parametrize(
    ("result", "words"),
    [
        (lambda: [], "nothing to plot"),
        (lambda: sized(4), "no figure for Multisecretary"),
        (lambda: [dc.simulate(sized(4), dc.CE()), 3], "one kind"),
        (lambda: [dc.simulate(sized(horizon), dc.CE()) for horizon in (4, 6)], "different problems"),
        (lambda: dc.simulate(sized(4), dc.CE()).steps, "no column"),
        (lambda: dc.compare(sized(4), dc.CE()).iloc[:0], "no rows"),
        (lambda: pd.concat([dc.compare(sized(4), dc.CE())] * 2), "several rows"),
    ],
)
def test_what_has_no_figure_is_refused(result, words):
    with pytest.raises(dc.InputError, match=words):
        dc.plot(result())
