"""One way in which demand may differ from the textbook case, and by how much."""

from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from drama_core._utils.differences import RELATIVE_ROUNDING
from drama_core._utils.errors import number
from drama_core.distributions.patterns import Pattern, halves, phases, same_values, shifted
from drama_core.experiments.scenarios.base import Data
from drama_core.problems.multisecretary.problem import Multisecretary

Kind = Literal["error", "drift", "uncertainty", "spells"]
BEYOND = "regret_beyond_best"


class Dial(NamedTuple):
    """`none` is the amount that gives the textbook case, and `told` whether policies know at first."""

    amounts: tuple[float, ...]
    default: float
    none: float
    limits: tuple[float, float]
    told: bool


DIALS: dict[Kind, Dial] = {
    "error": Dial((-0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3), 0.2, 0.0, (-10, 10), told=False),
    "drift": Dial((-0.5, -0.25, -0.1, 0.0, 0.1, 0.25, 0.5), 0.5, 0.0, (-10, 10), told=False),
    "uncertainty": Dial((0.0, 0.05, 0.1, 0.2, 0.35, 0.5), 0.5, 0.0, (0, 0.95), told=True),
    "spells": Dial((2.0, 5.0, 10.0, 20.0, 50.0, 100.0), 50.0, 2.0, (1, 1e6), told=True),
}


class WhatIf(Data, frozen=True):
    """The scenario's values and horizon are the forecast, unless policies are `told` the truth.

    - error: all values are higher, by `amount` times their range.
    - drift: from halfway, values are higher by that much.
    - uncertainty: the horizon is as likely to be that share shorter or longer as to be T.
    - spells: the lower and the upper half of the values come in spells of that mean length.
    """

    kind: Kind
    amount: float
    told: bool = False

    def __post_init__(self) -> None:
        number(self.amount, f"The amount of {self.kind}", *DIALS[self.kind].limits)

    @classmethod
    def usual(cls, kind: Kind) -> "WhatIf":
        return cls(kind, DIALS[kind].default, DIALS[kind].told)

    @property
    def changes_nothing(self) -> bool:
        return self.amount == DIALS[self.kind].none

    @property
    def is_about_the_end(self) -> bool:
        return self.kind == "uncertainty"

    def problems(self, textbook: Multisecretary) -> tuple[Multisecretary, Multisecretary]:
        """The truth and the forecast."""
        values: Any = textbook.values
        horizon: Any = textbook.horizon
        # With no known end there is no last order by which to empty a warehouse.
        must_fill = textbook.must_fill and not self.is_about_the_end
        forecast = Multisecretary(values, horizon, textbook.budget, must_fill)
        if self.changes_nothing:
            return forecast, forecast
        rise = self.amount * (float(np.ptp(values.usual_range)) or abs(values.high))
        if self.kind == "error":
            values = shifted(values, rise)
        elif self.kind == "drift":
            values = phases([values, shifted(values, rise)])
        elif self.kind == "uncertainty":
            change = min(round(self.amount * horizon), horizon - 1)
            horizon = dict.fromkeys([horizon - change, horizon, horizon + change], 1)
        elif not same_values(*(parts := halves(values))):
            values = Pattern(parts, np.full(2, 0.5), values, np.full(2, self.amount))
        truth = Multisecretary(values, horizon, textbook.budget, must_fill)
        return truth, truth if self.told else forecast


def beyond_the_best(table: pd.DataFrame) -> pd.DataFrame:
    """Each policy's regret less Optimal's, at the horizons of a table of regrets where both are known."""
    is_best = table["policy"] == "Optimal"
    best = table["horizon"].map(table[is_best].set_index("horizon")["regret"])
    beyond = (table["regret"] - best).astype(float)
    beyond = beyond.mask(beyond.abs() <= RELATIVE_ROUNDING * best.abs(), 0.0)
    rows = table.assign(**{BEYOND: beyond})[~is_best & best.notna()]
    return rows.filter(["policy", "horizon", "share", BEYOND, "margin", "method", "paths"])
