import pandas as pd
import pytest

import drama_core as dc
from drama_core.captions.regret import ranking
from drama_core.experiments import sweeps
from drama_core.experiments.scaling import fit_exponent
from drama_core.experiments.tasks import Point, run_all, tidy_table
from drama_core.progress import watching
from drama_core.scenarios.presets import DEFAULT


def table_of(points):
    return tidy_table(points, run_all(points))


def test_tasks_give_the_numbers_of_one_call():
    scenario = DEFAULT.but(horizon=200, paths=250)
    row = table_of([Point(scenario, "RAMS")]).iloc[0]
    direct = dc.regret(scenario.problem(), dc.RAMS(), paths=250, seed=scenario.seed, sharp=True)
    assert (row["regret"], row["stderr"], row["paths"]) == (direct.mean, direct.stderr, 250)


def test_ce_grows_like_a_square_root_at_a_gap_and_peaks_there():
    scenario = DEFAULT.but(policies=("CE",), horizon=1000)
    curve = table_of(sweeps.over_horizons(scenario)).query("policy == 'CE'")
    assert fit_exponent(curve).mean == pytest.approx(0.5, abs=0.03)
    curve = table_of(sweeps.over_budgets(scenario)).query("policy == 'CE'")
    assert curve.loc[curve["regret"].idxmax(), "share"] == pytest.approx(0.5, abs=0.02)


def test_the_caption_follows_the_numbers():
    rows = {"policy": ["CE", "CwG"], "horizon": 100, "regret": [1.0, 2.0], "margin": 0.0, "method": "exact"}
    assert "CE loses least" in ranking(pd.DataFrame(rows), "")
    assert "overlapping intervals" in ranking(
        pd.DataFrame({**rows, "margin": 0.6, "method": "monte-carlo"}), ""
    )


@pytest.mark.parametrize("policy", [dc.CE(), dc.Optimal(), dc.RAMS()])
def test_long_work_can_be_stopped(policy):
    def stop(idle):
        raise TimeoutError

    with watching(stop), pytest.raises(TimeoutError):
        dc.regret(dc.Multisecretary(dc.bimodal(), 100_000, 50_000), policy)
