"""The time axis of a path, and thinning that keeps jumps."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.story import NEUTRAL, Story, capital
from drama_core.plots import marks, style

BUCKETS = 400
MAX_STOPS = 100_000  # of a longer path, only this many requests are drawn and played
PERIODS = Story(request="period", requests="periods")  # where a period may bring no request


@dataclass(frozen=True)
class Timeline:
    """Periods from left to right, or with `magnified` the periods left on a reversed log scale."""

    horizon: int
    magnified: bool = False
    words: Story = NEUTRAL

    def x(self, periods: ArrayLike) -> Floats:
        return self.horizon + 1 - np.asarray(periods) if self.magnified else np.asarray(periods)

    def position(self, periods: ArrayLike) -> Floats:
        """In the axis's own units, which are logarithms when magnified."""
        return np.log10(self.x(periods)) if self.magnified else self.x(periods)

    def axis(self, **more: Any) -> style.Part:
        first, last = self.position([1, self.horizon]).tolist()
        pad = max(0.012 * (last - first), 0.02 if self.magnified else 0.7)
        more = {"range": [first - pad, last + pad], "showgrid": False, **more}
        words = self.words.html
        if self.magnified:
            return style.log_axis(f"{capital(words.requests)} to come (log scale)", [1, self.horizon], **more)
        return style.axis(f"{capital(words.request)} number", **more)

    def stops(self, count: int = MAX_STOPS) -> Ints:
        """Periods evenly spread along the axis; all of them on a short path."""
        if self.horizon <= count:
            return np.arange(1, self.horizon + 1)
        if self.magnified:
            return np.unique(self.horizon + 1 - np.rint(np.geomspace(1, self.horizon, count)).astype(int))
        return np.rint(np.linspace(1, self.horizon, count)).astype(int)

    def thin(self, series: ArrayLike) -> Ints:
        """Indices to draw: the lowest and highest point of each bucket, in order, and both ends."""
        y = marks.compact(series)
        if len(y) <= 3 * BUCKETS:
            return np.arange(len(y))
        starts = self.stops(BUCKETS) - 1
        bucket = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(y)))
        keep = [np.array([0, len(y) - 1]), np.flatnonzero(np.diff(np.isnan(y)))]
        keep.append(keep[-1] + 1)
        for extreme in (np.fmin, np.fmax):
            hits = np.flatnonzero(y == extreme.reduceat(y, starts)[bucket])
            keep.append(hits[np.unique(bucket[hits], return_index=True)[1]])
        return np.unique(np.concatenate(keep))

    def drawn(self) -> Ints:
        """The rows of the requests that are drawn."""
        return self.stops() - 1

    def share(self, periods: ArrayLike) -> Floats:
        """How far along the axis, from 0 to 1."""
        first, last = self.axis()["range"]
        return (self.position(periods) - first) / (last - first)

    def period_at(self, across: Floats) -> Ints:
        """The period at each share of the axis's length."""
        periods = self.horizon + 1 - self.horizon ** (1 - across) if self.magnified else across * self.horizon
        return np.clip(np.rint(periods), 1, self.horizon).astype(np.int64)

    def period_of(self, x: float) -> int:
        return int(np.clip(round(self.horizon + 1 - x if self.magnified else x), 1, self.horizon))

    def borders(self, periods: Ints) -> Floats:
        """The edges of a heat map's columns."""
        return self.x(
            np.concatenate([[periods[0] - 0.5], (periods[1:] + periods[:-1]) / 2, [periods[-1] + 0.5]])
        )

    def curve(self, series: ArrayLike, **more: Any) -> style.Part:
        return self._curve(series, self.thin(series), more)

    def whole_curve(self, series: ArrayLike, **more: Any) -> style.Part:
        """Not thinned, so that it bears zooming in."""
        return self._curve(series, self.drawn(), more)

    def _curve(self, series: ArrayLike, keep: Ints, more: style.Part) -> style.Part:
        y = marks.compact(series)
        mode = "lines" if len(y) > 1 else "markers"
        return style.curve(self.x(keep + 1).astype(np.int32), y[keep], mode=mode, **more)
