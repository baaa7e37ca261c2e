"""Values that change over the horizon: in phases, or in spells that persist."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from drama_core._utils import errors
from drama_core._utils.arrays import Floats
from drama_core._utils.errors import InputError, finite_array
from drama_core.distributions import pieces
from drama_core.distributions.clusters import atom_table
from drama_core.distributions.distribution import Distribution, Gap
from drama_core.distributions.laws import as_distribution
from drama_core.distributions.mixture import mixture
from drama_core.distributions.pieces import ANCHOR_X, POWER, Q_HIGH, Q_LOW, X_HIGH, X_LOW

MOST_PHASES = 100
MOST_SPELLS = 8
MANY_ATOMS = 300


@dataclass(frozen=True, eq=False, repr=False)
class Pattern:
    """Several distributions, and the share of the time that each holds. `average` is their mixture.

    They follow each other in order, unless `lengths` gives the mean length of a spell of each.
    """

    parts: tuple[Distribution, ...]
    shares: Floats
    average: Distribution
    lengths: Floats | None = None

    def __repr__(self) -> str:
        kind = "phases" if self.lengths is None else "kinds of spell"
        return (
            f"<{len(self.parts)} {kind}, with means {', '.join(f'{part.mean:.4g}' for part in self.parts)}>"
        )


def phases(parts: Iterable[Any], shares: ArrayLike | None = None) -> Pattern | Distribution:
    """Describe values that follow one distribution after another, on a known schedule.

    Parameters
    ----------
    parts : iterable of Distribution or SciPy distributions
        Up to 100 phases, in order.
    shares : array_like, optional
        Each phase's share of the horizon, scaled to sum to 1. By default they are equal.

    Returns
    -------
    Pattern or Distribution
        The values for a `Multisecretary`. If all parts are alike, it is just that distribution.

    Examples
    --------
    >>> dc.phases([dc.uniform(0, 1), dc.uniform(1, 2)], shares=[3, 1])
    <2 phases, with means 0.5, 1.5>
    """
    laws = _laws(parts, "phase", MOST_PHASES)
    weights = errors.shares(shares, len(laws), "The phases' shares")
    laws = [law for law, weight in zip(laws, weights, strict=True) if weight > 0]
    weights = weights[weights > 0]
    return laws[0] if _all_alike(laws) else Pattern(tuple(laws), weights, _average(laws, weights))


def spells(parts: Iterable[Any], length: ArrayLike) -> Pattern | Distribution:
    """Describe values that follow one distribution for a random spell, and then another.

    A spell is as likely to end in any period. A policy can tell which kind of spell it is in, but not when
    that will end.

    Parameters
    ----------
    parts : iterable of Distribution or SciPy distributions
        Up to 8 kinds of spell.
    length : float or array_like
        The mean number of periods in a spell, or one such mean for each part.

    Returns
    -------
    Pattern or Distribution
        The values for a `Multisecretary`. If all parts are alike, it is just that distribution.

    Examples
    --------
    >>> dc.spells([dc.uniform(0, 1), dc.uniform(1, 2)], length=40)
    <2 kinds of spell, with means 0.5, 1.5>
    """
    laws = _laws(parts, "kind of spell", MOST_SPELLS)
    lengths = finite_array(length, "The spells' lengths", None)
    if lengths.shape not in ((), (len(laws),)) or not 1 <= lengths.min() <= lengths.max() <= 1e9:
        raise InputError(f"A spell lasts from 1 to 10⁹ periods. Give one such length, or {len(laws)}.")
    lengths = np.broadcast_to(lengths, len(laws))
    weights = lengths / lengths.sum()
    return laws[0] if _all_alike(laws) else Pattern(tuple(laws), weights, _average(laws, weights), lengths)


def _laws(parts: Iterable[Any], noun: str, most: int) -> list[Distribution]:
    listed = list(parts) if isinstance(parts, Iterable) else []
    if not 1 <= len(listed) <= most:
        raise InputError(f"Give a list of 1 to {most} distributions, one for each {noun}.")
    return [as_distribution(part, f"Each {noun}") for part in listed]


def same_values(first: Pattern | Distribution, second: Pattern | Distribution) -> bool:
    if isinstance(first, Distribution) or isinstance(second, Distribution):
        return (
            isinstance(first, Distribution)
            and isinstance(second, Distribution)
            and _all_alike([first, second])
        )
    numbers = [[*each.shares, *([] if each.lengths is None else each.lengths)] for each in (first, second)]
    if numbers[0] != numbers[1]:
        return False
    return all(_all_alike(list(pair)) for pair in zip(first.parts, second.parts, strict=False))


def _all_alike(laws: list[Distribution]) -> bool:
    return all(np.array_equal(law.table, laws[0].table) for law in laws)


def _average(laws: list[Distribution], weights: Floats) -> Distribution:
    if all(law.is_discrete for law in laws) and sum(len(law.table) for law in laws) > MANY_ATOMS:
        points, masses = zip(*(law.atoms for law in laws), strict=True)  # far quicker than `mixture`
        scaled = [mass * weight for mass, weight in zip(masses, weights, strict=True)]
        return Distribution(atom_table(np.concatenate(points), np.concatenate(scaled)))
    return mixture(laws, weights)


def shifted(values: Distribution, amount: float) -> Distribution:
    """Every value raised by `amount`."""
    if not amount:
        return values
    gaps = tuple(Gap(gap.low + amount, gap.high + amount, gap.quantile) for gap in values.gaps)
    return Distribution(pieces.shifted(values.table, -amount), gaps, values.beta, values.outer_beta)


def halves(values: Distribution) -> tuple[Distribution, Distribution]:
    """The lower and the upper half of the values, whose even mixture they are."""

    def between(start: float, stop: float) -> Distribution:
        rows = values.table[
            (values.table[:, Q_HIGH] > start + 1e-12) & (values.table[:, Q_LOW] < stop - 1e-12)
        ]
        lows = np.where(rows[:, Q_LOW] < start, values.quantile(start + 1e-15), rows[:, X_LOW])
        highs = np.where(rows[:, Q_HIGH] > stop, values.quantile(stop), rows[:, X_HIGH])
        lows, highs = (np.clip(edges, rows[:, X_LOW], rows[:, X_HIGH]) for edges in (lows, highs))
        masses = np.minimum(rows[:, Q_HIGH], stop) - np.maximum(rows[:, Q_LOW], start)
        return Distribution(pieces.build(lows, highs, masses, rows[:, ANCHOR_X], 1 / rows[:, POWER] - 1))

    return between(0.0, 0.5), between(0.5, 1.0)
