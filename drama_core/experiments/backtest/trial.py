"""A backtest that is checked and ready: its costs, each cycle's stock, and how each policy ships."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.errors import InputError, list_of, number, shown, whole_number
from drama_core._utils.lazy import cached_property
from drama_core._utils.progress import tick
from drama_core._utils.randomness import MAX_SEED
from drama_core.experiments.backtest import any_policy, shipping, stocking
from drama_core.experiments.backtest.forecast import Forecast, PooledForecast
from drama_core.experiments.backtest.log import Log, log_of
from drama_core.experiments.backtest.products import product_forecasts
from drama_core.experiments.backtest.result import BASELINE, HINDSIGHT, Basis
from drama_core.experiments.backtest.settings import Settings
from drama_core.experiments.backtest.shipping import Cycle
from drama_core.experiments.naming import Policies, named, numbered
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.distances import EARTH_RADIUS, distances
from drama_core.io.fulfillment.problem import MAX_WAREHOUSES, apportion
from drama_core.io.fulfillment.rates import LARGEST, Rates
from drama_core.io.fulfillment.warehouse import Warehouse, settled_order
from drama_core.policies.ce import CE
from drama_core.policies.nearest import Nearest
from drama_core.policies.rams import RAMS
from drama_core.problems.matching.transport import Plan, balance, fill
from drama_core.problems.policy import Policy

SPLITS = ("nearest", "given", "suggested")
MOST_FUTURES = 1000
TIE_BREAK = 1e-6  # of the dearest cost, over the longest distance: within a band, the nearer warehouse wins


@dataclass(frozen=True, eq=False)
class Trial:
    """`settings` are checked, and name a split. `costs` and `ranked_costs` are place x warehouse.

    Policies decide by `ranked_costs`, which break ties by distance, or by `gains`, the solver's form of them.
    Every array has the warehouses in the order of `sites`, which does not depend on how they were listed.
    """

    log: Log
    places: Demand
    settings: Settings
    sites: tuple[Warehouse, ...]
    policies: dict[str, Policy]
    costs: Floats
    ranked_costs: Floats
    gains: Floats

    @classmethod
    def of(cls, demand: Demand, settings: Settings) -> "Trial":
        only = {"product": settings.product, "category": settings.category}
        log = log_of(demand, settings.cycle_days, only, settings.by)
        settings = _checked(settings)
        sites = tuple(settings.warehouses[k] for k in settled_order(settings.warehouses))
        apart = distances(demand, sites, settings.metric, settings.unit)
        rates = settings.rates or Rates(per_distance=1)
        # Scales come from the size of the Earth, not from the log, whose later orders must change nothing.
        longest = 2 * np.pi * EARTH_RADIUS[settings.unit]
        limits = [limit for limit in rates.limits if limit < longest]
        dearest = float(rates.cost(np.array([longest, *limits])).max())
        costs = rates.cost(apart)
        ranked = costs + TIE_BREAK * dearest * apart / longest
        places = Demand(demand.table, planar=demand.planar)
        policies = _with_baseline(settings.policies, settings.futures)
        return cls(log, places, settings, sites, policies, costs, ranked, _gains(ranked, dearest))

    @property
    def basis(self) -> Basis:
        points = self.places.table[["lat", "lon"]].to_numpy(dtype=float).round(6)
        digest = hashlib.blake2b(digest_size=16)
        for cycle in self.log.cycles:
            digest.update(points[self.log.locations[self.log.units_of(cycle)]].tobytes())
        settings = self.settings
        return Basis(digest.digest(), settings.unit, settings.metric, settings.rates)

    @cached_property
    def _cheapest(self) -> Ints:
        return self.gains[:-1, 1:].argmax(axis=1)

    def forecasts(self, number: int) -> Iterable[Forecast]:
        """One for each stock in that cycle."""
        if self.settings.by is None:
            return [PooledForecast(self.log, number)]
        return product_forecasts(self.log, number, self._cheapest, self.settings.seed)

    def as_listed(self, stock: Ints) -> Iterator[tuple[str, int]]:
        """Each warehouse's name and units, in the order of the settings."""
        units = dict(zip(self.sites, stock.tolist(), strict=True))
        return ((site.name, units[site]) for site in self.settings.warehouses)

    def cycles(self, number: int, owed: Floats | None = None) -> Iterator[Cycle]:
        """Each stock in that cycle, as the settings have it."""
        for forecast in self.forecasts(number):
            yield self.stocked(number, forecast, self.settings.cover, self.settings.split, owed)

    def stocked(
        self, number: int, forecast: Forecast, cover: float, split: str | None, owed: Floats | None = None
    ) -> Cycle:
        """`owed` carries each warehouse's remainder from one stock to the next, and from cycle to cycle."""
        tick()
        total = round(cover * forecast.usual_volume)
        if not total:
            stock = np.zeros(len(self.sites), dtype=np.int64)
        elif split == "given":
            stock = apportion(total, [site.units for site in self.sites], owed)
        else:
            nearest = np.bincount(self._cheapest[forecast.history], minlength=len(self.sites))
            stock = apportion(total, nearest, owed if split == "nearest" else None)
        cycle = Cycle(number, forecast, stock, self.gains, self.settings.futures, self.settings.seed)
        return cycle._replace(stock=stocking.suggested(cycle)) if split == "suggested" else cycle

    def ship(self, policy: Policy, cycle: Cycle) -> Ints:
        """The warehouse of each unit that shipped, counted from 0."""
        if policy == Nearest():
            return shipping.nearest(cycle) - 1
        if policy == CE():
            return shipping.ce(cycle) - 1
        if futures := _plain_futures(policy):
            return shipping.rams(cycle._replace(futures=futures)) - 1
        return any_policy.play(policy, cycle, self.places, self.settings.warehouses, self.ranked_costs) - 1

    def cost(self, cycle: Cycle, sites: Ints) -> float:
        """Of shipping the cycle's first units from these warehouses, and of those that found no stock."""
        return float(self.costs[cycle.shipped[: len(sites)], sites].sum()) + self._lost_cost(cycle)

    def hindsight(self, cycle: Cycle) -> float:
        """The least cost of the same units with the same stock."""
        places, counts = np.unique(cycle.shipped, return_counts=True)
        costs = self.costs[places]
        plan = Plan.empty(_gains(costs, float(costs.max(initial=1.0)) or 1.0), 1, len(places))
        plan.types[0, :-1] = np.arange(len(places))
        fill(plan, 0, 0, counts.astype(float))
        balance(plan, 0, np.append(0, cycle.stock), 1.0)
        return float((plan.flow[0, 1:, :-1].T * costs).sum()) + self._lost_cost(cycle)

    def _lost_cost(self, cycle: Cycle) -> float:
        return (self.settings.lost_cost or 0.0) * cycle.lost


