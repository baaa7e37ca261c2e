"""Nothing made from an upload outlives its visitor."""

import gc
import weakref

from drama_core._utils.cache import clear_caches
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.places import Places
from drama_core.experiments.scenarios.value_sources import DistanceSaved, Observed
from pages.ui.layout.navigation import TITLES
from pages.ui.server import compute

MARK = 40.123456
SMALL = {"horizon": 40, "longest": 40, "paths": 4, "futures": 2}


def uploads():
    values = Observed((1.0, 2.0, 39.0, MARK), (1.0,) * 4)
    places = Places(lat=(MARK, 38.0, 37.0), lon=(-112.0, -121.0, -120.0), weight=(1.0,) * 3, zip=("",) * 3)
    pair = DistanceSaved(places, presets.CALIFORNIA_UTAH.warehouses)
    network = presets.PAPER_NETWORK.but(rewards=(MARK, 1, 1, 1, 1, 1), from_file=True)
    return {
        presets.DEFAULT.but(source=values): [
            name for name in TITLES if name not in ("fulfillment", "network")
        ],
        presets.DEFAULT.but(source=pair): ["demand"],
        presets.shipping_from("Mine", pair): ["fulfillment"],
        presets.network_scenario("Mine", network): ["network"],
    }


def visit_every_page(visit):
    built = []
    for scenario, pages in uploads().items():
        scenario = scenario.but(**SMALL)
        problem = scenario.problem()
        built.append(weakref.ref(getattr(problem, "values", problem)))
        for name in pages:
            visit(name, scenario)
    return built


def test_no_cache_keeps_an_upload_after_the_caches_are_cleared(visit):
    built = visit_every_page(visit)
    assert all(reference() is not None for reference in built)
    visit("paper")  # Streamlit's test runner keeps its last session
    clear_caches()
    gc.unfreeze()
    gc.collect()
    assert [reference() for reference in built] == [None] * len(built)
    assert compute.RUNS.kept_keys() == compute.RESULTS.kept_keys() == []
