"""Bundled demand."""

from collections.abc import Callable
from functools import cache

from drama_core.demand.demand import Demand
from drama_core.demand.warehouses import Warehouse
from drama_core.demand.zip_table import zip_table
from drama_core.errors import InputError

SACRAMENTO = Warehouse("Sacramento", 38.5816, -121.4944)
SALT_LAKE_CITY = Warehouse("Salt Lake City", 40.7608, -111.8910)


def _population(*states: str) -> Demand:
    table = zip_table()
    table = table[(table["population"] > 0) & table["lat"].notna()]
    table = table[table["state"].isin(states)] if states else table
    table = table.assign(weight=table["population"].astype(float)).reset_index()
    return Demand(table[["zip", "lat", "lon", "weight"]], ["Demand is population (US Census Bureau, 2022)."])


SAMPLES: dict[str, Callable[[], Demand]] = {
    "california-utah": lambda: _population("CA", "UT"),
}


@cache
def sample_demand(name: str) -> Demand:
    if name not in SAMPLES:
        raise InputError(f"There is no sample called “{name[:80]}”. Choose from {', '.join(SAMPLES)}.")
    return SAMPLES[name]()
