"""A backtest's result, and its intervals over cycles."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.differences import NO_CLEAR_DIFFERENCE, clear_sign
from drama_core._utils.errors import InputError
from drama_core._utils.lazy import cached_property
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.rates import Rates
from drama_core.io.fulfillment.warehouse import Warehouse
from drama_core.problems.results import Estimate

BASELINE = "Nearest"


class Basis(NamedTuple):
    """What two backtests must share if their costs are to be compared. `orders` is a digest."""

    orders: bytes
    distance_unit: str
    metric: str
    rates: Rates | None


@dataclass(frozen=True, eq=False, repr=False)
class Backtest:
    """Costs are in `unit`, or in money if that is empty, and are for the units that shipped.

    `cycles` has a row for each cycle and policy, and `stock` one for each cycle and warehouse. `flows` has
    the units that each policy sent from each warehouse to each place, a row of `places.table`.
    """

    cycles: pd.DataFrame
    stock: pd.DataFrame
    flows: pd.DataFrame
    places: Demand
    warehouses: tuple[Warehouse, ...]
    unit: str
    cycle_days: int
    cover: float
    split: str
    notes: tuple[str, ...]
    _suggest: Callable[[], Ints]
    _basis: Basis | None = None

    def costs(self, policy: str) -> Floats:
        return self.cycles.loc[self.cycles["policy"] == policy, "cost"].to_numpy()

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row a policy. `gap_closed` is 0 for Nearest and 1 for hindsight; margins are 95% intervals."""
        baseline = self.costs(BASELINE)
        gaps = _beyond_rounding(
            baseline, self.cycles.loc[self.cycles["policy"] == BASELINE, "hindsight"].to_numpy()
        )
        rows = []
        for policy in self.cycles["policy"].unique():
            savings = _beyond_rounding(baseline, self.costs(policy))
            saving = _total(savings)
            share = savings.sum() / gaps.sum() if gaps.any() else 0.0 if policy == BASELINE else math.nan
            # The error of a ratio of totals is that of what the ratio leaves unexplained.
            margin = _total(savings - share * gaps)[1] / gaps.sum() if gaps.any() else share
            verdict = "baseline" if policy == BASELINE else verdict_on(*saving)
            rows.append((policy, self.costs(policy).sum(), share, margin, *saving, verdict))
        columns = ["policy", "cost", "gap_closed", "margin", "saving", "saving_margin", "verdict"]
        return pd.DataFrame(rows, columns=columns)

    @cached_property
    def suggestion(self) -> pd.DataFrame:
        """The next cycle's stock, split for the best mean hindsight over futures sampled from the log."""
        stock = self._suggest()
        names = [site.name for site in self.warehouses]
        return pd.DataFrame({"warehouse": names, "stock": stock, "share": stock / max(stock.sum(), 1)})

    def against(self, other: "Backtest") -> pd.DataFrame:
        """Find what each policy saves here over the same cycles in another backtest.

        Parameters
        ----------
        other : Backtest
            It may have another split or other warehouses. It must ship the same orders, and have the
            same `unit`, `metric` and `rates`.

        Returns
        -------
        DataFrame
            A row a policy, with its saving, the saving's 95% margin and a verdict.
        """
        self._check_comparable(other)
        policies = self.cycles["policy"].unique()
        savings = [_total(_beyond_rounding(other.costs(each), self.costs(each))) for each in policies]
        rows = [
            (policy, *saving, verdict_on(*saving)) for policy, saving in zip(policies, savings, strict=True)
        ]
        return pd.DataFrame(rows, columns=["policy", "saving", "saving_margin", "verdict"])

    def _check_comparable(self, other: "Backtest") -> None:
        shared = ["start", "policy", "units", "lost"]
        if not isinstance(other, Backtest) or not self.cycles[shared].equals(other.cycles[shared]):
            raise InputError(
                "These backtests have other cycles or stock. Run both on one log, with one cover."
            )
        mine, theirs = self._basis, other._basis
        if mine is None or theirs is None:
            return
        if mine.orders != theirs.orders:
            raise InputError("These backtests ship different orders. Run both on one log, with one filter.")
        if mine.rates != theirs.rates:
            raise InputError("These backtests price shipping differently. Run both with the same rates.")
        if mine.distance_unit != theirs.distance_unit:
            raise InputError(
                f"One backtest is in {mine.distance_unit} and the other in {theirs.distance_unit}. "
                "Run both with the same unit."
            )
        if mine.metric != theirs.metric:
            raise InputError(
                f"One backtest measures {mine.metric} distance and the other {theirs.metric}. "
                "Run both with the same metric."
            )

    def __repr__(self) -> str:
        cycles = self.cycles["start"].nunique()
        table = self.summary.to_string(
            index=False, float_format=lambda each: f"{each:,.{2 if abs(each) < 100 else 0}f}"
        )
        return f"Backtest of {cycles:,} cycles of {self.cycle_days:,} days\n{table}"


def verdict_on(saving: float, margin: float) -> str:
    return {1: "saves", 0: NO_CLEAR_DIFFERENCE, -1: "costs more"}[clear_sign(saving, margin)]


def _beyond_rounding(first: Floats, second: Floats) -> Floats:
    return np.where(np.abs(first - second) > 1e-9 * np.abs(first), first - second, 0.0)


def _total(each_cycle: Floats) -> tuple[float, float]:
    """The sum and its margin, with the cycles as the sample."""
    return float(each_cycle.sum()), Estimate.from_samples(each_cycle).margin * len(each_cycle)
