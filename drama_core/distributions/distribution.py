"""(beta, eps0, delta)-clustered distributions: Definition 1 of Besbes, Kanoria and Kumar."""

import hashlib
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from numbers import Number
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from drama_core._utils.arrays import Floats
from drama_core._utils.errors import InputError, shown, whole_number
from drama_core._utils.lazy import cached_property
from drama_core.distributions import pieces
from drama_core.distributions.pieces import ANCHOR_X, POWER, Q_HIGH, Q_LOW, X_HIGH, X_LOW

UNSEEN = 0.005  # the share of a long tail that a picture leaves out


class Gap(NamedTuple):
    """An empty or thin stretch of values, and the share of the mass that lies below it."""

    low: float
    high: float
    quantile: float


@dataclass(frozen=True)
class Approximation:
    """How a table differs from the law that it stands for.

    G(q), a period's expected reward, is within `error` of the law's for every q at least `tail_mass`
    from 0 and 1. Beyond that, a tail keeps only its mass and its mean. `bounded` is about the law
    itself, and `beta_known` says whether the table's β is the law's.
    """

    law: str
    error: float
    tail_mass: float
    bounded: bool
    beta_known: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class Distribution:
    """The distribution of a request's value, with its clusters and the gaps between them.

    Build one with `bimodal`, `uniform`, `clustered`, `discrete`, `empirical` or `mixture`.

    Attributes
    ----------
    table : ndarray
        The quantile function, with a row for each power-law piece.
    gaps : tuple of Gap
        Each has its edges, `low` and `high`, and the `quantile` at which it lies.
    beta : float
        How thin the thinnest inner edge is. The density falls like ``distance ** beta`` towards it.
    outer_beta : float
        The same for the two outermost edges. They matter only when the stock is near 0 or the horizon, so
        `beta` leaves them out, as the paper's Appendix G does.
    beta_estimated : bool
        Whether `beta` was estimated from data.
    beta_range : tuple of float
        A 95% range for such an estimate. Its upper end is infinite when the data cannot tell.
    approximation : Approximation or None
        How far the table may be from the SciPy distribution that it stands for, if any.

    Examples
    --------
    >>> values = dc.bimodal()
    >>> values.quantile([0.25, 0.75]).tolist()
    [0.125, 0.875]
    >>> float(values.cdf(0.5))
    0.5
    """

    table: Floats
    gaps: tuple[Gap, ...] = ()
    beta: float = 0.0
    outer_beta: float = 0.0
    beta_estimated: bool = False
    beta_range: tuple[float, float] = (0.0, math.inf)
    approximation: Approximation | None = None

    def __repr__(self) -> str:
        if stated := self.approximation:
            error = f"a period's expected reward within {stated.error:.1g}"
            return f"<Distribution: {stated.law}, mean {self.mean:.6g}, {error}>"
        if self.low == self.high:
            return f"<Distribution: always {self.low:g}>"
        kind = f"{len(self.table):,} values" if self.is_discrete else "values"
        facts = [f"{kind} from {self.low:g} to {self.high:g}", f"mean {self.mean:.6g}"]
        if self.gaps:
            facts.append(f"{len(self.gaps) + 1:,} clusters")
        if self.beta:
            facts.append(f"β {'≈' if self.beta_estimated else '='} {self.beta:g}")
        return f"<Distribution: {', '.join(facts)}>"

    def quantile(self, q: ArrayLike) -> Floats:
        """Find Q(q), the smallest value with at least the share `q` of the mass at or below it.

        Parameters
        ----------
        q : array_like
            Shares from 0 to 1.

        Returns
        -------
        ndarray
            A value for each share.
        """
        return pieces.evaluate(self.table, np.clip(_numbers(q, "The share"), 0.0, 1.0), pieces.QUANTILE)

    def cdf(self, x: ArrayLike) -> Floats:
        """Find the chance that a value is at most `x`.

        Parameters
        ----------
        x : array_like
            Values.

        Returns
        -------
        ndarray
            A chance for each.
        """
        return self.mass_below(np.nextafter(_numbers(x, "The value"), np.inf))

    def mass_below(self, x: ArrayLike) -> Floats:
        """Find the chance that a value is less than `x`.

        Parameters
        ----------
        x : array_like
            Values.

        Returns
        -------
        ndarray
            For each, the cut-off that accepts exactly the values at or above it.
        """
        return pieces.evaluate(self.table, _numbers(x, "The value"), pieces.MASS_BELOW)

    def tail_integral(self, q: ArrayLike) -> Floats:
        """Find G(q), a period's expected reward if the lowest share `q` of the values is rejected.

        Parameters
        ----------
        q : array_like
            Cut-offs from 0 to 1.

        Returns
        -------
        ndarray
            The integral of the quantile function from each cut-off to 1.
        """
        return pieces.evaluate(self.table, _numbers(q, "The cut-off"), pieces.TAIL_INTEGRAL)

    def threshold(self, cutoff: ArrayLike) -> Floats:
        """Find the value at which to draw a cut-off.

        Parameters
        ----------
        cutoff : array_like
            Shares from 0 to 1.

        Returns
        -------
        ndarray
            The quantile of each. A cut-off that sits on a gap is placed in the middle of that gap.
        """
        q = _numbers(cutoff, "The cut-off")
        table = self.table
        if len(table) == 1:
            return self.quantile(q)
        below = np.searchsorted(table[:-2, Q_HIGH], q - 1e-12)
        middle = (table[below, X_HIGH] + table[below + 1, X_LOW]) / 2
        return np.where(np.abs(table[below, Q_HIGH] - q) <= 1e-12, middle, self.quantile(q))

    @property
    def low(self) -> float:
        """The smallest value."""
        return float(self.table[0, X_LOW])

    @property
    def high(self) -> float:
        """The largest value."""
        return float(self.table[-1, X_HIGH])

    @cached_property
    def usual_range(self) -> tuple[float, float]:
        """The range to draw: `low` to `high`, less the last 0.5% of an approximated law's long tails."""
        if self.approximation is None:
            return self.low, self.high
        low, high = self.quantile([UNSEEN, 1 - UNSEEN]).tolist()
        margin = (high - low) / 4 or 1.0
        return (
            self.low if low - self.low <= margin else low,
            self.high if self.high - high <= margin else high,
        )

    @property
    def mean(self) -> float:
        """The expected value."""
        return float(self.tail_integral(0.0))

    @property
    def atoms(self) -> tuple[Floats, Floats]:
        """The values that have positive probability, and those probabilities."""
        rows = self.table[self.table[:, X_LOW] == self.table[:, X_HIGH]]
        return rows[:, X_LOW], rows[:, Q_HIGH] - rows[:, Q_LOW]

    @property
    def is_discrete(self) -> bool:
        """Whether all of the mass lies on single values."""
        return bool((self.table[:, X_LOW] == self.table[:, X_HIGH]).all())

    @cached_property
    def fingerprint(self) -> bytes:
        """A hash that is the same for distributions with the same values and gaps."""
        return hashlib.sha256(self.table.tobytes() + self.gap_quantiles.tobytes()).digest()

    @cached_property
    def gap_quantiles(self) -> Floats:
        """The share of the mass below each gap, in rising order."""
        return np.array([gap.quantile for gap in self.gaps], dtype=float)

    @property
    def epsilon0(self) -> float:
        """The paper's ε₀: the mass of the lightest cluster."""
        return float(np.diff([0.0, *self.gap_quantiles, 1.0]).min())

    @property
    def delta(self) -> float:
        """The paper's δ: the widest empty interval that lies in no gap, in the values' own unit."""
        starts = self.table[:-1, X_HIGH]
        ends = self.table[1:, X_LOW]
        widths = ends - starts
        if self.gaps:
            lows, highs, _ = np.array(self.gaps).T
            last = np.searchsorted(lows, starts, side="right") - 1
            widths = widths[(last < 0) | (ends > highs[last])]
        return float(widths.max(initial=0.0))

    def widest_gaps(self, count: int = 24) -> list[Gap]:
        """List the widest gaps.

        Parameters
        ----------
        count : int, default 24
            The most to list.

        Returns
        -------
        list of Gap
            The widest comes first.
        """
        return sorted(self.gaps, key=lambda gap: gap.low - gap.high)[: whole_number(count, "The count")]

    def with_gaps(self, gaps: Iterable[Gap]) -> "Distribution":
        """Mark other stretches of the same values as the gaps.

        Parameters
        ----------
        gaps : iterable of Gap

        Returns
        -------
        Distribution
        """
        return replace(self, gaps=tuple(sorted(gaps)))

    def floored(self, floor: float) -> "Distribution":
        """Build the distribution of ``max(value, floor)``.

        Parameters
        ----------
        floor : float

        Returns
        -------
        Distribution
        """
        if _numbers(floor, "The floor").ndim:
            raise InputError("The floor is a list. Give one number.")
        if self.low >= floor:
            return self
        lost = float(self.cdf(floor))
        rows = self.table[self.table[:, X_HIGH] > floor]
        table = pieces.build(
            [floor, *np.maximum(rows[:, X_LOW], floor)],
            [floor, *rows[:, X_HIGH]],
            [lost, *(rows[:, Q_HIGH] - np.maximum(rows[:, Q_LOW], lost))],
            [floor, *rows[:, ANCHOR_X]],
            [0.0, *(1 / rows[:, POWER] - 1)],
        )
        return Distribution(table)


