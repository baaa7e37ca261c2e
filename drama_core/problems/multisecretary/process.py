"""How requests come: which distribution holds in each period and spell, and how long the horizon lasts.

Phases and an uncertain horizon have one kind of spell. Periods are counted from 0.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.errors import MAX_HORIZON, InputError, finite_array, shares, whole_number
from drama_core._utils.lazy import cached_property
from drama_core._utils.randomness import Purpose, stream, uniforms
from drama_core.distributions import pieces
from drama_core.distributions.distribution import Distribution
from drama_core.distributions.laws import as_distribution
from drama_core.distributions.patterns import Pattern
from drama_core.problems.intervals import skewness, tail_skewness


def _lengths_of(horizon: Any) -> tuple[Ints, Floats]:
    """The horizon's possible lengths, in order, and their chances."""
    if hasattr(horizon, "pmf"):
        raise InputError("The horizon is a SciPy law. Give each length a weight, as in {500: 1, 1000: 2}.")
    if not isinstance(horizon, Mapping):
        return np.array([whole_number(horizon, "The number of requests", 1, MAX_HORIZON)]), np.ones(1)
    if not horizon:
        raise InputError("The horizon has no lengths. Give each a weight, as in {500: 1, 1000: 2}.")
    lengths = np.array([whole_number(each, "A length of the horizon", 1, MAX_HORIZON) for each in horizon])
    chances = shares(list(horizon.values()), len(lengths), "The weights of the horizon's lengths")
    order = np.argsort(lengths)
    order = order[chances[order] > 0]
    return lengths[order], chances[order]


class Process:
    def __init__(self, values: Any, horizon: Any, must_fill: bool) -> None:
        self.lengths, self.chances = _lengths_of(horizon)
        self.longest = int(self.lengths[-1])
        self.must_fill = must_fill
        self.hindsight_by_budget: dict[int, float] = {}  # its expectation, which all policies share
        if not isinstance(values, Pattern):
            law = as_distribution(values)
            values = Pattern((law,), np.ones(1), law)
        self.pattern = values
        self.laws: tuple[Distribution, ...] = values.parts
        if values.lengths is None:
            self.first_spell = np.ones(1)
            self.transition = np.ones((1, 1))
            self.phase_ends = np.rint(np.cumsum(values.shares) * self.longest).astype(np.int64)
        else:
            leaving = 1 / values.lengths[:, None]
            self.first_spell = values.shares
            self.transition = np.where(np.eye(len(self.laws)), 1 - leaving, leaving / (len(self.laws) - 1))
            self.phase_ends = np.array([self.longest])

    @property
    def spell_count(self) -> int:
        return len(self.first_spell)

    @property
    def is_certain(self) -> bool:
        return len(self.lengths) == 1

    @property
    def is_steady(self) -> bool:
        """Whether there is one distribution and a known horizon."""
        return self.is_certain and len(self.laws) == 1

    @property
    def has_phases(self) -> bool:
        return len(self.phase_ends) > 1

    @cached_property
    def worths(self) -> list[Distribution]:
        """What values are worth to a planner, who may pass over a negative one."""
        return [law if self.must_fill else law.floored(0.0) for law in self.laws]

    @cached_property
    def stacked(self) -> tuple[Floats, Ints]:
        return pieces.stacked([law.table for law in self.worths])

    @cached_property
    def law_at(self) -> Ints:
        """Period x spell."""
        phases = np.searchsorted(self.phase_ends, np.arange(self.longest), side="right")
        return phases[:, None] + np.arange(self.spell_count)

    @cached_property
    def reached(self) -> Floats:
        """The chance that each period comes, and 0 for the one after the last."""
        ends = np.bincount(self.lengths - 1, self.chances, self.longest + 1)
        return np.cumsum(ends[::-1], dtype=float)[::-1]

    @cached_property
    def continues(self) -> Floats:
        """The chance of one more period."""
        return self.reached[1:] / self.reached[:-1]

    @cached_property
    def expected_counts(self) -> Floats:
        """Period x law: the requests expected from that period on, given only that it came."""
        each = np.zeros((self.longest, len(self.laws)))
        np.put_along_axis(each, self.law_at, self.reached[:-1, None] * self.first_spell, axis=1)
        return np.cumsum(each[::-1], axis=0)[::-1] / self.reached[:-1, None]

    @cached_property
    def expected_left(self) -> Floats:
        return np.round(self.expected_counts.sum(axis=1), 9)

    def skewness(self) -> float:
        """It is large if few paths have a far longer or shorter horizon, or meet some kind of spell."""
        leans = [tail_skewness(sign * self.lengths.astype(float), self.chances) for sign in (1, -1)]
        if self.pattern.lengths is not None:
            met = np.minimum(self.first_spell * (1 + self.expected_left[0] / self.pattern.lengths), 0.5)
            leans += [skewness(np.array([0.0, 1.0]), np.array([1 - each, each])) for each in met]
        return max(leans)

    def draw(self, seed: int, path: int) -> tuple[Floats, Ints]:
        """A path's values and spells. Its ranks are those of the textbook path with the same seed."""
        coin = uniforms(stream(seed, path, Purpose.LENGTH), 1)[0]
        length = int(self.lengths[min(np.searchsorted(np.cumsum(self.chances), coin), len(self.lengths) - 1)])
        quantiles = uniforms(stream(seed, path, Purpose.ARRIVALS), length)
        spells = self._draw_spells(stream(seed, path, Purpose.SPELLS), length)
        laws = self.law_at[np.arange(length), spells]
        values = np.empty(length)
        for index, law in enumerate(self.laws):
            values[laws == index] = law.quantile(quantiles[laws == index])
        return values, spells

    def _draw_spells(self, key: int, length: int) -> Ints:
        if self.spell_count == 1:
            return np.zeros(length, dtype=np.int64)
        coins = uniforms(key, length)
        following = [np.searchsorted(np.cumsum(row)[:-1], coins).tolist() for row in self.transition]
        spells = [int(np.searchsorted(np.cumsum(self.first_spell)[:-1], coins[0]))]
        for t in range(1, length):
            spells.append(following[spells[-1]][t])
        return np.array(spells)

    def checked_arrivals(self, given: Any) -> Floats:
        values = finite_array(given, "The arrivals")
        shortest = int(self.lengths[0])
        if not shortest <= len(values) <= self.longest:
            periods = f"{shortest:,}" if self.is_certain else f"{shortest:,} to {self.longest:,}"
            raise InputError(f"There are {len(values):,} arrivals for {periods} periods. Give one each.")
        return values

    def likeliest_spells(self, values: Floats) -> Ints:
        """For values that came without their spells: the likeliest in each period, from those up to it."""
        spells = np.zeros(len(values), dtype=np.int64)
        if self.spell_count == 1:
            return spells
        near = 1e-3 * np.ptp(self.pattern.average.usual_range)
        fits = np.array([law.cdf(values + near) - law.mass_below(values - near) for law in self.laws]) + 1e-12
        belief = self.first_spell
        for t, fit in enumerate(fits.T):
            belief = belief * fit / (belief @ fit)
            spells[t] = belief.argmax()
            belief = belief @ self.transition
        return spells
