"""Flat maps drawn from bundled outlines, because Plotly's own maps download theirs."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from drama_core._utils.arrays import Bools, Floats
from drama_core.plots.maps import coast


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

    def holds(self, lat: Floats, lon: Floats, slack: float = 0.0) -> Bools:
        return (
            (lat >= self.south - slack)
            & (lat <= self.north + slack)
            & (np.abs(self.offset(lon)) <= (self.east - self.west) / 2 + slack)
        )

    @property
    def middle(self) -> float:
        return float(np.radians((self.south + self.north) / 2))

    def _albers(self) -> tuple[float, float, float] | None:
        """The cone's constants n and C, and the radius of the middle latitude. None if no cone fits."""
        span = self.north - self.south
        first, second = np.sin(np.radians([self.south + span / 6, self.north - span / 6]))
        cone = (first + second) / 2
        if self.east - self.west > 120 or abs(cone) < 0.2:
            return None
        constant = 1 + first * second
        return cone, constant, np.sqrt(constant - 2 * cone * np.sin(self.middle)) / cone

    def project(self, lat: Floats, lon: Floats) -> Floats:
        """Albers equal-area; plain latitude and longitude where a cone would not fit."""
        phi, east = np.radians(lat), np.radians(self.offset(lon))
        if (albers := self._albers()) is None:
            x, y = east * np.cos(self.middle), phi - self.middle
        else:
            cone, constant, centre = albers
            radius = np.sqrt(constant - 2 * cone * np.sin(phi)) / cone
            x, y = radius * np.sin(cone * east), centre - radius * np.cos(cone * east)
        return np.array([x * self.scale + self.shift[0], y * self.scale + self.shift[1]])

    def locate(self, x: Floats, y: Floats) -> Floats:
        """The inverse of `project`: latitude and longitude as two rows."""
        x, y = (x - self.shift[0]) / self.scale, (y - self.shift[1]) / self.scale
        if (albers := self._albers()) is None:
            phi, east = y + self.middle, x / np.cos(self.middle)
        else:
            cone, constant, centre = albers
            sine = (constant - (cone * np.hypot(x, centre - y)) ** 2) / (2 * cone)
            phi = np.arcsin(np.clip(sine, -1, 1))
            east = np.arctan2(cone * x, cone * (centre - y)) / cone
        lon = np.degrees(east) + (self.west + self.east) / 2
        return np.array([np.clip(np.degrees(phi), -90, 90), (lon + 180) % 360 - 180])


class Box(NamedTuple):
    """What a map shows, in its own units."""

    left: float
    right: float
    bottom: float
    top: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @classmethod
    def around(cls, points: Floats) -> "Box":
        """With a thin margin, and no more than twice as long as it is wide."""
        low, high = np.nanmin(points, axis=1), np.nanmax(points, axis=1)
        longest = max(*(high - low), 1e-3)
        half = np.maximum(high - low, longest / 2) / 2 + 0.025 * longest
        (left, bottom), (right, top) = (low + high) / 2 - half, (low + high) / 2 + half
        return cls(float(left), float(right), float(bottom), float(top))

    def thinned(self, points: Floats) -> Floats:
        """Without the points that a screen could not tell from the one before."""
        cells = np.nan_to_num(np.round(points / (max(self.width, self.height) / 700)), nan=1e9)
        return points[:, np.diff(cells, prepend=np.inf).any(axis=0)]

    def clamped(self, points: Floats) -> Floats:
        """Far points are brought near, and stay out of sight."""
        low = [[self.left - self.width], [self.bottom - self.height]]
        high = [[self.right + self.width], [self.top + self.height]]
        return np.clip(points, low, high)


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

    def locate(self, x: Floats, y: Floats) -> Floats:
        """Latitude and longitude as two rows."""
        if not self.regions:
            return np.array([y, x])
        places = self.regions[0].locate(x, y)
        for inset in self.regions[1:]:
            found = inset.locate(x, y)
            inside = inset.holds(found[0], found[1], slack=0.5 / inset.scale)
            places[:, inside] = found[:, inside]
        return places

    def borders(self) -> Floats:
        """Outlines as two rows with NaN between strokes."""
        if not self.regions:
            return np.array([[0.0, 1, 1, 0, 0], [0, 0, 1, 1, 0]])
        lon, lat = coast.outline(self.outlines).T
        points = self.project(lat, lon)
        x = points[0]
        if np.isnan(x).all():
            return points[:, :0]
        width = np.nanmax(x) - np.nanmin(x)
        points[:, 1:][:, np.abs(np.diff(x)) > width / 2 + 0.5] = np.nan  # strokes across the date line
        return points

    def abroad(self, box: Box) -> Floats:
        """One polygon that covers the box but for the United States, each hole joined to its corner."""
        east, north = box.right + box.width, box.top + box.height
        west, south = box.left - box.width, box.bottom - box.height
        parts = [np.array([[west, west, east, east, west], [south, north, north, south, south]])]
        for ring in coast.united_states():
            lon, lat = ring.T
            for region in self.regions:
                if len(self.regions) > 1 and not region.holds(lat, lon).all():
                    continue
                hole = box.thinned(box.clamped(region.project(lat, lon)))
                if hole.shape[1] > 2:
                    parts += [hole, hole[:, :1], parts[0][:, :1]]
        return np.concatenate(parts, axis=1)


def map_around(lat: Floats, lon: Floats) -> Map:
    in_a_state = np.any([region.holds(lat, lon) for region in UNITED_STATES], axis=0)
    if np.ptp(lon % 360) < np.ptp(lon):
        lon = lon % 360
    if in_a_state.all() and np.ptp(lon) > 35:
        return Map(UNITED_STATES, "states")
    # Wider than the data, so that outlines run to the edge of the frame.
    pad = max(0.6 * np.ptp(lat), 0.4 * np.ptp(lon), 0.05)
    pad_east = min(3 * pad, (360 - np.ptp(lon)) / 2)
    region = Region(
        max(lat.min() - pad, -90), min(lat.max() + pad, 90), lon.min() - pad_east, lon.max() + pad_east
    )
    return Map((region,), "states" if in_a_state.all() else "countries")
