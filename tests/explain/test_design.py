"""The Design page's edits, numbers and sentences, and the sentence on growth."""

import re
from dataclasses import asdict

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

import drama_core as dc
from drama_core.experiments import by_stock, sweeps
from drama_core.experiments.scenarios.dragging import clusters_to_drag, dragged
from drama_core.experiments.scenarios.presets import CALIFORNIA_UTAH, DESIGNS, PLAIN
from drama_core.experiments.scenarios.value_sources import Designed, Observed
from drama_core.experiments.tasks import run_all, tidy_table
from drama_core.explain.sentences.design import headline
from drama_core.plots.design import design_figure, screen
from drama_core.plots.regret.growth import scaling_figure
from drama_core.plots.regret.views.by_horizon import ByHorizon
from drama_core.plots.regret.views.catalogue import VIEWS
from drama_core.plots.regret.views.view import Display
from pages.ui.server import design_results

SOURCES = [*DESIGNS.values(), CALIFORNIA_UTAH, Observed((1.0,), (1.0,)), Designed((dc.Cluster(-3, -1),))]
NAME = r"(CE|CwG \([a-z ]+\)|RAMS)"


def unchanged(scenario):
    return screen(scenario, None, "")["design"]


@pytest.mark.parametrize("seed", range(len(SOURCES)))
def test_the_screen_gives_the_librarys_numbers_and_its_sentence_follows_them(seed):
    rng = np.random.default_rng(seed)
    sizes = {"horizon": int(rng.integers(1, 90)), "share": float(rng.choice([0, 0.3, 0.5, 0.5, 1.2]))}
    scenario = by_stock.exact_policies(
        PLAIN.but(source=SOURCES[seed], policies=(*PLAIN.policies, "CwG"), **sizes)
    )
    results = design_results.results(scenario)
    exact = {
        each.policy: dc.regret(scenario.problem(), scenario.policy(each.policy)).mean for each in results
    }
    assert {each.policy: each.regret for each in results} == pytest.approx(exact, rel=1e-6, abs=1e-8)
    go.Figure(design_figure(scenario, results).to_dict())
    assert dragged(scenario, unchanged(scenario)) == scenario

    said = headline(scenario, results)
    exact.pop("Optimal")
    numbers = re.findall(r"\d[\d,.]*\d|\d", said)
    assert len(numbers) <= 2
    if numbers and max(exact.values()) > 1e-4:
        assert float(numbers[0].replace(",", "")) == pytest.approx(max(exact.values()), rel=0.01)
    blamed = set(re.findall(f"{NAME} loses more than CE because", said))
    losers = {name for name in exact if name.startswith("CwG") and exact[name] > exact["CE"] + 1e-9}
    assert {name for name in losers if exact[name] > 1.02 * exact["CE"]} <= blamed <= losers


@pytest.mark.parametrize(
    "change",
    [{"stock": "half"}, {"stock": -1}, {"clusters": None}, {"clusters": []}, {"clusters": [{"low": 0}]}],
)
def test_a_damaged_edit_is_refused(change):
    with pytest.raises(dc.InputError):
        dragged(PLAIN, unchanged(PLAIN) | change).problem()


def test_dragging_the_stock_keeps_the_design_as_it_was_typed():
    typed = PLAIN.but(source=Designed((dc.Cluster(2, 3, 7), dc.Cluster(0, 1, 3))))
    clusters = [asdict(each) for each in clusters_to_drag(typed.source)]
    assert dragged(typed, {"clusters": clusters, "stock": 210}) == typed.but(share=0.7)


def test_a_stock_that_snapped_to_a_gap_in_data_is_said_to_be_there():
    scenario = PLAIN.but(source=Observed((1.0, 2.0, 50.0, 51.0, 52.0, 90.0), (1.0,) * 6))
    for share in scenario.source.gap_shares():
        assert headline(scenario.but(share=share), None).startswith("Your stock runs out just at")


def test_the_kink_has_the_tails_whole_length_whatever_the_paths_horizon():
    scenario = PLAIN.but(horizon=50, longest=1000, policies=("CwG",))
    points = sweeps.over_horizons(scenario)
    figure = ByHorizon().figure(tidy_table(points, run_all(points)), scenario, Display())
    assert any("177 requests" in note.text for note in figure.layout.annotations)


def test_the_note_on_a_high_kink_stays_inside_the_figure():
    rows = {"policy": "CwG", "horizon": [100, 1000, 100_000], "regret": [1, 99, 100], "method": "exact"}
    layout = scaling_figure(pd.DataFrame(rows), kinks={"CwG": (1000, "frozen")}).layout
    note = layout.annotations[-1]
    assert (note.ayref, note.yanchor) == ("y", "top") and note.y < note.ay <= layout.yaxis.range[1]


def test_the_sentence_on_growth_gives_the_ratios_of_the_reference_values():
    scenario = PLAIN.but(longest=10_000, policies=("CE", "RAMS ∞"))
    points = sweeps.over_horizons(scenario)
    assert ByHorizon().headline(tidy_table(points, run_all(points)), scenario) == (
        f"With 10,000 requests in place of 100, CE loses **{6.0553 / 0.6532:.1f} times** as much, "
        f"and RAMS ∞ **{1.0314 / 0.3047:.1f} times**."
    )


@pytest.mark.parametrize("horizon", [125, 127, 15, 35])
@pytest.mark.parametrize("masses", [(1, 1), (7, 3), (0.1, 0.9)])
def test_a_gap_between_two_stocks_gives_one_answer(horizon, masses):
    design = Designed((dc.Cluster(0, 0.25, masses[0]), dc.Cluster(0.75, 1, masses[1])))
    scenario = PLAIN.but(source=design, horizon=horizon, share=masses[1] / sum(masses))
    shown = screen(scenario, None, "")
    assert headline(scenario, None).startswith("Your stock runs out just at")
    snapped = dragged(scenario.but(share=1.0), shown["design"])
    assert snapped.share == pytest.approx(scenario.share, abs=1e-12) and snapped.budget == scenario.budget


@pytest.mark.parametrize(
    ("name", "column", "own"),
    [("budget", "share", 16 / 37), ("radius", "radius", 0.7), ("futures", "futures", 7)],
)
def test_a_sweep_passes_through_the_scenarios_own_setting(name, column, own):
    scenario = PLAIN.but(horizon=37, **{column: own})
    assert own in {getattr(point.scenario, column) for point in VIEWS[name].points(scenario)}
