"""Each thing that a visitor can enter, as a function from their workspace to the next."""

from dataclasses import replace
from typing import Any

from drama_core._utils.errors import number, whole_number
from drama_core.experiments.record.entries import (
    EXAMPLE,
    Stock,
    YourData,
    shipping_of,
)
from drama_core.experiments.record.tables import NEW_ORDERS, ORDERS, RATES, WAREHOUSES, Kind, Reading
from drama_core.experiments.record.workspace import Workspace
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.costs import BANDS, DISTANCE
from drama_core.experiments.scenarios.scenario import MOST_SHARE, Scenario
from drama_core.experiments.scenarios.shipping import Shipping
from drama_core.experiments.scenarios.value_sources import DistanceSaved, Observed
from drama_core.io.fulfillment.problem import MOST_LOST_COST
from drama_core.io.fulfillment.warehouse import Warehouse

SUPPOSED = ("what_if", "policies", "longest", "seed")  # the fields that What if has of its own
EXAMPLE_SITES = [source.warehouses for source in presets.SHIPPING.values()]


def with_record(space: Workspace, **changes: Any) -> Workspace:
    record = space.record.replace(**changes)
    return Workspace(record, {kind: space.readings[kind] for kind in record.data.tables})


def with_data(space: Workspace, **changes: Any) -> Workspace:
    """Typed gaps end when the values that they lie between become other values."""
    if all(getattr(space.data, name) == value for name, value in changes.items()):
        return space
    changed = with_record(space, data=space.data.replace(**changes))
    if "gaps" in changes or space.data.gaps is None:
        return changed
    without = with_data(changed, gaps=None)
    return changed if _values(without) == _values(with_data(space, gaps=None)) else without


def _values(space: Workspace) -> Any:
    source = space.demand.source
    return source.savings().tolist() if isinstance(source, DistanceSaved) else source


def edited(space: Workspace, scenario: Scenario, supposing: bool = False) -> Workspace:
    """Enter each field in which `scenario` differs from the one on show. The rest stay as they were."""
    shown = space.scenario(scenario.family, supposing)
    fields = (name for name in Scenario.__struct_fields__ if getattr(scenario, name) != getattr(shown, name))
    changes = {name: getattr(scenario, name) for name in fields}
    if scenario.family == "network":
        return with_record(space, network=scenario)
    if scenario.family == "matching":
        horizon = changes.pop("horizon", space.data.horizon)
        stock = Stock(share=changes.pop("share")) if "share" in changes else space.data.total_stock
        base = space.data.fulfillment.replace(**changes)
        return with_data(space, fulfillment=base, horizon=horizon, total_stock=stock)
    if supposing:
        overlay = {name: changes.pop(name) for name in SUPPOSED if name in changes}
        space = with_record(space, supposition=space.record.supposition.with_fields(**overlay))
    if "source" in changes and space.data.is_followed:
        space = with_data(space, is_followed=False)
        changes |= {"name": scenario.name, "share": scenario.share, "story": scenario.story}
    if "story" in changes and space.data.is_followed:
        space = with_data(space, story=changes.pop("story"))
    if "share" in changes:
        space = _with_stock(space, "multisecretary", Stock(share=changes.pop("share")))
    return with_record(space, design=space.record.design.replace(**changes))


def with_stock(space: Workspace, family: str, units: int) -> Workspace:
    most = MOST_SHARE * space.scenario(family).horizon
    return _with_stock(space, family, Stock(units=whole_number(units, "The stock", 0, most)))


def _with_stock(space: Workspace, family: str, stock: Stock) -> Workspace:
    if family == "matching":
        return with_data(space, total_stock=stock)
    return (
        with_data(space, pair_stock=stock)
        if space.data.is_followed
        else with_record(space, design_stock=stock)
    )


def opened(space: Workspace, scenario: Scenario) -> Workspace:
    """With a whole scenario, from a link, a file or an example, in place of its family's."""
    source = scenario.source
    if scenario.family == "network":
        return with_record(space, network=scenario)
    if isinstance(source, Shipping):
        return _shipped(space, scenario)
    if scenario.what_if is not None:
        overlay = space.record.supposition.with_fields(**{name: getattr(scenario, name) for name in SUPPOSED})
        space = with_record(space, supposition=overlay)
    design = scenario.replace(what_if=None)
    if isinstance(source, Observed):
        space = with_data(_without_orders(space), values=design.with_source(gaps=None))
    elif isinstance(source, DistanceSaved) and not source.places.demand().planar:
        first, second = source.warehouses
        if first.name == second.name:  # which a fulfillment scenario does not allow
            source = source.but(warehouses=(first, replace(second, name=f"{second.name[:70]} (2)")))
        space = _shipped(space, presets.shipping_from(scenario.name, source))
    else:
        return with_design(space, design)
    kept = space.record.design
    design = design.replace(name=kept.name, source=kept.source, share=kept.share, story=kept.story)
    space, stock = with_record(space, design=design), Stock(share=scenario.share)
    return with_data(space, is_followed=True, gaps=source.gaps, pair_stock=stock, story=scenario.story)


def with_design(space: Workspace, design: Scenario) -> Workspace:
    """The pages for one resource show it, and the visitor's orders stay on their own pages."""
    return with_record(with_data(space, is_followed=False), design=design, design_stock=Stock())


