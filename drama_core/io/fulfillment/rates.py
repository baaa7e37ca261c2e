"""What it costs to ship a unit and a parcel."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from drama_core._utils.arrays import Floats
from drama_core._utils.errors import InputError, number

MOST_BANDS = 200
LARGEST = 1e12


@dataclass(frozen=True)
class Rates:
    """What it costs to ship, in money. A unit's three prices are added up, and each parcel has its own.

    Parameters
    ----------
    per_unit : float, default 0
        The price of every unit shipped.
    per_distance : float, default 0
        The price of each km or mile.
    bands : mapping of float to float, optional
        The longest distance in each band, and that band's price. Anything further pays the last price.
    per_parcel : float, default 0
        The price of each parcel. An order takes one from each warehouse that ships any of it.

    Examples
    --------
    >>> import numpy as np
    >>> dc.Rates(per_unit=1, bands={150: 2, 600: 5}).cost(np.array([100, 400, 900])).tolist()
    [3.0, 6.0, 6.0]
    """

    per_unit: float = 0.0
    per_distance: float = 0.0
    bands: Mapping[float, float] | tuple[tuple[float, float], ...] = ()
    per_parcel: float = field(default=0.0, kw_only=True)

    def __post_init__(self) -> None:
        number(self.per_unit, "The price per unit", 0, LARGEST)
        number(self.per_distance, "The price per distance", 0, LARGEST)
        number(self.per_parcel, "The price per parcel", 0, LARGEST)
        try:
            given = list(self.bands.items() if isinstance(self.bands, Mapping) else self.bands)
            bands = sorted(
                (_limit(limit), number(price, "A band's price", 0, LARGEST)) for limit, price in given
            )
        except InputError:
            raise
        except (TypeError, ValueError):
            raise InputError("The bands must map a distance to a price, as in {150: 8.5, 600: 11}.") from None
        if len({limit for limit, _ in bands}) < len(bands) or len(bands) > MOST_BANDS:
            raise InputError(f"Give up to {MOST_BANDS} bands, each with a longest distance of its own.")
        object.__setattr__(self, "bands", tuple(bands))
        if not self.per_distance and len({price for _, price in bands}) < 2:
            raise InputError(
                "With these rates every warehouse costs the same. Give a price per distance, or bands that "
                "differ."
            )

    @property
    def limits(self) -> list[float]:
        """The longest distance in each band, in rising order."""
        return list(dict(self.bands))

    def cost(self, distances: Floats) -> Floats:
        """Price one unit at each distance.

        Parameters
        ----------
        distances : ndarray

        Returns
        -------
        ndarray
            The prices, in the same shape.
        """
        costs = self.per_unit + self.per_distance * distances
        if not self.bands:
            return costs
        limits, prices = np.array(self.bands).T
        return costs + prices[np.searchsorted(limits[:-1], distances)]


def _limit(limit: float) -> float:
    return LARGEST if limit == np.inf else number(limit, "A band's longest distance", 0, LARGEST)
