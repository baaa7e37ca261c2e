"""What a scenario's requests are drawn from."""

from functools import lru_cache
from typing import ClassVar, Literal, Self

import msgspec
import numpy as np
import pandas as pd

from drama_core.arrays import Floats
from drama_core.demand.demand import Demand
from drama_core.demand.distances import distances
from drama_core.demand.samples import sample_demand
from drama_core.demand.warehouses import Warehouse
from drama_core.distributions.clusters import Cluster, clustered, discrete
from drama_core.distributions.distribution import Distribution
from drama_core.distributions.empirical import empirical
from drama_core.errors import InputError
from drama_core.multisecretary.problem import Multisecretary

Gaps = tuple[tuple[float, float], ...] | None
Metric = Literal["great-circle", "manhattan"]
Unit = Literal["km", "miles"]


class Data(msgspec.Struct, frozen=True, forbid_unknown_fields=True, cache_hash=True):
    def but(self, **changes: object) -> Self:
        """A copy with `changes`, checked like a new one."""
        return type(self)(**{**msgspec.structs.asdict(self), **changes})


class Places(Data, frozen=True):
    """Demand by location: a bundled sample's name, or an upload's columns."""

    sample: str | None = None
    lat: tuple[float, ...] = ()
    lon: tuple[float, ...] = ()
    weight: tuple[float, ...] = ()
    zip: tuple[str, ...] = ()

    @classmethod
    def of(cls, demand: Demand) -> Self:
        lat, lon, weight = (tuple(demand.table[name].tolist()) for name in ("lat", "lon", "weight"))
        return cls(None, lat, lon, weight, tuple(demand.table["zip"].fillna("").tolist()))

    def demand(self) -> Demand:
        if self.sample is not None:
            return sample_demand(self.sample)
        columns = {"zip": [code or None for code in self.zip], "lat": self.lat, "lon": self.lon}
        return Demand(pd.DataFrame({**columns, "weight": self.weight}))


class ValueSource(Data, frozen=True, tag_field="kind"):
    """A source of multisecretary problems."""

    family: ClassVar[str] = "multisecretary"

    @property
    def regret_unit(self) -> str:
        return ""

    @property
    def value_title(self) -> str:
        return "Value"

    def build(self) -> Distribution:
        raise NotImplementedError

    def distribution(self) -> Distribution:
        return _distribution(self)

    def problem(self, horizon: int, share: float) -> Multisecretary:
        return Multisecretary(
            self.distribution(), horizon, round(share * horizon), isinstance(self, DistanceSaved)
        )


@lru_cache(maxsize=8)
def _distribution(source: ValueSource) -> Distribution:
    return source.build()


class Designed(ValueSource, frozen=True, tag="clusters"):
    """`separate_types` makes each of the small types a cluster of its own (Appendix H)."""

    clusters: tuple[Cluster, ...]
    spacing: float | None = None
    separate_types: bool = False

    def build(self) -> Distribution:
        values = clustered(self.clusters, self.spacing)
        return discrete(*values.atoms) if self.separate_types and values.is_discrete else values


class Observed(ValueSource, frozen=True, tag="values"):
    values: tuple[float, ...]
    weights: tuple[float, ...]
    gaps: Gaps = None

    @classmethod
    def of(cls, demand: Demand) -> Self:
        return cls(tuple(demand.table["value"].tolist()), tuple(demand.table["weight"].tolist()))

    def build(self) -> Distribution:
        return empirical(self.values, self.weights, self.gaps)


class DistanceSaved(ValueSource, frozen=True, tag="two-warehouses"):
    """Appendix G: the budget is the first warehouse's stock, and the second ships the rest."""

    places: Places
    warehouses: tuple[Warehouse, Warehouse]
    metric: Metric = "great-circle"
    unit: Unit = "km"
    gaps: Gaps = None

    @property
    def regret_unit(self) -> str:
        return self.unit

    @property
    def value_title(self) -> str:
        return f"Distance saved ({self.unit})"

    def savings(self) -> Floats:
        """For each location, how much nearer the first warehouse is than the second."""
        first, second = distances(self.places.demand(), self.warehouses, self.metric, self.unit).T
        return second - first

    def build(self) -> Distribution:
        first, second = self.warehouses
        if np.allclose([first.lat, first.lon], [second.lat, second.lon], rtol=0):
            raise InputError("The two warehouses are at the same place. Move one of them.")
        return empirical(self.savings(), self.places.demand().table["weight"], self.gaps)
