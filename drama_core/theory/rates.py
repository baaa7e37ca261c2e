"""Rates of growth, and what is proved about one. The theorems' constants are unknown."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from drama_core._utils.arrays import Floats


@dataclass(frozen=True)
class Rate:
    """T ** exponent * (ln T) ** log_power."""

    exponent: float
    log_power: float = 0.0

    def shape(self, horizons: Floats) -> Floats:
        return horizons**self.exponent * np.log(horizons) ** self.log_power

    def slope(self, horizons: Floats) -> float:
        """The exponent that a log-log fit to this shape finds over `horizons`."""
        return float(np.polyfit(np.log(horizons), np.log(self.shape(horizons)), 1)[0])

    def __str__(self) -> str:
        if self.exponent == self.log_power == 0.5:
            return "√(T log T)"
        power = {0: "", 0.5: "√T"}.get(self.exponent, f"T^{self.exponent:.2g}")
        logarithm = {0.0: "", 1.0: "log T", 2.0: "log² T"}.get(self.log_power, f"log^{self.log_power:.2g} T")
        return f"{power} {logarithm}".strip() or "bounded"


BOUNDED = Rate(0)
LOG = Rate(0, 1)
LOG_SQUARED = Rate(0, 2)
ROOT = Rate(0.5)
ROOT_LOG = Rate(0.5, 0.5)


def edge_exponent(beta: float) -> float:
    """The power of T in Theorems 1 and 2."""
    return 0.5 - 0.5 / (beta + 1)


class Bound(StrEnum):
    """An upper bound holds at every budget, so most budgets do better. The others are for this budget."""

    UPPER = "at most"
    LOWER = "at least"
    TIGHT = "like"


@dataclass(frozen=True)
class Guarantee:
    """What is proved about a policy's regret as T grows with the stock in step.

    With no `rate`, no theorem applies and `note` says why. Up to the horizon `hidden_until` the
    theorem's constant outweighs its rate, so a measured slope need not follow it. It is infinite where
    the measured curve contradicts the rate, since nothing then says when the rate will show.
    """

    rate: Rate | None = None
    source: str = ""
    note: str = ""
    bound: Bound = Bound.UPPER
    hidden_until: float = 0.0

    @property
    def growth(self) -> str:
        """Such as "at most log T"."""
        if self.rate is None:
            return "no rate"
        return str(self.rate) if self.rate == BOUNDED else f"{self.bound} {self.rate}"

    @property
    def predicate(self) -> str:
        """Completes "Regret ..."."""
        if self.rate == BOUNDED:
            return "stays bounded"
        qualifier = "" if self.bound == Bound.TIGHT else f"{self.bound} "
        return f"grows {qualifier}like {self.rate}"

    def visible(self, horizons: Floats) -> Floats:
        """The horizons over which a measured slope can be set against the rate: none, or at least two."""
        late = horizons[horizons > max(self.hidden_until, 1)]
        return late if self.rate is not None and len(late) > 1 else late[:0]

    @property
    def contradicted(self) -> bool:
        return self.hidden_until == math.inf

    def noting(self, note: str) -> "Guarantee":
        return replace(self, note=f"{self.note} {note}".strip())


def unproved(reason: str) -> Guarantee:
    return Guarantee(note=reason)


NOT_COVERED = unproved("The paper proves no rate for this policy here.")


def few_types(source: str, rarest: float, horizon: float) -> Guarantee:
    """Bounded regret. It levels off once chance, of size 1/√T, is small beside the rarest type's share."""
    levelling = 4 / max(rarest, 1e-100) ** 2
    found = Guarantee(BOUNDED, source, hidden_until=levelling)
    if levelling * 10 <= min(horizon, 10_000):
        return found
    until = f"up to about {roughly(levelling)} requests" if levelling < 1e9 else "at any practical size"
    return found.noting(
        f"The rarest type is 1 request in {roughly(1 / rarest)}, so regret may go on growing {until}."
    )


def roughly(number: float) -> str:
    """To two significant figures."""
    rounded = float(f"{number:.2g}")
    return f"{rounded:,.0f}" if rounded < 1e12 else f"{rounded:g}"
