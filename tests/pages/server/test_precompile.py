import sys
from pathlib import Path

import pytest
from numba.core.dispatcher import Dispatcher

from drama_core.experiments.estimate import simulate
from drama_core.experiments.scenarios import presets
from drama_core.problems.matching import borders
from pages.ui.server import precompile
from pages.ui.server import warm_up_jobs as warm_up_module
from pages.ui.server.warm_up_jobs import WarmUpJob, warm_up_jobs


@pytest.fixture
def stamp(tmp_path, monkeypatch):
    monkeypatch.setattr(precompile, "_stamp", lambda: tmp_path / "stamp")
    return tmp_path / "stamp"


def test_the_warm_up_jobs_reach_every_module_that_compiles(monkeypatch):
    called = set()

    def recording(kernel):
        return lambda *arguments: called.add(kernel.py_func.__module__) or kernel(*arguments)

    for job in warm_up_jobs():  # compiled first, since a kernel cannot call a recorder
        job.run()
    defined = set()
    for name, module in list(sys.modules.items()):
        for attribute, kernel in list(vars(module).items()) if name.startswith("drama_core") else []:
            if isinstance(kernel, Dispatcher) and kernel.targetoptions.get("inline") != "always":
                defined.add(kernel.py_func.__module__)
                monkeypatch.setattr(module, attribute, recording(kernel))
    for job in warm_up_jobs():
        job.run()
    # Only other kernels call these, and so compile them.
    indirect = {"drama_core._utils.powers", "drama_core.problems.matching.move_heaps"}
    indirect |= {f"drama_core.experiments.backtest.{name}" for name in ("parcels", "splits", "worth")}
    assert called == defined - indirect


def test_the_warm_up_jobs_leave_no_kernel_without_compiled_code():
    for job in warm_up_jobs():
        job.run()
    kernels = {
        kernel
        for name, module in list(sys.modules.items())
        if name.startswith("drama_core")
        for kernel in vars(module).values()
        if isinstance(kernel, Dispatcher) and kernel.targetoptions.get("inline") != "always"
    }
    # A kernel that only other kernels call is never loaded, but it is in the cache.
    for each in kernels:
        assert each.signatures or any(Path(each.stats.cache_path).glob(f"{each.__name__}-*.nbc")), each


def test_a_server_compiles_the_open_page_first_and_leaves_rare_loops_for_later(stamp, monkeypatch):
    done = []
    opened = []

    def run(name):
        return lambda: (done.append(name), opened.append("network"))

    plan = [WarmUpJob((page,), run(page)) for page in ("home", "fulfillment", "network")]
    plan.append(WarmUpJob(("network",), run("rare"), is_urgent=False))
    monkeypatch.setattr(precompile, "warm_up_jobs", lambda: plan)
    precompile.compile_urgent(opened, pause=lambda: None)
    assert done == ["home", "network", "fulfillment"]
    assert not precompile.is_compiled()
    precompile.compile_all()
    assert done[-1] == "rare"
    assert precompile.is_compiled()


def test_the_borders_job_compiles_what_a_large_plan_calls():
    warm_up_module._borders()
    compiled = list(borders._decide.signatures)
    scenario = presets.default_for("matching").but(horizon=1000)
    assert scenario.problem().rule(scenario.policy("CE")).moves_borders()
    simulate(scenario.problem(), scenario.policy("CE"), 0)
    assert len(compiled) == 1 and borders._decide.signatures == compiled