def _shipped(space: Workspace, scenario: Scenario) -> Workspace:
    """Prices that the scenario does not use are kept, for when they are chosen again."""
    source, data = shipping_of(scenario), space.data
    lost_costs = {"money" if source.costs else source.unit: source.lost_cost}
    data = YourData(
        scenario.with_source(costs=None, lost_cost=None),
        warehouses=() if source.warehouses in EXAMPLE_SITES else source.warehouses,
        costs=source.costs or data.costs.replace(kind=DISTANCE),
        from_tables=RATES in data.tables,
        tables={kind: table for kind, table in data.tables.items() if kind in (RATES, NEW_ORDERS)},
        lost_costs={name: cost for name, cost in (data.lost_costs | lost_costs).items() if cost is not None},
        is_followed=data.is_followed,
        restocking=data.restocking,
        days_left=data.days_left,
    )
    space = with_record(space, data=data)
    return edited(space, space.fulfillment.replace(horizon=scenario.horizon, share=scenario.share))


def _without_orders(space: Workspace) -> Workspace:
    """Ready for other orders. The places of earlier ones must not stay on show under the new name."""
    data, source = space.data, shipping_of(space.data.fulfillment)
    sites = data.warehouses
    if space.own_name is None and not any(site.units for site in sites):
        sites = tuple(site for site in sites if not any(site in each for each in EXAMPLE_SITES))
    if source.places.demand().planar:
        sites, source = (), source.replace(metric="great-circle")
    kept = {name: getattr(source, name) for name in ("by_nearest_demand", "metric", "unit")}
    replay = source.replay if space.own_name else 0.5
    base = data.fulfillment.replace(name=EXAMPLE.name, source=EXAMPLE.source.replace(replay=replay, **kept))
    tables = {kind: table for kind, table in data.tables.items() if kind != ORDERS}
    return with_data(
        space, fulfillment=base, tables=tables, values=None, warehouses=sites, gaps=None, pair_stock=Stock()
    )


def with_table(space: Workspace, kind: Kind, reading: Reading) -> Workspace:
    """A table of warehouses or rates fills in what could also be typed, and can then be edited."""
    earlier = space.data.tables.get(kind)
    if kind == ORDERS and (earlier is None or earlier.files != reading.table.files):
        space = with_data(_without_orders(space), is_followed=True)
    data = space.data.replace(
        tables=space.data.tables | {kind: reading.table}, gaps=None if kind == ORDERS else space.data.gaps
    )
    space = Workspace(space.record.replace(data=data), space.readings | {kind: reading})
    if kind in (ORDERS, NEW_ORDERS):
        return space
    if kind == WAREHOUSES:
        return with_data(with_warehouses(space, reading.content), from_tables=True)
    bands, unit = reading.content
    space = with_data(with_costs(space, kind=BANDS, bands=bands, bands_unit=unit), from_tables=True)
    return with_shipping(space, unit=unit) if unit in ("km", "miles") else space


def with_warehouses(
    space: Workspace, sites: tuple[Warehouse, ...], shown: Scenario | None = None
) -> Workspace:
    """Warehouses that are placed on the example `shown` stay with it. With none, the example's return.

    A new stock is the visitor's latest word on stock, so it replaces the division and the totals.
    """
    source, was = shipping_of(space.fulfillment), shipping_of(shown or space.on_demand_page)
    if was.places != source.places and (shown is not None or source.places.demand().planar):
        base = space.data.fulfillment.replace(name=(shown or EXAMPLE).name)
        usual = shipping_of(shown or EXAMPLE).replace(unit=source.unit, costs=None)
        space = with_data(space, fulfillment=base.replace(source=usual))
    stocks = {site.name: site.units for site in source.warehouses}
    if any(site.units != stocks.get(site.name, 0) for site in sites):
        space = with_shipping(space, by_nearest_demand=False)
        space = with_data(space, total_stock=Stock(), pair_stock=Stock())
    return with_data(space, warehouses=sites)


def with_shipping(space: Workspace, **changes: Any) -> Workspace:
    """The unit, the metric, the replay or the division of stock."""
    base = space.data.fulfillment
    return with_data(space, fulfillment=base.replace(source=base.source.but(**changes)))


def with_costs(space: Workspace, **changes: Any) -> Workspace:
    return with_data(space, costs=space.data.costs.but(**changes))


def with_lost_cost(space: Workspace, cost: float | None) -> Workspace:
    costs = {measure: each for measure, each in space.data.lost_costs.items() if measure != space.measure}
    if cost is not None:
        costs[space.measure] = number(cost, "The cost of an unshipped unit", 0, MOST_LOST_COST)
    return with_data(space, lost_costs=costs)


def with_restocking(space: Workspace, **changes: Any) -> Workspace:
    return with_data(space, restocking=space.data.restocking.replace(**changes))


def confirmed(space: Workspace, kind: Kind) -> Workspace:
    return with_data(
        space, tables=space.data.tables | {kind: space.data.tables[kind].replace(confirmed=True)}
    )


def without_data(space: Workspace) -> Workspace:
    return with_record(space, data=YourData())
