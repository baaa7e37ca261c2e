import numpy as np
import pytest

import drama_core as dc
from drama_core._utils.progress import watching
from drama_core._utils.story import NEUTRAL
from drama_core.experiments import sweeps
from drama_core.experiments.ranking import standings
from drama_core.experiments.scaling import fit_exponent
from drama_core.experiments.scenarios.presets import DESIGNS, PLAIN
from drama_core.experiments.tasks import Point, run_all, tidy_table
from drama_core.explain.sentences.regret import ranking
from drama_core.plots.regret.views.catalogue import VIEWS


def table_of(points):
    return tidy_table(points, run_all(points))


def test_tasks_give_the_numbers_of_one_call():
    scenario = PLAIN.but(horizon=200, paths=250)
    row = table_of([Point(scenario, "RAMS")]).iloc[0]
    direct = dc.regret(scenario.problem(), dc.RAMS(), paths=250, seed=scenario.seed, sharp=True)
    assert (row["regret"], row["stderr"], row["paths"]) == (direct.mean, direct.stderr, 250)


def test_ce_grows_like_a_square_root_at_a_gap_and_peaks_there():
    scenario = PLAIN.but(policies=("CE",), horizon=1000)
    curve = table_of(sweeps.over_horizons(scenario)).query("policy == 'CE'")
    assert fit_exponent(curve).mean == pytest.approx(0.5, abs=0.03)
    curve = table_of(VIEWS["budget"].points(scenario)).query("policy == 'CE'")
    assert curve.loc[curve["regret"].idxmax(), "share"] == pytest.approx(0.5, abs=0.02)


def test_the_caption_follows_the_numbers():
    scenario = PLAIN.but(horizon=1000, policies=("CE", "CwG"))
    assert "CE loses least (2.02) and CwG (as published) loses most" in ranking(
        table_of(sweeps.at_horizon(scenario)), NEUTRAL
    )
    gapless = scenario.but(source=DESIGNS["Uniform values"])
    assert "CE and CwG (as published) tie at 0.687" in ranking(table_of(sweeps.at_horizon(gapless)), NEUTRAL)


def test_policies_are_ranked_by_paired_differences():
    rng = np.random.default_rng(0)
    luck, noise = rng.normal(10, 3, 50), rng.normal(0, 0.1, 50)
    samples = {"a": luck, "b": luck + noise - noise.mean() + 0.01, "c": luck + noise + 0.2}
    found = standings({name: dc.Estimate.from_samples(each) for name, each in samples.items()})
    assert [(each.name, each.verdict) for each in found] == [
        ("a", "best"),
        ("b", "too close to call"),
        ("c", "behind"),
    ]
    assert found[2].difference.mean < found[2].estimate.margin  # their own intervals overlap


def test_on_the_default_scenario_rams_is_sharp_and_above_the_floor():
    table = table_of(sweeps.over_horizons(PLAIN.but(longest=5000))).set_index(["policy", "horizon"])
    assert (table.loc["RAMS", "margin"] < 0.02 * table.loc["RAMS", "regret"]).all()
    assert (table.loc["RAMS", "regret"] > table.loc["Optimal", "regret"]).all()


@pytest.mark.parametrize("policy", [dc.CE(), dc.Optimal(), dc.RAMS()])
def test_long_work_can_be_stopped(policy):
    def stop(idle):
        raise TimeoutError

    with pytest.raises(TimeoutError), watching(stop):
        dc.regret(dc.Multisecretary(dc.bimodal(), 100_000, 50_000), policy)
