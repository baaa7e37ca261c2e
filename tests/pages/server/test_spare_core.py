"""A job may use a second core, but never one that a visitor needs."""

import threading
import time

import pytest

from drama_core._utils.progress import tick
from pages.ui.server import scheduler
from pages.ui.server.processor_queue import ProcessorQueue
from pages.ui.server.spare_core import on_a_spare_core


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(scheduler, "ALL", ProcessorQueue(2, patience=60))


class Endless:
    def __init__(self):
        self.began, self.stopped = threading.Event(), threading.Event()

    def __call__(self):
        self.began.set()
        try:
            while True:
                tick()
                time.sleep(0.001)
        finally:
            self.stopped.set()


def test_parts_run_beside_the_job_and_stop_when_it_ends():
    done, last = [], Endless()
    with scheduler.scheduled(), on_a_spare_core([lambda: done.append(threading.get_ident()), last]):
        assert last.began.wait(10)
        assert not last.stopped.is_set()
    assert last.stopped.wait(10)
    assert len(done) == 1 and done[0] != threading.get_ident()


def test_a_second_visitor_gets_the_core_back():
    part = Endless()
    with scheduler.scheduled(), on_a_spare_core([part]):
        assert part.began.wait(10)
        assert scheduler.ALL.wait("another visitor", 10)
        assert part.stopped.wait(10)
