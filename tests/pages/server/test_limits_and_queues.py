import threading
import tomllib
from concurrent.futures import ThreadPoolExecutor

import pytest

from drama_core._utils.lazy import cached_property
from drama_core._utils.progress import watching
from drama_core.experiments import sweeps
from drama_core.experiments.cost import Cost
from drama_core.experiments.scenarios import presets
from drama_core.experiments.tasks import cost_of
from pages.ui.server import limits
from pages.ui.server.memory_budget import MemoryBudget
from pages.ui.server.processor_queue import ProcessorQueue
from tests.locations import ROOT


def test_requirements_match_pyproject_and_nothing_outranks_them_on_community_cloud():
    lines = [
        line for line in (ROOT / "requirements.txt").read_text().splitlines() if not line.startswith("#")
    ]
    assert [line.split("==")[0] for line in lines[-2:]] == ["numba", "llvmlite"]
    assert lines[:-2] == [
        "--only-binary :all:",
        *tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"],
    ]
    assert not [name for name in ("uv.lock", "Pipfile", "environment.yml") if (ROOT / name).exists()]


@pytest.mark.parametrize(
    "scenario",
    [
        presets.DEFAULT.but(longest=100_000),
        presets.DEFAULT.but(longest=100_000, source=presets.CALIFORNIA_UTAH),
        *map(presets.shipping_scenario, presets.SHIPPING),
        *map(presets.network_scenario, presets.NETWORKS),
    ],
)
def test_every_preset_is_within_the_limits(scenario):
    cost = cost_of(sweeps.over_horizons(scenario))
    assert cost.seconds < limits.DEFAULTS["DRAMA_MAX_SECONDS"]
    assert cost.megabytes < limits.DEFAULTS["DRAMA_MAX_MEGABYTES"]


def test_limits_name_the_remedy_and_can_be_raised(monkeypatch):
    with pytest.raises(limits.TooCostly, match=r"about 10 minutes.*Reduce the paths.*DRAMA_MAX_SECONDS"):
        limits.check(Cost(600, 1), "the paths", "drama regret")
    with pytest.raises(limits.TooCostly, match="900 MB"):
        limits.check(Cost(1, 900), "the paths", "drama regret")
    with pytest.raises(limits.TooCostly, match="was stopped"):
        limits.check_spent(600, "the paths", "drama regret")
    monkeypatch.setenv("DRAMA_MAX_SECONDS", "inf")
    limits.check(Cost(1e9, 1), "the paths", "drama regret")


def test_long_jobs_take_turns_in_order():
    turns = ProcessorQueue(1)
    assert [turns.wait(job, 0) for job in "abc"] == [True, False, False]
    turns.leave("a")
    assert [turns.wait(job, 0) for job in "abc"] == [False, True, False]


def test_a_job_that_has_used_more_lets_later_ones_by_but_only_for_so_long():
    turns = ProcessorQueue(1)
    assert turns.wait("running", 0)
    assert not turns.wait("heavy", 0, handicap=60)
    assert not turns.wait("aged", 0.02, handicap=0.01)
    assert not turns.wait("new", 0)
    order = []
    for _ in range(3):
        turns.leave(order[-1] if order else "running")
        order += [job for job in ("heavy", "new", "aged") if job not in order and turns.wait(job, 0)]
    assert order == ["aged", "new", "heavy"]


def test_a_stuck_job_does_not_hold_the_queue():
    turns = ProcessorQueue(1, patience=0.01)
    assert turns.wait("stuck", 0) and turns.wait("next", 0.05)


def test_room_is_freed_when_a_claim_is_dropped():
    room = MemoryBudget(10)
    first = room.claim(8)
    assert first is not None and room.claim(3) is None
    del first
    assert room.claim(30) is not None


def test_a_claim_does_not_compete_with_the_one_it_replaces():
    room = MemoryBudget(10)
    mine, theirs = room.claim(6), room.claim(3)
    assert theirs is not None and room.claim(7) is None
    assert room.claim(8, instead_of=mine) is None
    assert room.claim(7, instead_of=mine) is not None


def test_a_job_waits_for_room_and_can_be_abandoned_meanwhile():
    room, entered = MemoryBudget(10), threading.Event()

    def second():
        with room.waiting_for(6):
            entered.set()

    def leave(idle):
        raise TimeoutError

    with room.waiting_for(6):
        with pytest.raises(TimeoutError), watching(leave), room.waiting_for(6):
            pass
        threading.Thread(target=second).start()
        assert not entered.wait(0.05)
    assert entered.wait(10)


@pytest.mark.parametrize(("brief_seconds", "overtakes"), [(60, False), (0, True)])
def test_a_small_job_passes_a_large_one_only_if_a_long_job_keeps_that_out(
    monkeypatch, brief_seconds, overtakes
):
    monkeypatch.setattr("pages.ui.server.memory_budget.BRIEF_SECONDS", brief_seconds)
    room, queued, order = MemoryBudget(10), threading.Semaphore(0), []

    def enter(megabytes):
        signs = iter([queued.release])
        with watching(lambda idle: next(signs, lambda: None)()), room.waiting_for(megabytes):
            order.append(megabytes)
            queued.release()

    jobs = [threading.Thread(target=enter, args=(megabytes,)) for megabytes in (9, 2)]
    with room.waiting_for(6):
        for job in jobs:
            job.start()
            assert queued.acquire(timeout=10)
    for job in jobs:
        job.join()
    assert order == ([2, 9] if overtakes else [9, 2])


def test_one_visitors_lazy_attribute_does_not_wait_for_anothers():
    both_inside = threading.Barrier(2, timeout=10)

    class Slow:
        @cached_property
        def place(self):
            return both_inside.wait()

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(lambda each: each.place, [Slow(), Slow()])) == [0, 1]
