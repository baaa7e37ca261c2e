"""Stores what each page computes when it first opens, so that a cold server need not: `make precomputed`."""

from typing import Any
from unittest import mock

from streamlit.testing.v1 import AppTest

from drama_core._utils.cache import ResultCache
from pages.ui.layout.navigation import FOLDER, TITLES
from pages.ui.server import compute

USUAL_CYCLE_DAYS = (7, 14, 21)  # the example's backtest is the slowest result that a class asks for


def first_results() -> dict[str, Any]:
    """Computed afresh, by opening every page, the uncertain end on What if, and other cycles on Backtest."""
    cache = ResultCache(megabytes=100)
    with mock.patch.multiple(compute, RESULTS=cache, RUNS=cache):
        for name in TITLES:
            page = AppTest.from_file(str(FOLDER / f"{name}.py"), default_timeout=600)
            page.session_state["navigation_ready"] = True
            page.run()
            if name == "what_if" and not page.exception:
                page.button_group(key="what_if:kind").set_value("uncertainty").run()
            for days in USUAL_CYCLE_DAYS if name == "backtest" else ():
                page.number_input(key="backtest:cycle_days").set_value(days).run()
            if page.exception:
                raise RuntimeError(f"{TITLES[name]} does not open: {page.exception[0].message}")
    return {key: cache.peek(key) for key in cache.kept_keys()}


if __name__ == "__main__":
    results = first_results()
    compute.PRECOMPUTED.write(results)
    print(f"{len(results)} results, {compute.PRECOMPUTED.file.stat().st_size / 1e6:.2f} MB")
