"""A backtest's result."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import pandas as pd

from drama_core._utils.arrays import Floats
from drama_core._utils.errors import InputError
from drama_core._utils.lazy import cached_property
from drama_core._utils.story import Story
from drama_core._utils.text import percent
from drama_core.experiments.backtest.savings import Saving, differences
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.rates import Rates
from drama_core.io.fulfillment.warehouse import Warehouse

BASELINE = "Nearest"
HINDSIGHT = "Hindsight"
DAYS_A_YEAR = 365


class Basis(NamedTuple):
    """What two backtests must share if their costs are to be compared. `orders` is a digest."""

    orders: bytes
    distance_unit: str
    metric: str
    rates: Rates | None


@dataclass(frozen=True, eq=False, repr=False)
class Backtest:
    """What each policy would have cost on an order log. `backtest` makes one, and `plot` draws it.

    Start with `summary`, then `levers` and `suggestion`.

    Attributes
    ----------
    cycles : DataFrame
        A row for each cycle and policy: its `start`, the `units` ordered, how many were `lost` because
        they found no stock, the policy's `cost` and `parcels`, and a lower bound on the cost, `hindsight`.
    stock : DataFrame
        What each warehouse held at the start of each cycle.
    flows : DataFrame
        The units that each policy sent from each warehouse to each `location`, a row of `places.table`.
    places : Demand
        The log's locations.
    unit : str
        The unit of the costs. It is empty if they are money, until `in_currency` names it.
    warehouses, cycle_days, cover, split, by, lost_cost
        As in `backtest`.
    notes : tuple of str
        What was pooled, shuffled or left out.
    products : DataFrame
        The totals of `cycles` for each stock and policy. A stock has the `name` of its product or
        category, and one that several share has an empty name.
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
    by: str | None
    lost_cost: float | None
    products: pd.DataFrame
    _suggest: Callable[[str], pd.DataFrame]
    _try_levers: Callable[[], pd.DataFrame]
    _basis: Basis

    def costs(self, policy: str) -> Floats:
        """List a policy's costs.

        Parameters
        ----------
        policy : str
            Its name, as in `summary`.

        Returns
        -------
        ndarray
            Its cost in each cycle.
        """
        return self.cycles.loc[self.cycles["policy"] == policy, "cost"].to_numpy()

    def in_currency(self, currency: str) -> "Backtest":
        """Name the currency of the costs, for figures and reports. No amount is converted.

        Parameters
        ----------
        currency : str
            A sign or a name, such as "$" or "CHF". It is ignored if the costs are distances.

        Returns
        -------
        Backtest
        """
        return replace(self, unit=Story(currency).unit) if self.rates else self

    @property
    def rates(self) -> Rates | None:
        """As in `backtest`."""
        return self._basis.rates

    @property
    def years(self) -> float:
        """How long the tested cycles last."""
        return self.cycles["start"].nunique() * self.cycle_days / DAYS_A_YEAR

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row a policy, compared with Nearest.

        These columns are facts about this log:

        - `cost` and `saving` are totals, and `saving_share` is the saving as a share of Nearest's cost.
        - `saving_a_year` is the saving of an average 365 days.
        - `gap_closed` is its share of the possible saving: 0 for Nearest and 1 for hindsight. Hindsight
          may split orders freely, so the possible saving is an upper bound.
        - `cycles_won`, `cycles_tied` and `cycles_lost` count cycles.
        - `parcels` counts one for each warehouse that ships any of an order.
        - `unshipped_share` is the share of the units that found no stock. It is the same for every policy.

        These say whether the saving is likely to hold:

        - `saving_low` and `saving_high` are a 95% interval for the saving over as many other such cycles.
          They are NaN if the log cannot tell.
        - `verdict` is "saves" or "costs more" if that interval excludes 0, or else "no clear difference".
        """
        baseline = self.costs(BASELINE)
        possible = differences(
            baseline, self.cycles.loc[self.cycles["policy"] == BASELINE, "hindsight"].to_numpy()
        )
        rows = []
        for policy in self.cycles["policy"].unique():
            costs = self.costs(policy)
            saving = Saving.between(baseline, costs)
            share = saving.saving / possible.sum() if possible.any() else math.nan
            if policy == BASELINE:
                saving = saving._replace(verdict="baseline", saving_low=0.0, saving_high=0.0)
                share = 0.0
            rows.append((policy, costs.sum(), share, *saving))
        table = pd.DataFrame(rows, columns=["policy", "cost", "gap_closed", *Saving._fields])
        table["parcels"] = self.cycles.groupby("policy", sort=False)["parcels"].sum().to_numpy()
        table["saving_a_year"] = table["saving"] / self.years
        return table.assign(unshipped_share=self.cycles["lost"].sum() / max(self.cycles["units"].sum(), 1))

    @property
    def pooled_share(self) -> float:
        """The share of the units that drew on the shared stock. Without `by`, all of them do."""
        units = self.products["units"]
        return float(units[self.products["name"] == ""].sum() / max(units.sum(), 1))

    @property
    def scope(self) -> str:
        """What the saving must be read with, in words: the units that never shipped, and those pooled."""
        unshipped = percent(self.summary["unshipped_share"].iloc[0])
        pooled = f", and {percent(self.pooled_share)} were pooled instead of stocked by {self.by}"
        return f"Of the units ordered, {unshipped} never shipped{pooled if self.by else ''}."

    @property
    def leading_policy(self) -> str:
        """The policy that `levers` and the figure feature: RAMS, or without it the first that was given.

        It is chosen in advance, since to feature whichever did best would flatter it.
        """
        names = self.cycles["policy"].unique().tolist()
        return "RAMS" if "RAMS" in names else names[min(1, len(names) - 1)]

    @cached_property
    def levers(self) -> pd.DataFrame:
        """What three changes would each have taken off the cost of shipping, the largest first.

        Each starts from Nearest with this backtest's stock. The `lever` "policy" changes to the leading
        policy, "split" to the planned split (`split="suggested"`), and "cover" adds a fifth to the stock.
        `recommended` is true where the verdict is "saves". `more_shipped` counts the further units that
        would have shipped, and the other columns are as in `summary`.

        More cover is never recommended, since holding stock is not priced. It pays only if holding a unit
        for a year costs less than its `break_even`. Without a `lost_cost`, it is priced on the units that
        shipped anyway. The cycles are run again when this is first read.
        """
        baseline = self.costs(BASELINE)
        tried = self._try_levers()
        cover = Saving.between(baseline, tried["cover"].to_numpy())
        if cover.saving > 0:
            cover = cover._replace(verdict="depends on the holding cost")
        held = tried["more_stock"].mean() * self.years
        rows = [
            ("policy", *Saving.between(baseline, self.costs(self.leading_policy)), 0, math.nan),
            ("split", *Saving.between(baseline, tried["split"].to_numpy()), 0, math.nan),
            ("cover", *cover, int(tried["more_shipped"].sum()), cover.saving / held if held else 0.0),
        ]
        table = pd.DataFrame(rows, columns=["lever", *Saving._fields, "more_shipped", "break_even"])
        table["saving_a_year"] = table["saving"] / self.years
        table["recommended"] = table["verdict"] == "saves"
        return table.sort_values("saving", ascending=False, kind="stable", ignore_index=True)

    @cached_property
    def suggestion(self) -> pd.DataFrame:
        """The next cycle's stock: the planned split if `levers` recommends it, or else the present one.

        The planned split has the best mean hindsight over futures sampled from the log. The table has each
        `warehouse` with its `stock` and `share`, and the `advice`, "change the split" or "keep the present
        split". With `by`, it has those rows for each `name`, as in `products`.
        """
        if self.levers.set_index("lever").at["split", "recommended"]:
            return self._suggest("suggested").assign(advice="change the split")
        return self._suggest(self.split).assign(advice="keep the present split")

    def against(self, other: "Backtest") -> pd.DataFrame:
        """Find what each policy saves here over the same cycles in another backtest.

        Parameters
        ----------
        other : Backtest
            It may have another split or other warehouses. It must ship the same orders, and have the
            same policies, `unit`, `metric`, `rates` and `lost_cost`.

        Returns
        -------
        DataFrame
            A row a policy, with the saving, its interval and a verdict, as in `summary`.
        """
        self._check_comparable(other)
        policies = self.cycles["policy"].unique()
        rows = [(name, *Saving.between(other.costs(name), self.costs(name))) for name in policies]
        return pd.DataFrame(rows, columns=["policy", *Saving._fields])

    def _check_comparable(self, other: "Backtest") -> None:
        shared = ["start", "policy", "units", "lost"]
        if not isinstance(other, Backtest) or not self.cycles[shared].equals(other.cycles[shared]):
            raise InputError(
                "These backtests have other cycles, policies or stock. Run both on one log, with one cover."
            )
        mine, theirs = self._basis, other._basis
        if mine.orders != theirs.orders:
            raise InputError("These backtests ship different orders. Run both on one log, with one filter.")
        if mine.rates != theirs.rates:
            raise InputError("These backtests price shipping differently. Run both with the same rates.")
        if (self.lost_cost or 0) != (other.lost_cost or 0):
            raise InputError("These backtests price unshipped units differently. Use the same lost_cost.")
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
        columns = ["policy", "cost", "saving", "saving_share", "saving_low", "saving_high", "verdict"]
        table = self.summary[columns].to_string(
            index=False, float_format=lambda each: f"{each:,.{3 if abs(each) < 100 else 0}f}"
        )
        return f"Backtest of {cycles:,} cycles of {self.cycle_days:,} days\n{table}\n{self.scope}"
