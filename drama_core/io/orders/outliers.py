"""Quantities that dwarf the rest, as when a barcode is scanned into the quantity."""

import numpy as np

from drama_core._utils.arrays import Bools, Floats

FEWEST_ROWS = 8
LEAP = 50  # times the next largest row
LEAST_SHARE = 0.2
MOST_OUTLIERS = 20


def huge_quantities(weight: Floats, kept: Bools) -> Bools:
    """The few rows above a leap in size, if they hold much of the demand."""
    sizes = np.sort(weight[kept])[::-1]
    most = min(MOST_OUTLIERS, len(sizes) // FEWEST_ROWS)
    leaps = np.flatnonzero(sizes[:most] > LEAP * sizes[1 : most + 1])
    if not len(leaps) or sizes[: leaps[-1] + 1].sum() < LEAST_SHARE * sizes.sum():
        return np.zeros(len(weight), dtype=bool)
    return kept & (weight >= sizes[leaps[-1]])