def _numbers(given: ArrayLike, name: str) -> Floats:
    """Floats, which may be infinite. The solvers' own arrays pass unread, for speed."""
    if isinstance(given, np.ndarray | np.floating) and given.dtype.kind in "fiu":
        return np.asarray(given, dtype=float)
    try:
        array = np.asarray(given)
        kind = array.dtype.kind
        if kind in "fiub" or (kind == "O" and all(isinstance(each, Number) for each in array.flat)):
            floats = array.astype(float)
            if not np.isnan(floats).any():
                return floats
    except (OverflowError, TypeError, ValueError):
        pass
    raise InputError(f"{name} is {shown(given)}. Give a number of ordinary size, or a list of them.")


def ranks(law: Distribution, values: Floats, coins: Floats) -> Floats:
    """The quantile of each value in `law`. Its coin, from 0 to 1, places it within an atom."""
    below = law.mass_below(values)
    return below + coins * (law.cdf(values) - below)


def empty_intervals(table: Floats) -> tuple[Gap, ...]:
    """Every interval between two pieces that holds no mass."""
    rows = np.column_stack([table[:-1, X_HIGH], table[1:, X_LOW], table[:-1, Q_HIGH]])
    return tuple(Gap(*row) for row in rows[rows[:, 1] > rows[:, 0]].tolist())
