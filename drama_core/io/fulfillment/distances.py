"""Distances from demand to warehouses."""

from collections.abc import Sequence

import numpy as np

from drama_core._utils.arrays import Floats
from drama_core._utils.errors import InputError, as_text
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.warehouse import Warehouse

EARTH_RADIUS = {"km": 6371.0088, "miles": 3958.7613}
METRICS = ("great-circle", "manhattan")


def distances(
    demand: Demand, warehouses: Sequence[Warehouse], metric: str = "great-circle", unit: str = "km"
) -> Floats:
    """A row a location, a column a warehouse.

    Manhattan distance goes north-south, then east-west along the mean latitude.
    """
    if metric not in METRICS:
        raise InputError(f"The distance “{as_text(metric)}” is unknown. Use great-circle or manhattan.")
    if as_text(unit) not in EARTH_RADIUS:
        raise InputError(f"The unit “{as_text(unit)}” is unknown. Use km or miles.")
    if not demand.has_locations:
        raise InputError("This demand has values but no places. Give ZIP codes or coordinates.")
    lat, lon = (demand.table[[axis]].to_numpy(dtype=float) for axis in ("lat", "lon"))
    site_lat, site_lon = np.array([(site.lat, site.lon) for site in warehouses]).T
    north, east = np.abs(lat - site_lat), np.abs(lon - site_lon)
    if demand.planar:
        return north + east if metric == "manhattan" else np.hypot(north, east)
    north, east = np.radians(north), np.radians(np.minimum(east, 360 - east))
    if metric == "manhattan":
        return EARTH_RADIUS[unit] * (north + east * np.cos(np.radians(lat + site_lat) / 2))
    across = np.cos(np.radians(lat)) * np.cos(np.radians(site_lat)) * np.sin(east / 2) ** 2
    return EARTH_RADIUS[unit] * 2 * np.arcsin(np.sqrt(np.minimum(np.sin(north / 2) ** 2 + across, 1.0)))
