import pytest

from drama_core.cli import precompile, warm_up_jobs
from drama_core.experiments.estimate import simulate
from drama_core.experiments.scenarios import presets
from drama_core.problems.matching import borders


@pytest.mark.parametrize("uncompiled", [[], ["a kernel"]])
def test_only_a_start_that_lacks_a_kernel_compiles_and_it_says_so(monkeypatch, capsys, uncompiled):
    runs = []
    monkeypatch.setattr(precompile, "uncompiled_kernels", lambda: uncompiled)
    monkeypatch.setattr(precompile, "run_warm_up_jobs", lambda: runs.append(capsys.readouterr().err))
    precompile.precompile()
    assert ["Compiling" in said for said in runs] == [True] * len(uncompiled)


def test_the_borders_job_compiles_what_a_large_plan_calls():
    warm_up_jobs._borders()
    compiled = list(borders._decide.signatures)
    scenario = presets.default_for("matching").but(horizon=1000)
    assert scenario.problem().rule(scenario.policy("CE")).moves_borders()
    simulate(scenario.problem(), scenario.policy("CE"), 0)
    assert len(compiled) == 1 and borders._decide.signatures == compiled
