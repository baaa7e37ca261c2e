"""Finding the one place that a person types."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from drama_core._utils.errors import InputError
from drama_core.io.places.address_text import address_parts
from drama_core.io.places.addresses import locate_addresses
from drama_core.io.places.cities import cities_by_name, labels
from drama_core.io.places.gazetteer import country_code, regions, zip_table
from drama_core.io.places.names import name_key
from drama_core.io.places.outliers import CONTINENT_KM
from drama_core.io.places.placements import ZIP_CODE, kilometres

Point = tuple[float, float]
NEARBY_KM = 2500
_COORDINATES = re.compile(r"\(?([-+]?\d+\.?\d*)\s*[,; ]\s*([-+]?\d+\.?\d*)\)?")
_SPELLINGS = {"st ": "saint ", "ft ": "fort ", "mt ": "mount "}


class Found(NamedTuple):
    name: str
    lat: float
    lon: float


def search(query: str, near: Point | None = None) -> Found:
    """A city, a postal code, an address or "latitude, longitude". The name says which place was taken.

    A bare name is the largest US city of that name, or with none the world's largest. If that is a
    continent away from `near`, a city of that name abroad which is close to `near` is taken instead.
    """
    query = " ".join(query.split())[:200]
    if match := _COORDINATES.fullmatch(query):
        lat, lon = float(match[1]), float(match[2])
        return Found(f"{lat:.2f}, {lon:.2f}", lat, lon)
    found = _in_zip_table(query) or _by_postal_code(query) or _largest(_cities(query))
    if found is None:
        raise InputError(
            f"No place was found for “{query[:80]}”. Type a city such as Reno, NV or Leipzig, Germany, a ZIP "
            "code, a postal code with its country, or a latitude and longitude such as 45.5, -73.6."
        )
    if near is not None and kilometres(found.lat, found.lon, *near) > CONTINENT_KM:
        cities = _cities(query)
        is_close = kilometres(cities["lat"], cities["lon"], *near) < NEARBY_KM
        is_town = cities["own"] | (cities["population"] > 100_000)
        return _largest(cities[is_close & is_town & (cities["country"] != "US")]) or found
    return found


def larger_namesake(query: str, taken: Found) -> str | None:
    """A note for when the query also names a much larger city than the one taken."""
    cities = _cities(query)
    is_taken = kilometres(cities["lat"], cities["lon"], taken.lat, taken.lon) < 50
    size = cities["size"][is_taken].max() if is_taken.any() else 0
    other = _largest(cities[~is_taken & (cities["size"] > 2 * size)])
    if other is None or other.name == taken.name:
        return None
    return f"“{query.strip()}” was taken as {taken.name}. For the larger city, write “{other.name}”."


def _in_zip_table(query: str) -> Found | None:
    table = zip_table()
    if re.fullmatch(r"\d{3,5}(-\d{4})?", query):
        code = query.split("-")[0].zfill(5)
        rows, suffix = table[table.index == code], f" {code}"
    else:
        text, suffix = query.lower().replace(".", "").replace(",", " ").split(), ""
        cities = table["city"].str.lower()
        rows = table[cities.isin(_spellings(text))]
        if rows.empty and len(text) > 1:
            rows = table[cities.isin(_spellings(text[:-1])) & (table["state"] == text[-1].upper())]
    rows = rows.dropna(subset="lat")
    if rows.empty:
        return None
    rows = rows[rows["state"] == rows.groupby("state")["population"].sum().idxmax()]
    lat, lon = np.average(rows[["lat", "lon"]], axis=0, weights=rows["population"] + 1).round(4)
    return Found(f"{rows['city'].iloc[0]}, {rows['state'].iloc[0]}{suffix}", lat, lon)


def _spellings(words: list[str]) -> list[str]:
    city = " ".join(words)
    return [
        city,
        *(full + city[len(short) :] for short, full in _SPELLINGS.items() if city.startswith(short)),
    ]


def _by_postal_code(query: str) -> Found | None:
    if not re.search(r"\d", query):
        return None
    (row,) = locate_addresses(address_parts(pd.Series([query], dtype="str"))).itertuples()
    if row.precision == ZIP_CODE:
        return _in_zip_table(row.label)
    return None if pd.isna(row.lat) else Found(row.label, row.lat, row.lon)


def _splits(query: str) -> Iterator[tuple[str, list[str]]]:
    """Ways to read the query as a name and then its state or country, the longest name first."""
    name, *qualifiers = (piece.strip() for piece in query.split(","))
    yield name, list(filter(None, qualifiers))
    words = name.split()
    if not qualifiers:
        for cut in range(len(words) - 1, max(len(words) - 4, 0), -1):
            yield " ".join(words[:cut]), [" ".join(words[cut:])]


def _cities(query: str) -> pd.DataFrame:
    """The cities that the query may mean."""
    splits = list(_splits(query))
    named = cities_by_name(pd.Series([name_key(name) for name, _ in splits], dtype="str"))
    for row, (_, qualifiers) in enumerate(splits):
        cities = named[named["row"] == row]
        for position, qualifier in enumerate(reversed(qualifiers)):
            inside = cities[_lie_in(cities, qualifier)]
            # Abroad, a province that is not listed does not undo the country after it.
            if len(inside) or position == 0 or (cities["country"] == "US").any():
                cities = inside
        if len(cities):
            break
    return cities


def _lie_in(cities: pd.DataFrame, state_or_country: str) -> pd.Series:
    states = regions()[regions()["state_key"] == name_key(state_or_country)]
    in_state = (cities["country"] + cities["region"]).isin(states["country"] + states["region"])
    return in_state | (cities["country"] == country_code(state_or_country))


def _largest(cities: pd.DataFrame) -> Found | None:
    if cities.empty:
        return None
    city = next(cities.assign(label=labels(cities)).nlargest(1, "size").itertuples())
    # However a US city is spelled, it gets the same point.
    listed = _in_zip_table(city.label) if city.country == "US" else None
    return listed or Found(city.label, city.lat, city.lon)
