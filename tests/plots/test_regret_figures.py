import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
import scipy.stats

import drama_core as dc
from drama_core.distributions.laws import as_distribution
from drama_core.experiments import sweeps
from drama_core.experiments.scenarios.presets import PLAIN
from drama_core.experiments.tasks import run_all, tidy_table
from drama_core.explain import paper
from drama_core.explain.sentences.design import name_of
from drama_core.plots.regret.curves import LABEL_ROOM
from drama_core.plots.regret.growth import scaling_figure
from drama_core.plots.regret.views.catalogue import VIEWS
from drama_core.plots.regret.views.view import Display
from drama_core.plots.values import density_figure

SMALL = PLAIN.but(horizon=60, longest=100, paths=4, policies=("CE", "CwG"))


def table_of(points):
    return tidy_table(points, run_all(points))


@pytest.mark.parametrize("against", ["horizon", "budget", "both", "regimes", "radius", "futures"])
def test_a_sweep_is_drawn_and_answered_at_every_stage_of_its_work(against):
    scenario = SMALL.with_policies(["CE"]) if against == "both" else SMALL
    points = VIEWS[against].points(scenario)
    results = list(run_all(points).items())
    for done in (0, 1, len(results)):
        table = tidy_table(points, dict(results[:done]))
        sentence = VIEWS[against].headline(table, scenario) if done else ""
        for narrow in (False, True):
            figure = go.Figure(VIEWS[against].figure(table, scenario, Display(narrow=narrow)).to_dict())
    assert "loses" in sentence
    labels = " ".join(note.text for note in figure.layout.annotations)
    assert against == "both" or all(f"<b>{name_of(name)}</b>" in labels for name in table["policy"])


@pytest.mark.parametrize("log", [False, True])
def test_labels_of_lines_that_end_together_stay_apart_and_in_order(log):
    ends = {"CE": 5.0, "Optimal": 0.0, "CwG": 5.001, "RAMS": 4.999, "Static": 1.0}
    rows = [(name, horizon, end * horizon / 20) for name, end in ends.items() for horizon in (10, 20)]
    table = pd.DataFrame(rows, columns=["policy", "horizon", "regret"]).assign(margin=0.0, method="exact")
    layout = go.Figure(scaling_figure(table, log=log).to_dict()).layout
    low, high = layout.yaxis.range
    heights = np.array([note.ay for note in layout.annotations])
    assert [note.text.split("</b>")[0][3:] for note in layout.annotations] == sorted(ends, key=ends.get)
    assert np.diff(heights).min() >= 0.999 * LABEL_ROOM * (high - low)
    drawn = [max(end, 10**low) if log else end for end in sorted(ends.values())]
    assert [10**note.y if log else note.y for note in layout.annotations] == pytest.approx(
        drawn
    )  # the leaders
    assert low <= heights.min() and heights.max() <= high + 1e-9


def test_only_mass_has_colour():
    figure = go.Figure(density_figure(dc.bimodal(), cutoff=0.5).to_dict())
    assert all(shape.type == "line" for shape in figure.layout.shapes)


def test_a_long_tail_does_not_squash_the_picture():
    law = scipy.stats.lognorm(1)
    values = as_distribution(law)
    assert density_figure(values, cutoff=0.9999).layout["xaxis"]["range"][1] < law.ppf(0.999)


def test_a_proved_ceiling_runs_above_its_curve_and_a_proved_floor_below():
    scenario = PLAIN.but(longest=20_000, policies=("CE", "CwG"))
    table = table_of(sweeps.over_horizons(scenario))
    figure = VIEWS["horizon"].figure(table, scenario, Display())
    traces = {trace.name: previous for previous, trace in zip(figure.data[1:], figure.data, strict=False)}
    regrets = table.set_index(["policy", "horizon"])["regret"]
    for name, sign in (("CE", -1), ("CwG (as published)", 1)):
        slope = traces[f"{name} (exact)"]
        assert (sign * (np.array(slope.y) - regrets[name][np.array(slope.x, int)].to_numpy()) > 0).all()
    assert figure.data[-1].fill == "tozeroy"
    assert any("the last 177 requests" in note.text for note in figure.layout.annotations)


def test_the_papers_verdict_follows_the_numbers():
    panel, table = paper.PANELS["c"], paper.stored("c")
    fits = {each.label: each.fit for each in panel.series}
    fitted = table.assign(regret=[fits[row.series](row.horizon) for row in table.itertuples()])
    assert paper.verdict(panel, fitted).startswith("Yes: 12 of the 12")
    assert paper.agreement(panel, fitted) == ""
    assert paper.verdict(panel, fitted.assign(regret=2 * fitted["regret"])).startswith("No: 0 of")


def test_a_dotted_slope_keeps_clear_of_other_curves():
    scenario = PLAIN.but(longest=20_000, policies=("CE", "CwG"))
    table = table_of(sweeps.over_horizons(scenario))
    slopes = [
        each for each in VIEWS["horizon"].figure(table, scenario, Display()).data if "Theory" in each.name
    ]
    assert slopes
    for slope in slopes:
        for horizon, height in zip(slope.x, slope.y, strict=True):
            assert (
                table.loc[table["horizon"] == horizon, "regret"].between(height / 1.2, height * 1.2).sum()
                <= 1
            )
