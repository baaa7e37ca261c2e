"""The data of a multisecretary problem, and the conventions that every policy shares."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from scipy.special import gammainc

from drama_core._utils.errors import InputError, whole_number
from drama_core._utils.lazy import cached_property
from drama_core.distributions import pieces
from drama_core.distributions.distribution import Distribution
from drama_core.distributions.patterns import Pattern
from drama_core.problems.multisecretary.process import Process
from drama_core.problems.setting import BaseSetting

FAR_FROM_ZERO = 1000  # times the spread of the values that are in question
SELDOM = 1e-3  # the chance that a far tail has a value for each unit; regret is off by a fraction of it


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Setting(BaseSetting):
    values: Distribution  # the average, if it changes
    horizon: int  # the longest, if it is uncertain
    budget: int
    must_fill: bool = False
    process: Process = field(init=False)

    def __init__(
        self,
        values: Distribution | Pattern | Any,
        horizon: int | Mapping[int, float],
        budget: int,
        must_fill: bool = False,
    ) -> None:
        process = Process(values, horizon, must_fill)
        if must_fill and not process.is_certain:
            raise InputError(
                "Stock that must be used up needs a known number of requests. Give one, or drop must_fill."
            )
        vars(self).update(  # the fields are frozen
            values=process.pattern.average,
            horizon=process.longest,
            budget=whole_number(budget, "The stock"),
            must_fill=must_fill,
            process=process,
        )
        self._check_tails()

    def _check_tails(self) -> None:
        """A table keeps only the mass and mean of a law's far tail, so stock must seldom run out there."""
        fewest = min(self.budget, self.horizon - self.budget) if self.must_fill else self.budget
        for stated in filter(None, (law.approximation for law in self.process.laws)):
            if 0 < fewest < self.horizon and gammainc(fewest, self.horizon * stated.tail_mass) > SELDOM:
                raise InputError(
                    f"With {self.horizon:,} requests and a stock of {self.budget:,}, regret depends on "
                    f"values of {stated.law} that are too rare to tabulate. Use fewer requests, a stock "
                    "nearer half of them, or a lighter tail."
                )

    def realised(self, length: int) -> Self:
        """Return the problem that hindsight solves: the average values, over `length` periods."""
        return type(self)(self.values, length, self.budget, self.must_fill)

    @cached_property
    def on_average(self) -> Self:
        """The textbook problem that a policy sees if it knows only the average."""
        return self.realised(self.horizon)

    @property
    def usable_budget(self) -> int:
        """The budget, or the horizon if that is smaller."""
        return min(self.budget, self.horizon)

    @cached_property
    def worth(self) -> Distribution:
        """What a value is worth to a planner, who may pass over a negative one."""
        return self.values if self.must_fill else self.values.floored(0.0)

    @property
    def floor(self) -> float:
        """No value below this is ever accepted."""
        return -math.inf if self.must_fill else 0.0

    @cached_property
    def lowest_cutoff(self) -> float:
        """The share of the values that are never accepted."""
        return 0.0 if self.must_fill else float(self.values.mass_below(0.0))

    @cached_property
    def origin(self) -> float:
        """Where sums of values are measured from.

        Regret is a small difference of such sums, which rounding would swamp if the values lay far
        from zero and close to each other.
        """
        pace = 1 - self.usable_budget / self.horizon
        below, pivot = self.worth.quantile([pace / 2, pace]).tolist()
        spread = self.worth.high - below or self.worth.high - self.worth.low
        return pivot if abs(pivot) > FAR_FROM_ZERO * spread else 0.0

    @cached_property
    def centred(self) -> Distribution:
        """`worth`, measured from `origin`."""
        return Distribution(pieces.shifted(self.worth.table, self.origin)) if self.origin else self.worth

    @cached_property
    def centred_tolerance(self) -> float:
        """A computed threshold that equals an atom but for rounding must accept that atom."""
        if self.origin:
            return 1e-13 * self.centred.high
        return 1e-13 * max(map(abs, self.values.usual_range))

    @cached_property
    def tie_tolerance(self) -> float:
        """The same for a threshold that is measured from zero."""
        return self.centred_tolerance + 4 * math.ulp(self.origin)