def _plain_futures(policy: Policy) -> int:
    """The number of futures of a RAMS that sets nothing else, or 0 for any other policy."""
    if not isinstance(policy, RAMS) or not isinstance(policy.futures, int | np.integer):
        return 0
    if policy not in (RAMS(policy.futures), RAMS(policy.futures, kept=True)):
        return 0
    return whole_number(policy.futures, "The number of futures", 1, MOST_FUTURES)


def _with_baseline(policies: Policies | None, futures: int) -> dict[str, Policy]:
    given = named([CE(), RAMS(futures)] if policies is None else policies)
    others = {name: policy for name, policy in given.items() if policy != Nearest()}
    names = numbered([BASELINE, HINDSIGHT, *others])[2:]
    return {BASELINE: Nearest(), **dict(zip(names, others.values(), strict=True))}


def _gains(costs: Floats, dearest: float) -> Floats:
    """As the transport solver takes them. Not shipping is worse than any chain of reroutings could be."""
    gains = np.zeros((len(costs) + 1, costs.shape[1] + 1))
    gains[:-1, 0] = -2.0 * (costs.shape[1] + 1)
    gains[:-1, 1:] = -costs / dearest
    return gains


def _checked(settings: Settings) -> Settings:
    sites = _checked_sites(settings.warehouses)
    rates, cover, lost_cost = settings.rates, settings.cover, settings.lost_cost
    if not (rates is None or isinstance(rates, Rates)):
        raise InputError(f"The rates are {shown(rates)}. Give dc.Rates(...), or none for plain distance.")
    if number(cover, "The cover", high=100) <= 0:
        raise InputError(f"The cover is {cover:g}, which leaves no stock. Use one such as 1.25.")
    if lost_cost is not None:
        lost_cost = number(lost_cost, "The cost of an unshipped unit", 0, LARGEST)
    return replace(
        settings,
        warehouses=sites,
        cover=float(cover),
        split=_checked_split(settings.split, sites),
        futures=whole_number(settings.futures, "The number of futures", 1, MOST_FUTURES),
        seed=whole_number(settings.seed, "The seed", 0, MAX_SEED),
        lost_cost=lost_cost,
    )


def _checked_sites(warehouses: Sequence[Warehouse]) -> tuple[Warehouse, ...]:
    sites = tuple(list_of(warehouses, Warehouse, "The warehouses"))
    if not 2 <= len(sites) <= MAX_WAREHOUSES:
        raise InputError(
            f"A backtest chooses among 2 to {MAX_WAREHOUSES} warehouses, and there are {len(sites)}. Give "
            "that many."
        )
    if len({site.name for site in sites}) < len(sites):
        raise InputError("Two warehouses have the same name. Rename or remove one.")
    return sites


def _checked_split(split: str | None, sites: tuple[Warehouse, ...]) -> str:
    stocked = any(site.units for site in sites)
    if split is None:
        return "given" if stocked else "nearest"
    if not isinstance(split, str) or split not in SPLITS:
        raise InputError(f"The split is {shown(split)}. Choose from {', '.join(SPLITS)}.")
    if split == "given" and not stocked:
        raise InputError("No warehouse has stock to go by. Give each its stock, or split by nearest demand.")
    return split
