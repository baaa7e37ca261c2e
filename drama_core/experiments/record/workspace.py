"""All that the pages show, as a function of the record. Nothing that is worked out here is written back."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from drama_core._utils.cache import megabytes_of
from drama_core._utils.lazy import cached_property
from drama_core._utils.story import NEUTRAL
from drama_core._utils.text import listing
from drama_core.experiments.backtest.example import EXAMPLE_FILE, EXAMPLE_NAME, example_log
from drama_core.experiments.backtest.settings import Settings, names_in
from drama_core.experiments.record.entries import EXAMPLE, Record, Stock, YourData, shipping_of
from drama_core.experiments.record.tables import ORDERS, Kind, Orders, Reading, Table
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.costs import DISTANCE
from drama_core.experiments.scenarios.editing import stock_splits
from drama_core.experiments.scenarios.from_demand import two_of
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.shipping import Shipping
from drama_core.experiments.scenarios.value_sources import DistanceSaved, Observed
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.stock import products_of

SMALL_EXAMPLE = presets.shipping_scenario("California and Utah, two warehouses")
MOST_USUAL_ORDERS = 10_000


@dataclass(frozen=True)
class OrderLog:
    """The orders of a backtest. The example has no `table` and no `identity`."""

    title: str
    demand: Demand
    names: dict[str, list[str]]
    table: Table | None = None
    identity: str = ""

    def command(self, settings: Settings) -> str:
        if self.table is None:
            return settings.command([EXAMPLE_FILE.name], {})
        return settings.command([file.name for file in self.table.files], self.table.choices)


@dataclass(frozen=True, eq=False)
class Workspace:
    """A record, with a reading of each of its tables."""

    record: Record = field(default_factory=Record)
    readings: dict[Kind, Reading] = field(default_factory=dict)

    @property
    def data(self) -> YourData:
        return self.record.data

    @property
    def orders(self) -> Orders | None:
        return self.readings[ORDERS].content if ORDERS in self.readings else None

    @property
    def own_name(self) -> str | None:
        """The name of the visitor's own orders; None while they look at an example."""
        if ORDERS in self.data.tables:
            return self.data.tables[ORDERS].name
        saved = self.data.values or self.data.fulfillment
        return saved.name if saved.source.uploaded else None

    def scenario(self, family: str, supposing: bool = False) -> Scenario:
        if family == "multisecretary":
            return self.supposed if supposing else self.one_resource
        return self.fulfillment if family == "matching" else self.record.network

    def is_private(self, scenario: Scenario) -> bool:
        """Whether any of it was uploaded."""
        has_warehouses = isinstance(scenario.source, Shipping | DistanceSaved)
        return scenario.source.uploaded or (has_warehouses and self.data.from_tables)

    def check(self, earlier: Record) -> None:
        """Raises InputError unless the pages can show all that differs from `earlier`."""
        self.one_resource.problem()
        if self.record.supposition is not earlier.supposition:
            self.supposed.problem()
        if self.record.network is not earlier.network:
            self.record.network.problem()
        if self.data is not earlier.data:
            self.data.costs.rates("km")
            self.fulfillment.problem()
            self.demand.problem()

    def megabytes_with(self, others: Sequence[Record]) -> list[float]:
        """What its uploads take with those of all `others`, then of all but the first, and so on."""
        sizes: dict[int, float] = {}
        totals, read = [], sum(reading.megabytes for reading in self.readings.values())
        for record in (self.record, *reversed(others)):
            sizes |= {id(part): megabytes_of(part) for part in record.uploads() if id(part) not in sizes}
            totals.append(sum(sizes.values()) + read)
        return totals[::-1]

    @cached_property
    def one_resource(self) -> Scenario:
        if self.data.is_followed:
            return self.demand
        design = self.record.design
        return design.replace(share=self.record.design_stock.share_of(design.horizon, design.share))

    @cached_property
    def supposed(self) -> Scenario:
        base, overlay = self.one_resource, self.record.supposition
        usual_seed = presets.WHAT_IF_SEED if base.seed == presets.DEFAULT.seed else base.seed
        policies, longest = overlay.policies, presets.WHAT_IF_LONGEST
        if overlay.what_if.is_about_the_end:
            policies, longest = overlay.end_policies, presets.UNCERTAIN_END_LONGEST
        return base.replace(
            what_if=overlay.what_if,
            policies=tuple(filter(base.offered.__contains__, policies)) or presets.WHAT_IF_POLICIES,
            longest=overlay.longest or min(base.longest, longest),
            seed=usual_seed if overlay.seed is None else overlay.seed,
        )

    @property
    def shipping(self) -> Shipping:
        return shipping_of(self.fulfillment)

    @property
    def measure(self) -> str:
        """What a cost is counted in."""
        return shipping_of(self.data.fulfillment).unit if self.data.costs.kind == DISTANCE else "money"

    @cached_property
    def fulfillment(self) -> Scenario:
        data, base = self.data, self.data.fulfillment
        source, name, usual = shipping_of(base), base.name, base.horizon
        if self.orders is not None and isinstance(self.orders.source, DistanceSaved):
            name, places = data.tables[ORDERS].name, self.orders.source.places
            source = source.replace(places=places, warehouses=self.orders.stand_ins)
            usual = 0  # the log decides
        is_priced = data.costs.kind != DISTANCE and not source.places.demand().planar
        source = source.replace(
            warehouses=data.warehouses or source.warehouses,
            replay=source.replay if len(source.places.log) > 1 else None,
            costs=data.costs if is_priced else None,
            lost_cost=data.lost_costs.get(self.measure),
        )
        typed, longest = sum(site.units for site in source.warehouses) or None, source.longest_horizon
        usual = min(typed, MOST_USUAL_ORDERS) if typed else usual or min(longest or 1000, MOST_USUAL_ORDERS)
        horizon = min(filter(None, [data.horizon or usual, longest]))
        share = data.total_stock.share_of(horizon, Stock(typed).share_of(horizon, base.share))
        is_reworded = data.story not in (NEUTRAL, YourData().story) and data.values is None
        story = data.story if is_reworded else base.story
        return base.replace(name=name, source=source, horizon=horizon, share=share, story=story)

    @cached_property
    def on_demand_page(self) -> Scenario:
        """The fulfillment scenario as Demand shows it. Its example has two warehouses, and a gap."""
        source, usual = self.shipping, shipping_of(EXAMPLE)
        is_usual = (source.places, source.warehouses) == (usual.places, usual.warehouses)
        if not (source.places.demand().planar or (is_usual and not self.data.warehouses)):
            return self.fulfillment
        costs = None if self.data.costs.kind == DISTANCE else self.data.costs
        metric = source.metric if is_usual else usual.metric
        return SMALL_EXAMPLE.with_source(unit=source.unit, metric=metric, costs=costs)

    @cached_property
    def _values(self) -> Observed | DistanceSaved:
        plain = self.orders or self.data.values
        if plain is not None and isinstance(plain.source, Observed):
            return plain.source.replace(gaps=self.data.gaps)
        source = shipping_of(self.on_demand_page)
        pair = two_of(source.warehouses, self.data.pair, source.places.demand())
        return DistanceSaved(source.places, pair, source.metric, source.unit, self.data.gaps, source.costs)

    @cached_property
    def splits(self) -> dict[str, float]:
        """The shares of stock that Demand offers, by name. The first is used until one is chosen."""
        source = self._values
        splits = stock_splits(source.distribution(), isinstance(source, DistanceSaved))
        if isinstance(source, DistanceSaved) and any(shipping_of(self.on_demand_page).given_stock):
            first, second = (site.units for site in source.warehouses)
            if first + second:
                return {
                    f"{first / (first + second):.1%}, as you stocked it": first / (first + second)
                } | splits
        return splits

    @cached_property
    def demand(self) -> Scenario:
        """What Demand shows: two warehouses, or plain values, as a problem with one resource."""
        design, name = self.record.design, self.own_name or self.on_demand_page.name
        share = self.data.pair_stock.share_of(design.horizon, next(iter(self.splits.values())))
        name = "California and Utah" if name == SMALL_EXAMPLE.name else name
        return design.replace(name=name, source=self._values, share=share, story=self.data.story)

    @cached_property
    def log(self) -> OrderLog:
        """The visitor's orders if they have dates, or else the example. Its title names any stand-ins."""
        if self.orders is None or self.orders.demand.orders is None:
            names = {column: names_in(example_log(), column) for column in ("product", "category")}
            return OrderLog(EXAMPLE_NAME, example_log(), names)
        table = self.data.tables[ORDERS]
        stand_ins = [] if self.data.warehouses else ["made-up warehouses"]
        stand_ins += ["example prices"] if self.data.costs.is_example else []
        title = f"{table.name}, with {listing(stand_ins)}" if stand_ins else table.name
        return OrderLog(title, self.orders.demand, self.orders.names, table, self.orders.identity)

    @property
    def stocks_the_log(self) -> bool:
        """Warehouses that go with undated orders, or with the unit square, would not fit the example."""
        source = self.shipping
        return self.log.table is not None or not (source.uploaded or source.places.demand().planar)

    @cached_property
    def backtest(self) -> Settings:
        """Choices among products that this log lacks are kept, but not used."""
        source, chosen, names = self.shipping, self.data.restocking, self.log.names
        more: dict[str, Any] = {
            column: tuple(name for name in getattr(chosen, column) if name in listed) or None
            for column, listed in names.items()
        }
        if self.stocks_the_log:
            stocked = zip(source.warehouses, source.given_stock, strict=True)
            more["warehouses"] = tuple(replace(site, stock=stock) for site, stock in stocked)
            more["metric"] = source.metric
        stocked_names = set(products_of(more.get("warehouses", ())))
        stocked_by = next((column for column in names if stocked_names.intersection(names[column])), "")
        by: str = chosen.by or stocked_by
        return Settings(
            cycle_days=chosen.cycle_days,
            cover=chosen.cover,
            by=by if len(names.get(by, ())) > 1 else None,
            unit=source.unit,
            rates=self.data.costs.rates(source.unit),
            lost_cost=self.data.lost_costs.get(self.measure),
            **more,
        )
