"""The few orders that lie so far from the rest that they would decide a result."""

import numpy as np
from numpy.typing import ArrayLike

from drama_core._utils.arrays import Bools, Floats
from drama_core.io.places.placements import kilometres

FEW = 0.1
# No two points of the contiguous US, or of Europe, are much farther apart.
CONTINENT_KM = 4500
ABROAD_KM = 1500


def far_off(lat: ArrayLike, lon: ArrayLike, weight: ArrayLike, country: ArrayLike | None = None) -> Bools:
    """Which points are far beyond the reach of the nearest nine tenths of the weight.

    Given each point's country, the main country's points are never far off, and others are sooner.
    """
    north, east, mass = (np.asarray(each, float) for each in (lat, lon, weight))
    mass = np.where(np.isfinite(north + east + mass) & (mass > 0), mass, 0)
    if not mass.any():
        return np.zeros(len(mass), dtype=bool)
    apart = kilometres(north, east, *middle(north, east, mass))
    reach = 2.5 * _quantile(apart, mass, 1 - FEW)
    if country is None:
        return apart > max(reach, CONTINENT_KM)
    codes, which = np.unique(np.asarray(country).astype(str), return_inverse=True)
    abroad = which != np.bincount(which, mass, len(codes)).argmax()
    return abroad & (apart > max(reach, ABROAD_KM))


def middle(lat: Floats, lon: Floats, weight: Floats) -> tuple[float, float]:
    """The median latitude and longitude, also of points on both sides of the date line."""
    mean = np.degrees(np.angle(np.nansum(weight * np.exp(1j * np.radians(lon)))))
    turned = (lon - mean + 180) % 360 - 180
    return _quantile(lat, weight, 0.5), float(_quantile(turned, weight, 0.5) + mean + 180) % 360 - 180


def _quantile(values: Floats, weight: Floats, level: float) -> float:
    counted = weight > 0
    return float(np.quantile(values[counted], level, weights=weight[counted], method="inverted_cdf"))
