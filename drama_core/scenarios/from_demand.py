"""Turns demand into a scenario's source."""

import numpy as np

from drama_core.demand.demand import Demand
from drama_core.demand.distances import distances
from drama_core.demand.warehouses import Warehouse
from drama_core.demand.zip_table import zip_table
from drama_core.scenarios.sources import DistanceSaved, Observed, Places


def suggest_warehouses(demand: Demand, count: int) -> tuple[Warehouse, ...]:
    """A starting point: add, one at a time, the busy location that cuts distance most."""
    busiest = demand.table.nlargest(2000, "weight")
    candidates = [Warehouse("candidate", row.lat, row.lon) for row in busiest.head(200).itertuples()]
    apart, weight = distances(Demand(busiest), candidates), busiest["weight"].to_numpy()
    nearest, sites = np.full((len(busiest), 1), np.inf), list[Warehouse]()
    for number in range(1, count + 1):
        best = int((weight @ np.minimum(apart, nearest)).argmin())
        site = candidates[best]
        if (apart[:, [best]] >= nearest).all():  # fewer locations than warehouses
            site = Warehouse("candidate", site.lat - np.copysign(number, site.lat), site.lon)
        nearest = np.minimum(apart[:, [best]], nearest)
        city = zip_table()["city"].get(busiest["zip"].iloc[best] or "")
        taken = not isinstance(city, str) or any(other.name == city for other in sites)
        sites.append(Warehouse(f"Site {number}" if taken else city, site.lat, site.lon))
    return tuple(sites)


def value_source(demand: Demand) -> Observed | DistanceSaved:
    if not demand.has_locations:
        return Observed.of(demand)
    first, second = suggest_warehouses(demand, 2)
    return DistanceSaved(Places.of(demand), (first, second))
