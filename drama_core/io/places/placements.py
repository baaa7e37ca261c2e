"""The table that every way of placing rows returns, and what it says about them."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from drama_core._utils.arrays import Floats
from drama_core._utils.errors import Doubt
from drama_core._utils.text import count

ZIP_CODE = "ZIP code"
POSTAL_CODE = "postal code"
POSTAL_DISTRICT = "postal district"
CITY = "city"
LARGEST_CITY = "largest city of that name"
NEARBY_CITY = "city of that name near the others"
DISTANT_CITY = "city of that name far from the others"
SHARED_NAMES = (LARGEST_CITY, NEARBY_CITY, DISTANT_CITY)
COUNTY = "county"
ZIP_AREA = "three-digit ZIP area"
STATE = "state"
# From fine to coarse: where each precision puts a row.
PRECISIONS = {
    ZIP_CODE: "at the centre of the ZIP code",
    POSTAL_CODE: "at the centre of the postal code",
    POSTAL_DISTRICT: "by the first part of the postal code, so only to the town or district",
    CITY: "at the centre of the city, so to within the city's size",
    LARGEST_CITY: "by a city's name that several places share, at the likeliest of them",
    NEARBY_CITY: "by a city's name that several places share, at the one near the file's other places",
    DISTANT_CITY: "by a city's name that several places share, far from the file's other places",
    COUNTY: "at the county's centre of population, which can be tens of miles off",
    ZIP_AREA: "at the centre of a three-digit ZIP area, which can be tens of miles off",
    STATE: "at the centre of the state or province, which can be hundreds of miles off",
}
FOUND = ["label", "lat", "lon", "precision", "country"]
MOST_NAMED = 4
EARTH_RADIUS_KM = 6371.0088


def placements(index: pd.Index, *attempts: pd.DataFrame, problem: str | pd.Series) -> pd.DataFrame:
    """For each row, the first of the attempts that placed it, or else the problem."""
    placed = pd.concat([attempt.dropna(subset="lat").reindex(columns=FOUND) for attempt in attempts])
    rows = placed[~placed.index.duplicated()].reindex(index)
    rows = rows.astype({"label": "str", "lat": float, "lon": float, "precision": "str", "country": "str"})
    return rows.assign(problem=pd.Series(problem, index=index, dtype="str").where(rows["lat"].isna()))


def on_distinct_rows(place: Callable[[pd.DataFrame], pd.DataFrame], rows: pd.DataFrame) -> pd.DataFrame:
    """`place` of every row, worked out once for each distinct one."""
    positions = np.zeros(len(rows), dtype=np.int64)
    for name in rows:
        codes, distinct = pd.factorize(rows[name])
        positions = pd.factorize(positions * len(distinct) + codes)[0]
    first = np.unique(positions, return_index=True)[1]
    distinct_rows = rows if len(first) == len(rows) else rows.take(first)
    return place(distinct_rows.reset_index(drop=True)).take(positions).set_axis(rows.index)


def coarseness(precision: pd.Series) -> list[str]:
    """A sentence for each precision in use, saying how many rows have it and how coarse it is."""
    rows = precision.value_counts()
    notes = {
        kind: f"Placed {count(rows[kind], 'row')} {how}." for kind, how in PRECISIONS.items() if kind in rows
    }
    return [Doubt(note) if kind == STATE else note for kind, note in notes.items()]


def shared_name_doubts(labels: pd.Series, precision: pd.Series) -> list[str]:
    """A warning if the file's other places speak against the largest town of a name, or say too little."""
    doubtful = precision.isin([NEARBY_CITY, DISTANT_CITY])
    is_shared = precision == LARGEST_CITY
    if not doubtful.any() and 2 * labels[is_shared].nunique() > labels.nunique():
        doubtful = is_shared
    if not doubtful.any():
        return []
    taken = labels[doubtful].unique()
    more = f" and {len(taken) - MOST_NAMED:,} more" if len(taken) > MOST_NAMED else ""
    text = (
        f"Some towns share their name with others. They were read as {'; '.join(taken[:MOST_NAMED])}{more}. "
        "If that is wrong, add a column with the state or country."
    )
    return [Doubt(text)]


def centres(rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Each group's population and its centre of population."""
    weight = rows["population"] + 1
    sums = rows.assign(lat=rows["lat"] * weight, lon=rows["lon"] * weight, weight=weight)
    sums = sums.groupby(by)[["lat", "lon", "weight", "population"]].sum()
    means = sums[["lat", "lon"]].div(sums["weight"], axis=0)
    return means.assign(population=sums["population"]).reset_index()


def kilometres(lat: ArrayLike, lon: ArrayLike, to_lat: ArrayLike, to_lon: ArrayLike) -> Floats:
    north, east, to_north, to_east = (np.radians(np.asarray(a, float)) for a in (lat, lon, to_lat, to_lon))
    across = np.cos(north) * np.cos(to_north) * np.sin((east - to_east) / 2) ** 2
    haversine = np.sin((north - to_north) / 2) ** 2 + across
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))
