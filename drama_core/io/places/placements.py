"""The table that every way of placing rows returns, and what it says about them."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.errors import Doubt
from drama_core._utils.text import count

ZIP_CODE = "ZIP code"
POSTAL_CODE = "postal code"
POSTAL_DISTRICT = "postal district"
CITY = "city"
LARGEST_CITY = "largest city of that name"
NEARBY_CITY = "city of that name near the others"
DISTANT_CITY = "city of that name far from the others"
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
# A remark says what was repaired. These two need a look.
SWAPPED = "Latitude and longitude were swapped in {rows}, and were swapped back."
AT_SEA = "The coordinates in {rows} are far from land. They were kept; check their signs."
FOUND = ["label", "lat", "lon", "precision", "country", "remark"]
MOST_NAMED = 8
EARTH_RADIUS_KM = 6371.0088


def placements(index: pd.Index, *attempts: pd.DataFrame, problem: str | pd.Series) -> pd.DataFrame:
    """For each row, the first of the attempts that placed it, or else the problem."""
    placed = pd.concat([attempt.dropna(subset="lat").reindex(columns=FOUND) for attempt in attempts])
    rows = placed[~placed.index.duplicated()].reindex(index)
    rows = rows.astype(dict.fromkeys(FOUND, "str") | {"lat": "float", "lon": "float"})
    return rows.assign(problem=pd.Series(problem, index=index, dtype="str").where(rows["lat"].isna()))


def first_that_applies(cases: Mapping[str, ArrayLike]) -> pd.Categorical:
    """For each row, the first of the texts whose condition it meets, if any."""
    conditions = [np.asarray(each, dtype=bool) for each in cases.values()]
    return pd.Categorical.from_codes(np.select(conditions, range(len(cases)), -1), list(cases))


def distinct_rows(rows: pd.DataFrame) -> tuple[pd.DataFrame, Ints]:
    """And each row's position among them."""
    positions = np.zeros(len(rows), dtype=np.int64)
    for name in rows:
        codes, distinct = pd.factorize(rows[name])
        positions = pd.factorize(positions * len(distinct) + codes)[0]
    first = np.flatnonzero(np.diff(np.maximum.accumulate(positions), prepend=-1))
    return (rows if len(first) == len(rows) else rows.take(first)).reset_index(drop=True), positions


def on_distinct_rows(place: Callable[[pd.DataFrame], pd.DataFrame], rows: pd.DataFrame) -> pd.DataFrame:
    """`place` of every row, worked out once for each distinct one."""
    distinct, positions = distinct_rows(rows)
    return place(distinct).take(positions).set_axis(rows.index)


def placing_notes(found: pd.DataFrame, rows: Ints) -> list[str]:
    """What was repaired, and how coarse the places are. Each placement stands for so many `rows`."""
    used = found[["label", "precision", "remark"]].assign(rows=rows)[rows > 0]
    notes: list[str] = []
    for remark, total in used.groupby("remark", observed=True)["rows"].sum().items():
        note = remark.replace("{rows}", count(total, "row"))
        notes.append(Doubt(note) if remark in (SWAPPED, AT_SEA) else note)
    totals = used.groupby("precision", observed=True)["rows"].sum()
    for kind, how in PRECISIONS.items():
        if kind in totals and list(totals.index) != [ZIP_CODE]:
            note = f"Placed {count(totals[kind], 'row')} {how}."
            notes.append(Doubt(note) if kind == STATE else note)
    return notes + _shared_name_doubts(used["label"], used["precision"])


def _shared_name_doubts(labels: pd.Series, precision: pd.Series) -> list[str]:
    """A warning if the file's other places speak against the largest town of a name, or say too little."""
    strays, moved, largest = (
        list(labels[precision == kind].unique()) for kind in (DISTANT_CITY, NEARBY_CITY, LARGEST_CITY)
    )
    taken = strays + moved or (largest if 2 * len(largest) > labels.nunique() else [])
    if not taken:
        return []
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
