"""Warehouses, placed by their coordinates or by name."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from drama_core._utils.arrays import Ints
from drama_core._utils.errors import InputError, number, shown, whole_number
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.places.outliers import middle
from drama_core.io.places.search import Found, larger_namesake, search

# Told from other NaNs by identity, so that a NaN which came from data is still refused.
_BY_NAME = float("nan")
MOST_UNITS = 1e12


class ProductStock(dict[str, int]):
    """Units by product, read-only. It is a dict so that it saves and prints as one."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return ProductStock, (dict(self),)

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("A warehouse's stock cannot be changed. Make a new Warehouse.")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse


@dataclass(frozen=True)
class Warehouse:
    """A place that ships orders, and its stock.

    Parameters
    ----------
    name : str
        With no coordinates, this is looked up as a city, a postal code or an address, and then says which
        place was taken.
    lat, lon : float, optional
        Degrees north and east. Give both or neither.
    stock : int or mapping of str to int, default 0
        The units that it holds: one number, or a number for each product or category.

    Examples
    --------
    >>> import drama_core as dc
    >>> dc.Warehouse("West", 39.5, -119.8, stock=60)
    Warehouse(name='West', lat=39.5, lon=-119.8, stock=60)
    >>> dc.Warehouse("Leipzig").name
    'Leipzig, Germany'
    >>> dc.Warehouse("Reno, NV", stock={"Mug": 40, "Tent": 3}).units
    43
    """

    name: str
    lat: float = _BY_NAME
    lon: float = _BY_NAME
    stock: int | Mapping[str, int] = 0

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not 0 < len(self.name.strip()) <= 80:
            raise InputError("A warehouse needs a name of 1 to 80 characters.")
        if self.lat is _BY_NAME and self.lon is _BY_NAME:
            self._look_up()
        elif self.lat is _BY_NAME or self.lon is _BY_NAME:
            raise InputError(f"{self.name} has one coordinate. Give both lat and lon, or neither.")
        object.__setattr__(self, "lat", number(self.lat, f"The latitude of {self.name}", -90, 90))
        object.__setattr__(self, "lon", number(self.lon, f"The longitude of {self.name}", -180, 180))
        object.__setattr__(self, "stock", self._checked_stock())
        whole_number(self.units, f"The stock of {self.name}", 0, MOST_UNITS)

    @property
    def units(self) -> int:
        """Its stock of all products together."""
        return sum(self.stock.values()) if isinstance(self.stock, Mapping) else self.stock

    def _checked_stock(self) -> int | ProductStock:
        if isinstance(self.stock, ProductStock):
            return self.stock
        if not isinstance(self.stock, Mapping):
            return whole_number(self.stock, f"The stock of {self.name}", 0, MOST_UNITS)
        for product in self.stock:
            if not isinstance(product, str) or not product.strip():
                raise InputError(f"{self.name} stocks {shown(product)}. Give each product's name as text.")
        return ProductStock(
            (product, whole_number(units, f"The stock of “{product}” at {self.name}", 0, MOST_UNITS))
            for product, units in self.stock.items()
        )

    def _look_up(self) -> None:
        found = search(self.name)
        if note := larger_namesake(self.name, found):
            warnings.warn(note, stacklevel=4)
        for field, value in found._asdict().items():
            object.__setattr__(self, field, value)


def settled_order(warehouses: Sequence[Warehouse]) -> Ints:
    """Their positions in the list, from south to north. Ties go by this, so the list's order decides none."""
    keys = [(site.lat, site.lon, site.units, site.name) for site in warehouses]
    return np.array(sorted(range(len(keys)), key=keys.__getitem__), dtype=np.int64)


def find_place(query: str, demand: Demand | None = None) -> Warehouse:
    """An empty warehouse at a city, a postal code, an address or "latitude, longitude".

    The warehouse's name says which place was taken. Beside European demand, "Paris" is not in Texas.
    """
    near = None
    if demand is not None and demand.has_locations:
        near = middle(*(demand.table[name].to_numpy(float) for name in ("lat", "lon", "weight")))
    return Warehouse(*search(query, near))


def doubt_about(query: str, site: Warehouse) -> str | None:
    """A note for when the query that gave this warehouse also names a much larger city."""
    return larger_namesake(query, Found(site.name, site.lat, site.lon))
