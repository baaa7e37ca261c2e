"""The visitor's own data, which Demand, Fulfillment and Backtest all use.

Places, warehouses and the unit have one home: the visitor's fulfillment scenario, so that its links and files
hold them. The workspace keeps what a scenario cannot: the dated log, the costs and the uploaded tables.
Demand's one-resource scenario is derived from both.
"""

import hashlib
import pickle
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from drama_core._utils.errors import InputError
from drama_core.experiments.backtest.settings import stand_ins, suits
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.costs import Costs
from drama_core.experiments.scenarios.from_demand import suggest_warehouses, two_of, value_source
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.shipping import Shipping
from drama_core.experiments.scenarios.value_sources import DistanceSaved, Observed
from drama_core.explain.sentences.values import stock_splits
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.warehouse import Warehouse
from pages.ui.server import uploads
from pages.ui.session import state
from pages.ui.session.uploaded_table import UploadedTable

ORDERS, WAREHOUSES, RATES = "orders", "warehouses", "rates"
MAX_LEFT_OUT_ROWS = 50_000
EXAMPLE = presets.default_for("matching")
SMALL_EXAMPLE = presets.shipping_scenario("California and Utah, two warehouses")

Sites = tuple[Warehouse, ...]


@dataclass(frozen=True)
class Orders:
    """`demand` has its rows only if they are dated. `identity` is a digest of it."""

    name: str
    source: Observed | DistanceSaved
    demand: Demand | None = None
    identity: str = ""


@dataclass
class Workspace:
    """`tables` and `refused` are by kind. `pair` names the two warehouses that Demand compares.

    `made_up` are the warehouses that the app chose for the orders. `shared` is the source that Demand last
    gave to the one-resource pages, which follow the workspace for as long as they keep it.
    """

    orders: Orders | None = None
    costs: Costs = field(default_factory=Costs)
    tables: dict[str, UploadedTable] = field(default_factory=dict)
    refused: dict[str, UploadedTable] = field(default_factory=dict)
    pair: tuple[str, ...] = ()
    made_up: Sites = ()
    shared: Observed | DistanceSaved | None = None


def current() -> Workspace:
    return st.session_state.setdefault("workspace", Workspace())


def shipping() -> Shipping:
    source = state.latest("matching").source
    assert isinstance(source, Shipping)
    return source


def orders() -> Orders | None:
    """The uploaded orders, unless an example or a saved scenario has taken their place."""
    found = current().orders
    if found is None or isinstance(found.source, Observed):
        return found
    return found if found.source.places == shipping().places else None


def own_name() -> str | None:
    """The name of the visitor's own orders; None while they look at an example."""
    if (found := orders()) is not None:
        return found.name
    return state.latest("matching").name if shipping().uploaded else None


def has_made_up_warehouses() -> bool:
    return shipping().uploaded and shipping().warehouses == current().made_up


def has_own_warehouses() -> bool:
    examples = [each.warehouses for each in presets.SHIPPING.values()]
    return shipping().warehouses not in (current().made_up, *examples) and not _is_planar()


def is_untouched() -> bool:
    return own_name() is None and not has_own_warehouses() and current().costs == Costs()


def _is_planar() -> bool:
    return shipping().places.demand().planar


def on_demand_page() -> Scenario:
    """The fulfillment scenario as Demand shows it. Its example has two warehouses, and a gap."""
    source = shipping()
    if _is_planar():
        return SMALL_EXAMPLE.with_source(unit=source.unit)
    if source.but(unit="km", metric="great-circle") == EXAMPLE.source:
        return SMALL_EXAMPLE.with_source(unit=source.unit, metric=source.metric)
    return state.latest("matching")


def change_shipping(**changes: Any) -> None:
    state.keep(state.latest("matching").with_source(**changes))


def change_costs(**changes: Any) -> None:
    changed = replace(current().costs, **changes)
    changed.rates(shipping().unit)  # refuses what cannot be used
    current().costs = changed


def use_warehouses(sites: Sites) -> None:
    """Their stock, if they have any, sets the proportions."""
    scenario = state.latest("matching")
    if _is_planar():
        scenario = EXAMPLE
    stock = sum(site.stock for site in sites)
    scenario = scenario.with_source(warehouses=sites, by_nearest_demand=not stock)
    if 0 < stock <= scenario.horizon:
        scenario = scenario.but(horizon=stock, share=1.0)
    state.keep(scenario)


