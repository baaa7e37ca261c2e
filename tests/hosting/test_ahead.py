import sys

import pytest
from numba.core.dispatcher import Dispatcher

from drama_core.experiments.estimate import simulate
from drama_core.hosting import ahead
from drama_core.hosting import exercises as exercises_module
from drama_core.hosting.exercises import Exercise, exercises
from drama_core.matching import borders
from drama_core.scenarios import presets
from drama_core.support.cores import memory_limit


@pytest.fixture
def stamp(tmp_path, monkeypatch):
    monkeypatch.setattr(ahead, "_stamp", lambda: (tmp_path / "stamp", "this code"))
    return tmp_path / "stamp"


def test_the_exercises_reach_every_module_that_compiles(monkeypatch):
    called = set()

    def recording(kernel):
        return lambda *arguments: called.add(kernel.py_func.__module__) or kernel(*arguments)

    for exercise in exercises():  # compiled first, since a kernel cannot call a recorder
        exercise.run()
    defined = set()
    for name, module in list(sys.modules.items()):
        for attribute, kernel in list(vars(module).items()) if name.startswith("drama_core") else []:
            if isinstance(kernel, Dispatcher) and kernel.targetoptions.get("inline") != "always":
                defined.add(kernel.py_func.__module__)
                monkeypatch.setattr(module, attribute, recording(kernel))
    for exercise in exercises():
        exercise.run()
    assert called == defined


def test_the_page_that_is_open_goes_first(stamp, monkeypatch):
    done = []
    opened = []

    def run(name):
        return lambda: (done.append(name), opened.append("network"))

    plan = [Exercise((page,), run(page)) for page in ("home", "fulfillment", "network")]
    monkeypatch.setattr(ahead, "exercises", lambda: plan)
    assert not ahead.is_compiled()
    ahead.compile_all(opened)
    assert done == ["home", "network", "fulfillment"]
    assert ahead.is_compiled()
    assert ahead.Compiler().process is None


def test_the_compiler_ends_with_its_server(stamp, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(stamp.parent))
    monkeypatch.setattr(ahead, "memory_limit", lambda: 4000)
    monkeypatch.setattr(ahead, "GENTLY", "pass")  # or a busy machine would never run it
    compiler = ahead.Compiler()
    compiler.hurry("network")
    compiler.process.stdin.close()
    assert compiler.process.wait(120) == 0
    assert not list(stamp.parent.rglob("all_compiled"))


def test_a_containers_memory_limit(tmp_path):
    assert memory_limit(tmp_path) == float("inf")
    (tmp_path / "sys/fs/cgroup").mkdir(parents=True)
    (tmp_path / "sys/fs/cgroup/memory.max").write_text("690000000\n")
    assert memory_limit(tmp_path) == 690


def test_the_borders_exercise_compiles_what_a_large_plan_calls():
    exercises_module._borders()
    compiled = list(borders._decide.signatures)
    scenario = presets.default_for("matching").but(horizon=1000)
    assert scenario.problem().rule(scenario.policy("CE")).moves_borders()
    simulate(scenario.problem(), scenario.policy("CE"), 0)
    assert len(compiled) == 1 and borders._decide.signatures == compiled
