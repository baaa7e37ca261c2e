import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from drama_core._utils.cache import ResultCache, digest


def test_the_cache_is_bounded_and_drops_the_oldest():
    cache = ResultCache(megabytes=0.1)
    for key in range(50):
        cache.get(str(key), lambda: np.zeros(1000))
    kept = [key for key in range(50) if cache.peek(str(key)) is not None]
    assert kept == list(range(50 - len(kept), 50))
    assert 5 < len(kept) <= 12


def test_threads_share_one_computation():
    cache, calls, go = ResultCache(1), [], threading.Event()

    def compute():
        calls.append(1)
        go.wait(5)
        return 7

    with ThreadPoolExecutor(4) as pool:
        jobs = [pool.submit(cache.get, "key", compute) for _ in range(4)]
        go.set()
    assert ([job.result() for job in jobs], len(calls)) == ([7] * 4, 1)


def test_a_failed_computation_can_be_retried():
    cache = ResultCache(1)
    with pytest.raises(ZeroDivisionError):
        cache.get("key", lambda: 1 / 0)
    assert cache.get("key", lambda: 2) == 2


def test_keys_see_every_cell():
    values = [0.0] * 100_000
    assert digest(values) != digest([*values[:54_321], 1.0, *values[54_322:]])
