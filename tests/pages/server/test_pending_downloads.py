import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from pages.ui.server.pending_downloads import (
    CROWDED_SECONDS,
    FETCHED_SECONDS,
    KEPT_AFTER_FETCH_SECONDS,
    KEPT_SECONDS,
    File,
    PendingDownloads,
)

FILE = File("table.csv", "text/csv", bytes(600_000))


@pytest.fixture
def clock():
    return SimpleNamespace(now=0.0)


@pytest.fixture
def pending(clock):
    return PendingDownloads(1, lambda: clock.now)


@pytest.mark.parametrize(
    "requests",
    [
        ((0, FILE), (KEPT_AFTER_FETCH_SECONDS - 1, FILE), (KEPT_AFTER_FETCH_SECONDS + 1, None)),
        ((KEPT_SECONDS - 1, FILE), (KEPT_SECONDS + 1, None)),
    ],
)
def test_a_file_can_be_fetched_again_until_it_expires(pending, clock, requests):
    token = pending.add(lambda: FILE)
    for clock.now, expected in requests:
        pending.expire()
        assert pending.fetch(token) is expected


@pytest.mark.parametrize(("fetched", "seconds"), [(True, FETCHED_SECONDS), (False, CROWDED_SECONDS)])
def test_a_full_store_makes_nothing_until_a_file_has_had_its_chance(pending, clock, fetched, seconds):
    first, second, made = pending.add(lambda: FILE), pending.add(lambda: FILE), threading.Event()
    if fetched:
        pending.fetch(first)
    with ThreadPoolExecutor() as pool:
        third = pool.submit(pending.add, lambda: made.set() or FILE)
        made_early = made.wait(0.1)
        clock.now = seconds + 1
    assert not made_early
    assert [pending.fetch(token) for token in (first, second, third.result())] == [None, FILE, FILE]


def test_files_that_cannot_be_made_block_nobody(pending):
    for _ in range(5):
        with pytest.raises(ZeroDivisionError):
            pending.add(lambda: 1 / 0)
    assert pending.fetch(pending.add(lambda: FILE)) is FILE
