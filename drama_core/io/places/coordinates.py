"""Latitudes and longitudes as they turn up in files, and catching swapped ones."""

import gzip
from functools import cache

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from drama_core._utils.arrays import Bools, Floats
from drama_core._utils.locations import ASSETS
from drama_core.io.places.gazetteer import country_code
from drama_core.io.places.headings import LAT, LON, Heading
from drama_core.io.places.names import each_distinct
from drama_core.io.places.placements import AT_SEA, SWAPPED, first_that_applies
from drama_core.io.tables.cells import Cells, extract, floats, matches, replace
from drama_core.io.tables.numbers import signed

_ANGLE = (
    r"""[-+]?\d{1,3}(?:[.,]\d+)?\s*(?:°\s*(?:[\d.]+['′]\s*)?"""
    r"""(?:[\d.]+(?:"|′′|''))?)?\s*[nsew]?"""
)
_OPENING = r"(?:srid=\d+;)?(?:point)?"
PAIR = rf"{_OPENING}\s*[(\[]?\s*(?P<first>{_ANGLE})(?:\s*[,;/]\s*|\s+)(?P<second>{_ANGLE})\s*[)\]]?"


def degrees(cells: Cells) -> Floats:
    """Decimal degrees, or degrees, minutes and seconds, with an optional compass letter."""
    cells = signed(replace(cells, ",", "."))
    plain = floats(cells)
    if not np.isnan(plain).any():
        return plain
    cells = replace(replace(replace(cells, "’", "'"), "”", '"'), r"^(\D*\d+) (\d+) ([\d.]+)", r"\1°\2'\3")
    pattern = (
        r"""[nsew]?\s*-?(?P<d>[\d.]+)\s*[°o]?\s*(?:(?P<m>[\d.]+)\s*['′]\s*)?"""
        r"""(?:(?P<s>[\d.]+)\s*(?:"|′′|'')?\s*)?[nsew]?"""
    )
    whole, minutes, seconds = map(floats, extract(cells, pattern))
    size = whole + np.nan_to_num(minutes) / 60 + np.nan_to_num(seconds) / 3600
    return np.where(np.isnan(plain), np.where(matches(cells, r"[-sw].*|.*[sw]"), -size, size), plain)


def _axes(rows: pd.DataFrame, lat: Heading, lon: Heading) -> tuple[Floats, Floats]:
    north, east = (pa.array(rows[axis], pa.string()) for axis in ("lat", "lon"))
    if lat.name == lon.name:
        first, second = extract(north, PAIR)
        flipped = matches(north, ".*point.*") | matches(first, ".*[ew]") | lat.says(f"(?:{LON}) ?(?:{LAT})")
        north, east = pc.if_else(flipped, second, first), pc.if_else(flipped, first, second)
    y, x = degrees(north), degrees(east)
    return -abs(y) if lat.says("(?:s|south)$") else y, -abs(x) if lon.says("(?:w|west)$") else x


@cache
def _land() -> Bools:
    rows = gzip.decompress((ASSETS / "land.txt.gz").read_bytes()).split()
    return np.array([list(row) for row in rows]) == ord("1")


def on_land(lat: Floats, lon: Floats) -> Bools:
    """Within about a degree of land, Antarctica aside."""
    valid = (np.abs(lat) <= 90) & (np.abs(lon) <= 360)
    row, column = np.where(valid, 90 - lat, 0).astype(int), np.where(valid, (lon + 180) % 360, 0).astype(int)
    return valid & _land()[np.minimum(row, 179), column % 360]


def locate_points(rows: pd.DataFrame, headings: tuple[Heading, Heading]) -> pd.DataFrame:
    """Placements for rows of lat, lon and perhaps country. Its texts are categories, to save memory."""
    lat, lon = _axes(rows, *headings)
    is_unread, is_zero = np.isnan(lat + lon), (lat == 0) & (lon == 0)
    points = (~is_unread & ~is_zero).sum()
    as_given, reversed_ = on_land(lat, lon), on_land(lon, lat)
    impossible = (np.abs(lat) > 90) & (np.abs(lon) <= 90)
    are_all_swapped = impossible.sum() > points / 2 or (
        reversed_.sum() > 0.8 * points and as_given.sum() < 0.7 * points
    )
    if are_all_swapped:
        lat, lon, as_given, reversed_ = lon, lat, reversed_, as_given
    strays = _strays(lat, lon, as_given) & reversed_
    lat, lon = np.where(strays, lon, lat), np.where(strays, lat, lon)
    problems = {
        "no readable coordinates": is_unread,
        "the placeholder coordinates 0, 0": is_zero,
        "coordinates out of range, perhaps swapped": (np.abs(lat) > 90) | (lon < -180) | (lon > 360),
    }
    problem = first_that_applies(problems)
    nothing = pd.Categorical.from_codes(np.full(len(lat), -1), [""])
    found = {
        "label": nothing,
        "lat": np.where(problem.isna(), lat, np.nan),
        "lon": np.where(lon > 180, lon - 360, lon),
        "precision": nothing,
        "country": each_distinct(rows["country"], country_code) if "country" in rows else nothing.fillna(""),
        "remark": first_that_applies({AT_SEA: ~as_given & ~strays, SWAPPED: strays != are_all_swapped}),
        "problem": problem,
    }
    return pd.DataFrame(found, copy=False)


def _strays(lat: Floats, lon: Floats, trusted: Bools) -> Bools:
    """Points far from the others that would lie among them if swapped."""
    if not trusted.any():
        return trusted
    (south, north), (west, east) = (
        np.quantile(axis[trusted], [0.1, 0.9], method="nearest") + np.array([-10, 10]) for axis in (lat, lon)
    )

    def inside(y: Floats, x: Floats) -> Bools:
        return (y >= south) & (y <= north) & (x >= west) & (x <= east)

    return ~inside(lat, lon) & inside(lon, lat)
