"""Flat maps drawn from bundled outlines, because Plotly's own maps download theirs."""

import gzip
import json
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from drama_core.support.arrays import Bools, Floats
from drama_core.support.locations import ASSETS


class Region(NamedTuple):
    """A box of the Earth. Longitudes are measured within 180 degrees of its middle."""

    south: float
    north: float
    west: float
    east: float
    scale: float = 1.0
    shift: tuple[float, float] = (0.0, 0.0)

    def offset(self, lon: Floats) -> Floats:
        return (lon - (self.west + self.east) / 2 + 180) % 360 - 180

    def holds(self, lat: Floats, lon: Floats) -> Bools:
        return (
            (lat >= self.south)
            & (lat <= self.north)
            & (np.abs(self.offset(lon)) <= (self.east - self.west) / 2)
        )

    def project(self, lat: Floats, lon: Floats) -> Floats:
        """Albers equal-area; plain latitude and longitude where a cone would not fit."""
        phi, east, span = np.radians(lat), np.radians(self.offset(lon)), self.north - self.south
        middle = np.radians((self.south + self.north) / 2)
        first, second = np.sin(np.radians([self.south + span / 6, self.north - span / 6]))
        cone = (first + second) / 2
        if self.east - self.west > 120 or abs(cone) < 0.2:
            x, y = east * np.cos(middle), phi - middle
        else:
            radius, centre = (
                np.sqrt(1 + first * second - 2 * cone * np.sin(at)) / cone for at in (phi, middle)
            )
            x, y = radius * np.sin(cone * east), centre - radius * np.cos(cone * east)
        return np.array([x * self.scale + self.shift[0], y * self.scale + self.shift[1]])


UNITED_STATES = (
    Region(24, 50, -125.5, -66),
    Region(51, 72, -190, -129, 0.35, (-0.30, -0.19)),  # Alaska
    Region(18, 23, -161, -154, 1.0, (-0.13, -0.21)),  # Hawaii
    Region(17, 19, -68.2, -64, 1.5, (0.35, -0.20)),  # Puerto Rico and the Virgin Islands
    Region(13, 16, 144, 146.5, 1.0, (0.08, -0.21)),  # Guam and the Northern Marianas
    Region(-15, -13, -171.5, -169, 1.0, (0.14, -0.21)),  # American Samoa
)


@dataclass(frozen=True)
class Map:
    """One region, the US with its insets, or with no region a plane. `outlines` names a bundled file."""

    regions: tuple[Region, ...]
    outlines: str

    def project(self, lat: ArrayLike, lon: ArrayLike) -> Floats:
        """x and y as two rows, NaN for a point off the map."""
        north, east = np.asarray(lat, dtype=float), np.asarray(lon, dtype=float)
        if not self.regions:
            return np.array([east, north])
        points = np.full((2, len(north)), np.nan, dtype=np.float32)
        for region in self.regions:
            inside = region.holds(north, east)
            points[:, inside] = region.project(north[inside], east[inside])
        return points.astype(float)

    def borders(self) -> Floats:
        """Outlines as two rows with NaN between strokes, thinned to what a screen can show."""
        if not self.regions:
            return np.array([[0.0, 1, 1, 0, 0], [0, 0, 1, 1, 0]])
        lon, lat = _outline(self.outlines).T
        x, y = points = self.project(lat, lon)
        if np.isnan(x).all():
            return points[:, :0]
        width = np.nanmax(x) - np.nanmin(x)
        points[:, 1:][:, np.abs(np.diff(x)) > width / 2 + 0.5] = np.nan  # strokes across the date line
        cells = np.nan_to_num(
            np.round(points / (max(width, np.nanmax(y) - np.nanmin(y), 1e-9) / 700)), nan=1e9
        )
        return points[:, np.diff(cells, prepend=0).any(axis=0)]


def map_around(lat: Floats, lon: Floats) -> Map:
    in_a_state = np.any([region.holds(lat, lon) for region in UNITED_STATES], axis=0)
    if np.ptp(lon % 360) < np.ptp(lon):
        lon = lon % 360
    if in_a_state.all() and np.ptp(lon) > 35:
        return Map(UNITED_STATES, "states")
    # Wider than the data, so that outlines run to the edge of a wide chart.
    pad = max(0.6 * np.ptp(lat), 0.4 * np.ptp(lon), 0.05)
    pad_east = min(3 * pad, (360 - np.ptp(lon)) / 2)
    region = Region(
        max(lat.min() - pad, -90), min(lat.max() + pad, 90), lon.min() - pad_east, lon.max() + pad_east
    )
    return Map((region,), "states" if in_a_state.all() else "countries")


@cache
def _outline(name: str) -> Floats:
    lines = json.loads(gzip.decompress((ASSETS / f"{name}.json.gz").read_bytes()))
    return np.concatenate([np.array([*line, [np.nan, np.nan]]) for line in lines])
