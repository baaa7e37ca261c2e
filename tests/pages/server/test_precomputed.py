"""The stored opening results are what the pages would compute."""

import dataclasses

import numpy as np
import pandas as pd
import pytest

from drama_core._utils.cache import ResultCache
from drama_core._utils.precomputed import PrecomputedResults
from pages.ui.server.compute import PRECOMPUTED
from scripts.build_precomputed import first_results


def assert_close(stored, fresh):
    assert type(stored) is type(fresh) or isinstance(fresh, np.generic)
    if isinstance(fresh, pd.DataFrame):
        pd.testing.assert_frame_equal(stored, fresh, check_dtype=False, rtol=1e-6, atol=1e-8)
    elif isinstance(fresh, np.ndarray | float):
        np.testing.assert_allclose(stored, fresh, rtol=1e-6, atol=1e-8)
    elif dataclasses.is_dataclass(fresh):
        for field in dataclasses.fields(fresh):
            if not field.name.startswith("_"):
                assert_close(getattr(stored, field.name), getattr(fresh, field.name))
    elif isinstance(fresh, tuple | list):
        for pair in zip(stored, fresh, strict=True):
            assert_close(*pair)
    else:
        assert stored == fresh


def test_the_precomputed_results_are_current():
    fresh = first_results()
    assert set(fresh) == PRECOMPUTED.keys, "Run `make precomputed`."
    for key, value in fresh.items():
        assert_close(PRECOMPUTED.get(key), value)


def test_a_precomputed_result_is_not_computed(tmp_path):
    table = pd.DataFrame({"day": pd.date_range("2025-01-01", periods=2), "name": ["a", "b"], "x": [0.5, 2]})
    table["kind"] = table["name"].astype("category")
    PrecomputedResults(tmp_path / "results.zip").write({"table": table})
    cache = ResultCache(1, PrecomputedResults(tmp_path / "results.zip"))
    pd.testing.assert_frame_equal(cache.get("table", pytest.fail), table)
    assert cache.get("other", lambda: 3) == 3
    (tmp_path / "results.zip").unlink()
    pd.testing.assert_frame_equal(cache.peek("table"), table)


def test_a_damaged_file_of_results_is_an_empty_one(tmp_path):
    (tmp_path / "results.zip").write_bytes(b"not a zip")
    assert ResultCache(1, PrecomputedResults(tmp_path / "results.zip")).get("table", lambda: 3) == 3
