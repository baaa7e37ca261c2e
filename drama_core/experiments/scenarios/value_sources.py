"""The sources of multisecretary scenarios."""

from typing import ClassVar

import numpy as np

from drama_core._utils.arrays import Floats
from drama_core._utils.cache import cached
from drama_core._utils.errors import InputError
from drama_core._utils.story import Story
from drama_core._utils.text import titled
from drama_core.distributions.clusters import Cluster, clustered, discrete
from drama_core.distributions.distribution import Distribution
from drama_core.distributions.empirical import empirical
from drama_core.experiments.scenarios.base import SourceBase
from drama_core.experiments.scenarios.costs import Costs, shipping_words
from drama_core.experiments.scenarios.places import Metric, Places, Unit
from drama_core.io.fulfillment.problem import Measure
from drama_core.io.fulfillment.warehouse import Warehouse
from drama_core.problems.multisecretary.problem import Multisecretary

Gaps = tuple[tuple[float, float], ...] | None
MAX_VALUES = 50_000
MAX_CLUSTERS = 100
MAX_SMALL_TYPES = 20_000


class ValueSource(SourceBase, frozen=True):
    family: ClassVar[str] = "multisecretary"
    family_title: ClassVar[str] = "One resource"
    floor: ClassVar[tuple[str, ...]] = ("Optimal",)
    must_fill: ClassVar[bool] = False

    def build(self) -> Distribution:
        raise NotImplementedError

    def distribution(self) -> Distribution:
        return _distribution(self)

    def gap_shares(self) -> list[float]:
        return [1 - gap.quantile for gap in self.distribution().widest_gaps()]

    def shares_to_try(self, horizon: int, share: float) -> list[float]:
        """An even grid of B/T, made finer around the widest gaps, where regret peaks."""
        shares = list(np.arange(1, 20) / 20)
        for at_gap in self.gap_shares()[:4]:
            shares += list(at_gap + np.sqrt(at_gap * (1 - at_gap) / horizon) * np.array([-3, -1, 0, 1, 3]))
        budgets = {round(each * horizon) for each in shares if 0 <= each <= 1}
        return [budget / horizon for budget in sorted(budgets)]

    def problem(self, horizon: int, share: float) -> Multisecretary:
        return Multisecretary(self.distribution(), horizon, round(share * horizon), self.must_fill)


@cached(maxsize=8)
def _distribution(source: ValueSource) -> Distribution:
    return source.build()


class Designed(ValueSource, frozen=True, tag="clusters"):
    """`separate_types` makes each of the small types a cluster of its own (Appendix H)."""

    clusters: tuple[Cluster, ...]
    spacing: float | None = None
    separate_types: bool = False

    def __post_init__(self) -> None:
        if not self.clusters:
            raise InputError("There are no clusters. Add at least one.")
        if len(self.clusters) > MAX_CLUSTERS:
            raise InputError(
                f"A design holds up to {MAX_CLUSTERS} clusters. Upload many values as data instead."
            )
        if self.spacing and sum(c.high - c.low for c in self.clusters) > self.spacing * MAX_SMALL_TYPES > 0:
            raise InputError(f"That spacing makes more than {MAX_SMALL_TYPES:,} types. Use a wider one.")

    def build(self) -> Distribution:
        values = clustered(self.clusters, self.spacing)
        return discrete(*values.atoms) if self.separate_types and values.is_discrete else values


class Observed(ValueSource, frozen=True, tag="values"):
    values: tuple[float, ...]
    weights: tuple[float, ...]
    gaps: Gaps = None

    @property
    def uploaded(self) -> bool:
        return True

    def build(self) -> Distribution:
        if len(self.values) > MAX_VALUES:
            raise InputError(
                f"A scenario holds up to {MAX_VALUES:,} values. Upload the data on the Demand page."
            )
        return empirical(self.values, self.weights, self.gaps)


class DistanceSaved(ValueSource, frozen=True, tag="two-warehouses"):
    """Appendix G: the budget is the first warehouse's stock, and the second ships the rest."""

    must_fill: ClassVar[bool] = True

    places: Places
    warehouses: tuple[Warehouse, Warehouse]
    metric: Metric = "great-circle"
    unit: Unit = "km"
    gaps: Gaps = None
    costs: Costs | None = None

    def words(self, story: Story) -> Story:
        return shipping_words(story, self.costs, self.unit)

    @property
    def uploaded(self) -> bool:
        return self.places.sample is None

    @property
    def value_title(self) -> str:
        return titled("Cost saved" if self.costs else "Distance saved", self.regret_unit)

    def savings(self) -> Floats:
        """For each location, how much nearer or cheaper the first warehouse is than the second."""
        measure = Measure(self.metric, self.unit, self.costs.rates(self.unit) if self.costs else None)
        first, second = measure.costs(self.places.demand(), self.warehouses).T
        return second - first

    def build(self) -> Distribution:
        first, second = self.warehouses
        if np.allclose([first.lat, first.lon], [second.lat, second.lon], rtol=0):
            raise InputError("The two warehouses are at the same place. Move one of them.")
        return empirical(self.savings(), self.places.demand().table["weight"], self.gaps)
