"""Visitors' scripts share the processor."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from drama_core._utils.progress import tick
from pages.ui.server import scheduler
from pages.ui.server.processor_queue import ProcessorQueue


@pytest.fixture(autouse=True)
def one_core(monkeypatch):
    monkeypatch.setattr(scheduler, "ALL", ProcessorQueue(1, patience=60))
    monkeypatch.setattr(scheduler, "LONG", ProcessorQueue(1, patience=60))


def test_no_more_scripts_run_than_there_are_cores():
    running = []

    def script(number):
        with scheduler.scheduled(), scheduler.scheduled():  # as a job inside a script
            running.append(number)
            time.sleep(0.01)
            beside = len(running)
            running.remove(number)
        return beside

    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(script, range(6))) == [1] * 6


@pytest.mark.parametrize("idle", [False, True])
def test_a_script_that_is_long_or_idle_lets_another_in(idle):
    began, served = threading.Event(), threading.Event()

    def endless():
        deadline = time.monotonic() + 20
        with scheduler.scheduled():
            began.set()
            while not served.is_set() and time.monotonic() < deadline:
                tick(idle)
            return served.is_set()

    with ThreadPoolExecutor(1) as pool:
        first = pool.submit(endless)
        assert began.wait(10)
        with scheduler.scheduled():
            served.set()
        assert first.result()


def test_a_script_that_is_stopped_gives_up_its_place():
    with pytest.raises(KeyError), scheduler.scheduled():
        raise KeyError
    assert scheduler.ALL.wait("next", 0)


def test_a_job_that_will_be_long_steps_back_after_its_head_start(monkeypatch):
    monkeypatch.setattr(scheduler, "HEAD_START_SECONDS", 0.0)
    for seconds, is_long in ((scheduler.LONG_SECONDS / 2, False), (2 * scheduler.LONG_SECONDS, True)):
        with scheduler.scheduled() as runner:
            runner.expect(seconds)
            tick(idle=True)
            tick()
            assert scheduler.LONG.has_free_place() != is_long
