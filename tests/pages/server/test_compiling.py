import threading
from collections import defaultdict

import pytest
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock

from pages.ui.server import compiling


@pytest.fixture
def told(monkeypatch):
    """Set once the thread named "visitor" has been shown the notice."""
    shown = threading.Event()
    monkeypatch.setattr(event, "_registered", defaultdict(list))
    monkeypatch.setattr(compiling, "CHECK_SECONDS", 0.005)
    monkeypatch.setattr(compiling.st, "toast", lambda *_, **__: shown.set())
    monkeypatch.setattr(
        compiling.current_run, "session_id", lambda: {"visitor": "id"}.get(threading.current_thread().name)
    )
    compiling.announce_waits()
    return shown


def visitor(work):
    thread = threading.Thread(target=work, name="visitor")
    thread.start()
    return thread


@global_compiler_lock
def load():
    pass


@global_compiler_lock
def compile_until(is_done=lambda: True):
    with event.trigger_event("numba:compile"):
        return is_done()


def test_a_visitor_whose_work_must_be_compiled_is_told(told):
    visitor(compile_until).join()
    assert told.is_set()


def test_a_visitor_who_waits_is_told_only_once_the_other_begins_to_compile(told):
    with global_compiler_lock:
        waiting = visitor(load)
        assert not told.wait(0.05)
        assert compile_until(lambda: told.wait(30))
    waiting.join()


def test_loading_after_a_compilation_has_ended_is_silent(told):
    compile_until()
    visitor(load).join()
    assert not told.is_set()
