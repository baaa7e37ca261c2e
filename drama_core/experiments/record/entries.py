"""One record of what a visitor entered, as they entered it.

Nothing here is worked out from anything else. None stands for what was left to the app.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any, Literal

from msgspec import Meta, field

from drama_core._utils.errors import MAX_HORIZON, InputError
from drama_core._utils.story import ORDERS, Story
from drama_core.experiments.backtest.settings import Settings
from drama_core.experiments.record.tables import Kind, Table
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.base import Data
from drama_core.experiments.scenarios.costs import Costs
from drama_core.experiments.scenarios.scenario import MOST_SHARE, Scenario
from drama_core.experiments.scenarios.shipping import Shipping
from drama_core.experiments.scenarios.value_sources import Gaps, Observed
from drama_core.experiments.scenarios.what_if import Kind as WhatIfKind
from drama_core.experiments.scenarios.what_if import WhatIf
from drama_core.io.fulfillment.problem import MOST_LOST_COST
from drama_core.io.fulfillment.warehouse import Warehouse

EXAMPLE = presets.default_for("matching")
MOST_CYCLE_DAYS, LEAST_COVER, MOST_COVER = 3660, 0.05, 100.0
MOST_TYPED_PRODUCTS = 500


def shipping_of(scenario: Scenario) -> Shipping:
    assert isinstance(scenario.source, Shipping)
    return scenario.source


def _is_large(site: Warehouse) -> bool:
    """Whether its stock has so many products that it counts as an upload."""
    return not isinstance(site.stock, int) and len(site.stock) > MOST_TYPED_PRODUCTS


class Stock(Data, frozen=True):
    """Typed `units` stay as they are. A `share` of the requests grows with them."""

    units: Annotated[int, Meta(ge=0, le=MOST_SHARE * MAX_HORIZON)] | None = None
    share: float | None = None

    def share_of(self, horizon: int, otherwise: float) -> float:
        if self.units is not None:
            return min(self.units / horizon, MOST_SHARE)
        return otherwise if self.share is None else self.share


class Supposition(Data, frozen=True):
    """What the page What if lays over the scenario of one resource.

    An uncertain end has its own `end_policies`. `set_aside` is what was entered for the other kinds.
    """

    what_if: WhatIf = WhatIf.usual("error")
    policies: tuple[str, ...] = presets.WHAT_IF_POLICIES
    longest: int | None = None
    seed: int | None = None
    end_policies: tuple[str, ...] = presets.UNCERTAIN_END_POLICIES
    set_aside: tuple[WhatIf, ...] = ()

    def with_fields(self, **fields: Any) -> "Supposition":
        """With these fields of a scenario."""
        now = fields["what_if"] = fields.get("what_if") or self.what_if
        if now.is_about_the_end and "policies" in fields:
            fields["end_policies"] = fields.pop("policies")
        others = tuple(each for each in (*self.set_aside, self.what_if) if each.kind != now.kind)
        return self.replace(**fields, set_aside=others)

    def entered_for(self, kind: WhatIfKind) -> WhatIf:
        entered = (each for each in (self.what_if, *self.set_aside) if each.kind == kind)
        return next(entered, WhatIf.usual(kind))


class Restocking(Data, frozen=True):
    """The settings that only a backtest has."""

    cycle_days: Annotated[int, Meta(ge=1, le=MOST_CYCLE_DAYS)] = Settings.cycle_days
    cover: Annotated[float, Meta(ge=LEAST_COVER, le=MOST_COVER)] = Settings.cover
    by: Literal["pooled", "product", "category"] | None = None
    product: tuple[str, ...] = ()
    category: tuple[str, ...] = ()


class YourData(Data, frozen=True):
    """What the pages under Your data share.

    Attributes
    ----------
    fulfillment
        Its policies, seed and way of measuring. Its places and warehouses serve until the visitor gives some.
    values
        A saved scenario of plain values, which came without its table.
    from_tables
        Whether the warehouses or the rates were uploaded, so that no link may hold them.
    lost_costs
        By "km", "miles" or "money", so that one is never read as another.
    pair
        The names of the two warehouses that Demand compares. `pair_stock` is the first one's.
    is_followed
        Whether the pages for one resource show Demand's values in place of the design.
    days_left
        From the new orders until the warehouses are restocked.
    """

    fulfillment: Scenario = EXAMPLE
    tables: dict[Kind, Table] = {}
    values: Scenario | None = None
    warehouses: tuple[Warehouse, ...] = ()
    from_tables: bool = False
    costs: Costs = Costs()
    lost_costs: dict[str, Annotated[float, Meta(ge=0, le=MOST_LOST_COST)]] = {}
    horizon: Annotated[int, Meta(ge=1)] | None = None
    total_stock: Stock = Stock()
    pair: tuple[str, ...] = ()
    pair_stock: Stock = Stock()
    gaps: Gaps = None
    is_followed: bool = False
    restocking: Restocking = Restocking()
    story: Story = ORDERS
    days_left: Annotated[int, Meta(ge=1, le=MOST_CYCLE_DAYS)] | None = None

    def __post_init__(self) -> None:
        has_values = self.values is None or isinstance(self.values.source, Observed)
        if not (isinstance(self.fulfillment.source, Shipping) and has_values):
            raise InputError("A scenario of your data is of the wrong kind")


class Record(Data, frozen=True):
    """`design` is the scenario of one resource. With `both_cwgs`, Regret adds the published CwG."""

    design: Scenario = presets.DEFAULT
    design_stock: Stock = Stock()
    supposition: Supposition = Supposition()
    both_cwgs: bool = True
    network: Scenario = presets.default_for("network")
    data: YourData = field(default_factory=YourData)

    def __post_init__(self) -> None:
        families = self.design.family, self.network.family
        if families != ("multisecretary", "network") or self.design.what_if is not None:
            raise InputError("The design or the network is a scenario of the wrong kind")

    def uploads(self) -> Iterator[object]:
        """The parts that hold a visitor's files, or what an earlier release made of them."""
        for table in self.data.tables.values():
            yield from (file.packed for file in table.files)
        yield from (site.stock for site in self.data.warehouses if _is_large(site))
        for scenario in filter(None, (self.design, self.network, self.data.fulfillment, self.data.values)):
            if scenario.source.uploaded:
                yield getattr(scenario.source, "places", scenario.source)

    def without_uploads(self) -> "Record":
        """What was typed, which is small enough for the browser to keep."""
        data, usual = self.data, Record()
        source = shipping_of(data.fulfillment)
        if source.uploaded or "orders" in data.tables or data.values:
            places = shipping_of(EXAMPLE).places if source.uploaded else source.places
            fulfillment = data.fulfillment.but(source=source.replace(places=places, replay=None))
            data = data.replace(fulfillment=fulfillment, values=None, gaps=None, is_followed=False)
        if any(map(_is_large, data.warehouses)):
            data = data.replace(warehouses=tuple(replace(site, stock=0) for site in data.warehouses))
        return self.replace(
            design=usual.design if self.design.source.uploaded else self.design,
            network=usual.network if self.network.source.uploaded else self.network,
            data=data.replace(tables={}),
        )
