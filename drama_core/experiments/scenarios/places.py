"""Demand by location, as part of a scenario."""

from functools import cache
from typing import Literal

import numpy as np
import pandas as pd

from drama_core._utils.cache import cached
from drama_core._utils.errors import InputError, finite_array, shares
from drama_core.experiments.scenarios.base import Data
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.samples import sample_demand

Metric = Literal["great-circle", "manhattan"]
Unit = Literal["km", "miles"]
MAX_PLACES = 50_000
MAX_LOG = 200_000

_sample = cache(sample_demand)


class Places(Data, frozen=True):
    """A bundled sample's name, or an upload's columns. `log` is each unit's location in date order."""

    sample: str | None = None
    lat: tuple[float, ...] = ()
    lon: tuple[float, ...] = ()
    weight: tuple[float, ...] = ()
    zip: tuple[str, ...] = ()
    log: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        size = len(self.lat)
        if self.sample is not None:
            _sample(self.sample)
            if size or self.lon or self.weight or self.zip or self.log:
                raise InputError("The demand names a sample and lists places too. Keep one or the other.")
            return
        if not size == len(self.lon) == len(self.zip) <= MAX_PLACES or len(self.log) > MAX_LOG:
            raise InputError(
                f"The demand needs equal columns of up to {MAX_PLACES:,} places, and up to "
                f"{MAX_LOG:,} orders."
            )
        shares(self.weight, size)
        if (np.abs(finite_array([self.lat, self.lon], "The coordinates", 2)) > [[90], [180]]).any():
            raise InputError("A coordinate is out of range. Latitudes go to ±90 and longitudes to ±180.")
        if self.log and not 0 <= min(self.log) <= max(self.log) < size:
            raise InputError("The order log names a place that is not listed. Upload the orders again.")

    def demand(self) -> Demand:
        return _demand(self) if self.sample is None else _sample(self.sample)


@cached(maxsize=4)
def _demand(places: Places) -> Demand:
    table = pd.DataFrame(
        {
            "zip": [code or None for code in places.zip],
            "lat": places.lat,
            "lon": places.lon,
            "weight": places.weight,
        }
    )
    return Demand(
        table, orders=pd.DataFrame({"location": places.log, "quantity": 1.0}) if places.log else None
    )
