"""Bundled demand."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from drama_core._utils.errors import InputError, as_text
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.warehouse import Warehouse
from drama_core.io.places.zip_table import zip_table

SACRAMENTO = Warehouse("Sacramento", 38.5816, -121.4944)
SALT_LAKE_CITY = Warehouse("Salt Lake City", 40.7608, -111.8910)


def _population(*states: str) -> Demand:
    table = zip_table()
    table = table[(table["population"] > 0) & table["lat"].notna()]
    table = table[table["state"].isin(states)] if states else table
    table = table.assign(weight=table["population"].astype(float)).reset_index()
    return Demand(table[["zip", "lat", "lon", "weight"]], ["Demand is population (US Census Bureau, 2022)."])


def _unit_square(cells: int = 50) -> Demand:
    """Appendix G: even demand on the two corners that lie beyond the band 0.8 < x + y < 1.2."""
    x, y = (np.indices((cells, cells)).reshape(2, -1) + 0.5) / cells
    table = pd.DataFrame({"zip": None, "lat": y, "lon": x, "weight": 1.0})[np.abs(x + y - 1) > 0.2 - 1e-9]
    return Demand(table.reset_index(drop=True), planar=True)


SAMPLES: dict[str, Callable[[], Demand]] = {
    "california-utah": lambda: _population("CA", "UT"),
    "united-states": _population,
    "unit-square": _unit_square,
}


def sample_demand(name: str) -> Demand:
    """Return bundled demand, to try things without a file of your own.

    Parameters
    ----------
    name : {"california-utah", "united-states", "unit-square"}
        The first two are population by ZIP code. The last is even demand on two corners of a square, as in
        the paper's Appendix G.

    Returns
    -------
    Demand
        A new copy, which you may change.

    Examples
    --------
    >>> import drama_core as dc
    >>> list(dc.sample_demand("california-utah").table.columns)
    ['zip', 'lat', 'lon', 'weight']
    """
    if not isinstance(name, str) or name not in SAMPLES:
        raise InputError(
            f"There is no sample called “{as_text(name)[:80]}”. Choose from {', '.join(SAMPLES)}."
        )
    return SAMPLES[name]()
