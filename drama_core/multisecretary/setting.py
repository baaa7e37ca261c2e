"""The data of a multisecretary problem, and the conventions that every policy shares."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from drama_core.distributions import pieces
from drama_core.distributions.distribution import Distribution
from drama_core.distributions.laws import as_distribution
from drama_core.support.errors import MAX_HORIZON, whole_number
from drama_core.support.lazy import cached_property

FAR_FROM_ZERO = 1000  # times the spread of the values that are in question


@dataclass(frozen=True, eq=False, repr=False)
class Setting:
    values: Distribution
    horizon: int
    budget: int
    must_fill: bool = False

    def __post_init__(self) -> None:
        if isinstance(self.horizon, Mapping):  # with only one length, or it would not be this problem
            object.__setattr__(self, "horizon", max(self.horizon, key=self.horizon.__getitem__))
        object.__setattr__(self, "values", as_distribution(self.values))
        object.__setattr__(self, "horizon", whole_number(self.horizon, "The horizon T", 1, MAX_HORIZON))
        object.__setattr__(self, "budget", whole_number(self.budget, "The budget B"))

    def __repr__(self) -> str:
        filling = ", must_fill=True" if self.must_fill else ""
        return (
            f"{type(self).__name__}({self.values!r}, horizon={self.horizon}, budget={self.budget}{filling})"
        )

    @property
    def usable_budget(self) -> int:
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