def use_orders(name: str, demand: Demand) -> list[str]:
    """Returns a note for anything that the app coarsened. A refusal changes nothing."""
    source, notes = value_source(demand)
    source.distribution()
    if len(demand.left_out) > MAX_LEFT_OUT_ROWS:
        notes.append(f"The download has the first {MAX_LEFT_OUT_ROWS:,} rows that were left out.")
    demand = replace(demand, left_out=demand.left_out.head(MAX_LEFT_OUT_ROWS).copy())
    if demand.orders is None:
        demand = replace(demand, table=demand.table.head(0).copy())
    pickled = pickle.dumps(demand)
    uploads.hold(ORDERS, source, pickled)

    space = current()
    if isinstance(source, DistanceSaved):
        _ship_to(name, source, demand)
    else:
        _leave_places()
    space.orders = Orders(name, source, demand, hashlib.sha256(pickled).hexdigest())
    share(_derived())
    return notes


def _ship_to(name: str, source: DistanceSaved, demand: Demand) -> None:
    before, sites = shipping(), shipping().warehouses
    is_own = has_own_warehouses()
    if not is_own:
        sites = current().made_up = _warehouses_for(source, demand)
    scenario = presets.shipping_from(name, source).with_source(
        warehouses=sites,
        by_nearest_demand=before.by_nearest_demand or not is_own,
        unit=before.unit,
        metric="great-circle" if _is_planar() else before.metric,
    )
    state.keep(scenario)


def _warehouses_for(source: DistanceSaved, demand: Demand) -> Sites:
    if demand.orders is None:
        return suggest_warehouses(source.places.demand(), 2)
    assert isinstance(EXAMPLE.source, Shipping)
    usual = EXAMPLE.source.warehouses
    return usual if suits(demand, usual) else stand_ins(demand)


def _leave_places() -> None:
    """Plain values have no places, and the earlier upload's must not stay on show under their name."""
    before = shipping()
    if before.uploaded:
        kept = {"warehouses": before.warehouses, "by_nearest_demand": before.by_nearest_demand}
        state.keep(EXAMPLE.with_source(unit=before.unit, **(kept if has_own_warehouses() else {})))


def use_example() -> None:
    if isinstance(state.latest("multisecretary").source, Observed | DistanceSaved):
        state.keep(presets.DEFAULT)
    state.keep(EXAMPLE)
    _empty()


def _empty() -> None:
    st.session_state["workspace"] = Workspace()
    for kind in (ORDERS, WAREHOUSES, RATES):
        uploads.release(kind, f"file:{kind}", f"refused:{kind}")
    uploads.release("backtest:results")
    st.session_state.pop("backtest:results", None)


def take_up(scenario: Scenario) -> None:
    """Make the data of an opened file or link the workspace's. The costs stay, since it has none."""
    source = scenario.source
    if not isinstance(source, Shipping | DistanceSaved | Observed):
        return
    costs, shared = current().costs, current().shared
    _empty()
    space = current()
    space.costs = costs
    space.shared = shared if isinstance(source, Shipping) else source
    if isinstance(source, DistanceSaved):
        first, second = source.warehouses
        if first.name == second.name:  # which a fulfillment scenario does not allow
            source = source.but(warehouses=(first, replace(second, name=f"{second.name[:70]} (2)")))
        state.keep(presets.shipping_from(scenario.name, source))
    elif isinstance(source, Observed):
        _leave_places()
        space.orders = Orders(scenario.name, source)


def refresh() -> None:
    """Call it before a page reads the workspace, and after any change that a callback did not make."""
    space, latest = current(), state.latest("multisecretary")
    if space.shared is None and is_untouched() and isinstance(latest.source, Observed | DistanceSaved):
        take_up(latest)  # it came by a link
    elif _is_followed() and latest.source.but(gaps=None) != _source():
        with suppress(InputError):
            share(_derived())


def _is_followed() -> bool:
    return state.latest("multisecretary").source == current().shared


def _source() -> Observed | DistanceSaved:
    found = orders()
    if found is not None and isinstance(found.source, Observed):
        return found.source.but(gaps=None)
    source = on_demand_page().source
    assert isinstance(source, Shipping)
    pair = two_of(source.warehouses, current().pair, source.places.demand())
    return DistanceSaved(source.places, pair, source.metric, source.unit)


def _derived() -> Scenario:
    source = _source()
    is_small_example = isinstance(source, DistanceSaved) and source.places == presets.CALIFORNIA_UTAH.places
    name = own_name() or ("California and Utah" if is_small_example else on_demand_page().name)
    first_split = next(iter(stock_splits(source.distribution(), isinstance(source, DistanceSaved)).values()))
    return state.latest("multisecretary").but(name=name, source=source, share=first_split)


def one_resource() -> Scenario:
    """What Demand shows: two warehouses, or plain values, as a problem with one resource."""
    refresh()
    return state.latest("multisecretary") if _is_followed() else _derived()


def share(scenario: Scenario) -> None:
    """Give Demand's scenario to Sample path, Regret and the other one-resource pages."""
    assert isinstance(scenario.source, Observed | DistanceSaved)
    if _is_followed():
        state.keep(scenario)
    else:
        state.replace(scenario)
    current().shared = scenario.source
