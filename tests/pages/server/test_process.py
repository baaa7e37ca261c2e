import gc
import sys

import pytest

from pages.ui.server import process


@pytest.mark.parametrize(("platform", "seconds"), [("win32", 0.001), ("linux", 0.0005), ("darwin", 0.0005)])
def test_threads_switch_no_sooner_than_the_system_can_wait(platform, seconds, monkeypatch):
    intervals = []
    monkeypatch.setattr(sys, "setswitchinterval", intervals.append)
    monkeypatch.setattr(gc, "freeze", lambda: None)
    monkeypatch.setattr(sys, "platform", platform)
    process.configure()
    assert intervals == [seconds]
