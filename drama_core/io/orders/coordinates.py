"""Latitudes and longitudes as they turn up in files, and catching swapped ones."""

import gzip
from functools import cache

import numpy as np
import pyarrow.compute as pc

from drama_core._utils.arrays import Bools, Floats
from drama_core._utils.errors import Doubt
from drama_core._utils.locations import ASSETS
from drama_core._utils.text import count
from drama_core.io.orders.ledger import Ledger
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


def split_pairs(cells: Cells, longitude_first: bool) -> tuple[Cells, Cells]:
    first, second = extract(cells, PAIR)
    flipped = matches(cells, ".*point.*") | matches(first, ".*[ew]") | longitude_first
    return pc.if_else(flipped, second, first), pc.if_else(flipped, first, second)


@cache
def _land() -> Bools:
    rows = gzip.decompress((ASSETS / "land.txt.gz").read_bytes()).split()
    return np.array([list(row) for row in rows]) == ord("1")


def on_land(lat: Floats, lon: Floats) -> Bools:
    """Within about a degree of land, Antarctica aside."""
    valid = (np.abs(lat) <= 90) & (np.abs(lon) <= 360)
    row, column = np.where(valid, 90 - lat, 0).astype(int), np.where(valid, (lon + 180) % 360, 0).astype(int)
    return valid & _land()[np.minimum(row, 179), column % 360]


def locate_points(lat: Floats, lon: Floats, ledger: Ledger) -> tuple[Floats, Floats, list[str]]:
    ledger.lose(np.isnan(lat) | np.isnan(lon), "no readable coordinates")
    ledger.lose((lat == 0) & (lon == 0), "the placeholder coordinates 0, 0")
    kept, notes = ledger.kept, list[str]()
    as_given, reversed_ = on_land(lat, lon) & kept, on_land(lon, lat) & kept
    impossible = (np.abs(lat) > 90) & (np.abs(lon) <= 90) & kept
    if impossible.sum() > kept.sum() / 2 or (
        reversed_.sum() > 0.8 * kept.sum() and as_given.sum() < 0.7 * kept.sum()
    ):
        lat, lon, as_given, reversed_ = lon, lat, reversed_, as_given
        notes.append(
            Doubt(
                "Latitude and longitude were swapped: as given, the points were not on land. "
                "They were swapped back."
            )
        )
    if (swapped := _strays(lat, lon, as_given) & reversed_).any():
        lat, lon = np.where(swapped, lon, lat), np.where(swapped, lat, lon)
        rows = count(swapped.sum(), "row")
        notes.append(Doubt(f"Latitude and longitude were swapped in {rows}, and were swapped back."))
    ledger.lose((np.abs(lat) > 90) | (lon < -180) | (lon > 360), "coordinates out of range, perhaps swapped")
    if at_sea := int((ledger.kept & ~on_land(lat, lon)).sum()):
        rows = count(at_sea, "row")
        notes.append(
            Doubt(f"The coordinates in {rows} are far from land. They were kept; check their signs.")
        )
    return lat, np.where(lon > 180, lon - 360, lon), notes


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
