"""Turns demand into a scenario's source, at a size that a shared server can hold."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from drama_core._utils.errors import InputError
from drama_core.experiments.scenarios.places import MAX_LOG, MAX_PLACES, Places
from drama_core.experiments.scenarios.value_sources import MAX_VALUES, DistanceSaved, Observed
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.distances import distances
from drama_core.io.fulfillment.problem import unit_log
from drama_core.io.fulfillment.warehouse import Warehouse
from drama_core.io.places.zip_table import zip_table


def suggest_warehouses(demand: Demand, count: int) -> tuple[Warehouse, ...]:
    """A starting point: add, one at a time, the busy location that cuts distance most."""
    busiest = demand.table.nlargest(2000, "weight")
    candidates = [Warehouse("candidate", row.lat, row.lon) for row in busiest.head(200).itertuples()]
    apart = distances(Demand(busiest), candidates)
    weight = busiest["weight"].to_numpy()
    nearest = np.full((len(busiest), 1), np.inf)
    sites = list[Warehouse]()
    for number in range(1, count + 1):
        best = int((weight @ np.minimum(apart, nearest)).argmin())
        site = candidates[best]
        label = str(busiest["zip"].iloc[best] or "")
        town = None if any(map(str.isdigit, label)) else label.partition(",")[0] or None
        city = zip_table()["city"].get(label, town)
        if (apart[:, [best]] >= nearest).all():  # fewer locations than warehouses
            site, city = Warehouse("candidate", site.lat - np.copysign(number, site.lat), site.lon), None
        nearest = np.minimum(apart[:, [best]], nearest)
        unnamed = not isinstance(city, str) or any(other.name == city for other in sites)
        sites.append(Warehouse(f"Site {number}" if unnamed else str(city), site.lat, site.lon))
    return tuple(sites)


def two_of(sites: Sequence[Warehouse], names: Sequence[str], demand: Demand) -> tuple[Warehouse, Warehouse]:
    """Two warehouses at different places: those named, or else the first and the last.

    If there is only one, a second is suggested.
    """
    named = [site for name in names for site in sites if site.name == name]
    candidates = [*named, sites[0], *reversed(sites)]
    first = candidates[0]

    def is_elsewhere(site: Warehouse) -> bool:
        return not np.allclose([site.lat, site.lon], [first.lat, first.lon], rtol=0)

    second = next(filter(is_elsewhere, candidates), None)
    return first, second or next(filter(is_elsewhere, suggest_warehouses(demand, 2)))


def value_source(demand: Demand) -> tuple[Observed | DistanceSaved, list[str]]:
    """The source, and a note for anything that was coarsened."""
    if not demand.has_locations:
        return _observed(demand.table)
    places, notes = _places(demand)
    first, second = suggest_warehouses(places.demand(), 2)
    return DistanceSaved(places, (first, second)), notes


def _observed(table: pd.DataFrame) -> tuple[Observed, list[str]]:
    weights, notes = table.groupby("value")["weight"].sum(), []
    values, mass = weights.index.to_numpy(), weights.to_numpy()
    if len(values) > MAX_VALUES:
        # Neighbours merge, but never across one of the widest empty intervals.
        cuts = np.union1d(
            np.linspace(0, len(values), MAX_VALUES - 1000, False).astype(int),
            np.argsort(np.diff(values))[-1000:] + 1,
        )
        notes.append(
            f"The app merged {len(values):,} distinct values with their neighbours into {len(cuts):,}."
        )
        total, mass = np.add.reduceat(values * mass, cuts), np.add.reduceat(mass, cuts)
        values = total / mass
    return Observed(tuple(values.tolist()), tuple(mass.tolist())), notes


def _places(demand: Demand) -> tuple[Places, list[str]]:
    table = demand.table
    location = np.arange(len(demand.table))
    notes = []
    step = 0.0005
    while len(table) > MAX_PLACES:
        step *= 2
        cells = np.round(demand.table["lat"] / step) + 1j * np.round(demand.table["lon"] / step)
        location, distinct = pd.factorize(cells)
        if len(distinct) <= MAX_PLACES:
            table = demand.table.groupby(location).agg(
                {"zip": "first", "lat": "mean", "lon": "mean", "weight": "sum"}
            )
            notes.append(
                f"The app merged nearby points, on a grid of {step:g}°, into {len(table):,} locations."
            )
    log = np.empty(0, dtype=np.int64)
    if demand.orders is not None:
        try:
            log = location[unit_log(demand)]
        except InputError as error:
            notes.append(str(error))
    if len(log) > MAX_LOG:
        notes.append(f"Replay in the app uses the latest {MAX_LOG:,} of the {len(log):,} units.")
    lat, lon, weight = (tuple(table[name].tolist()) for name in ("lat", "lon", "weight"))
    return Places(
        None, lat, lon, weight, tuple(table["zip"].fillna("").tolist()), tuple(log[-MAX_LOG:].tolist())
    ), notes
