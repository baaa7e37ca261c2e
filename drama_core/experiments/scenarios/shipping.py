"""The source of fulfillment scenarios."""

from dataclasses import replace
from typing import ClassVar

import numpy as np

from drama_core._utils.arrays import Floats
from drama_core._utils.cache import cached
from drama_core._utils.errors import InputError
from drama_core._utils.story import Story
from drama_core.experiments.scenarios.base import SourceBase
from drama_core.experiments.scenarios.costs import Costs, shipping_words
from drama_core.experiments.scenarios.places import Metric, Places, Unit
from drama_core.io.fulfillment.distances import distances
from drama_core.io.fulfillment.problem import (
    MAX_WAREHOUSES,
    Fulfillment,
    apportion,
    fulfillment,
    split_log,
)
from drama_core.io.fulfillment.warehouse import Warehouse, settled_order


class Shipping(SourceBase, frozen=True, tag="fulfillment"):
    """Total stock is divided by nearest demand, or else in the proportions of the warehouses' stock."""

    family: ClassVar[str] = "matching"
    family_title: ClassVar[str] = "Fulfillment"

    places: Places
    warehouses: tuple[Warehouse, ...]
    by_nearest_demand: bool = True
    metric: Metric = "great-circle"
    unit: Unit = "km"
    lost_cost: float | None = None
    replay: float | None = None
    costs: Costs | None = None

    def __post_init__(self) -> None:
        if not 0 < len(self.warehouses) <= MAX_WAREHOUSES:
            raise InputError(
                f"That makes {len(self.warehouses)} warehouses. Keep between 1 and {MAX_WAREHOUSES}."
            )
        if len({site.name for site in self.warehouses}) < len(self.warehouses):
            raise InputError("Two warehouses have the same name. Rename or remove one.")

    def words(self, story: Story) -> Story:
        return shipping_words(story, self.costs, "" if self.places.demand().planar else self.unit)

    @property
    def given_stock(self) -> list[int]:
        """Each warehouse's own, or zeros where nearest demand decides."""
        return [0 if self.by_nearest_demand else site.units for site in self.warehouses]

    @property
    def uploaded(self) -> bool:
        return self.places.sample is None

    @property
    def longest_horizon(self) -> int | None:
        return None if self.replay is None else len(split_log(self.places.demand(), self.replay)[1])

    def problem(self, horizon: int, share: float) -> Fulfillment:
        return _problem(self, horizon, share)


@cached(maxsize=3)
def _problem(source: Shipping, horizon: int, share: float) -> Fulfillment:
    measured, weights = _measured(source)
    sites = [source.warehouses[position] for position in settled_order(source.warehouses)]
    units = dict(zip(sites, apportion(round(share * horizon), weights).tolist(), strict=True))
    return measured.resized([replace(site, stock=units[site]) for site in source.warehouses], horizon)


@cached(maxsize=2)
def _measured(source: Shipping) -> tuple[Fulfillment, Floats]:
    """What every size shares: the trips' costs, and each warehouse's weight in the stock."""
    demand, order = source.places.demand(), settled_order(source.warehouses)
    sites = [source.warehouses[position] for position in order]  # so that no tie goes by their listing
    weights = np.array(source.given_stock, dtype=float)[order]
    if not weights.any():
        known = demand.table["weight"] if source.replay is None else split_log(demand, source.replay)[0]
        weights = np.bincount(distances(demand, sites, source.metric).argmin(axis=1), known, len(sites))
    measured = fulfillment(
        demand,
        [replace(site, stock=0) for site in source.warehouses],
        horizon=1,
        metric=source.metric,
        unit=source.unit,
        lost_cost=source.lost_cost,
        replay=source.replay,
        rates=source.costs.rates(source.unit) if source.costs else None,
    )
    return measured, weights
