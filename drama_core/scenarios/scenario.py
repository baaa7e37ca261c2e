"""A scenario: a source of requests, sizes, policies and a seed."""

import math
from collections.abc import Callable
from typing import Any, Self

from drama_core.errors import MAX_HORIZON, InputError, as_text, number, whole_number
from drama_core.experiments.estimate import MAX_SEED
from drama_core.policies import (
    CE,
    IRT,
    RAMS,
    BayesSelector,
    BidPrice,
    BoundaryAttracted,
    CwG,
    DualAveraging,
    Nearest,
    Optimal,
    Policy,
    Static,
)
from drama_core.scenarios.base import Data
from drama_core.scenarios.products import Products
from drama_core.scenarios.shipping import Shipping
from drama_core.scenarios.value_sources import Designed, DistanceSaved, Observed

Source = Designed | Observed | DistanceSaved | Shipping | Products

POLICIES: dict[str, Callable[["Scenario"], Policy]] = {
    "Static": lambda s: Static(),
    "CE": lambda s: CE(),
    "CwG": lambda s: CwG(s.radius, s.static_tail),
    "RAMS": lambda s: RAMS(s.futures, kept=s.kept_futures and s.family != "multisecretary"),
    "RAMS ∞": lambda s: RAMS(math.inf),
    "Optimal": lambda s: Optimal(),
    "Nearest": lambda s: Nearest(),
    "Bayes Selector": lambda s: BayesSelector(),
    "IRT": lambda s: IRT(),
    "Boundary Attracted": lambda s: BoundaryAttracted(s.kappa),
    "Bid price": lambda s: BidPrice(),
    "Dual averaging": lambda s: DualAveraging(s.futures, kept=s.kept_futures),
}
FAMILY_POLICIES = {
    "multisecretary": ("Static", "CE", "CwG", "RAMS", "RAMS ∞", "Optimal"),
    "matching": ("Nearest", "Static", "CE", "Bayes Selector", "Dual averaging", "RAMS"),
    "network": (
        "Static",
        "CE",
        "Bayes Selector",
        "IRT",
        "Boundary Attracted",
        "Bid price",
        "Dual averaging",
        "RAMS",
        "Optimal",
    ),
}


class Scenario(Data, frozen=True):
    """`share` is stock over requests, B/T; for a network it multiplies the capacities.

    `longest` and `paths` size the regret curves.
    """

    name: str
    source: Source
    horizon: int = 2000
    share: float = 0.5
    seed: int = 1
    policies: tuple[str, ...] = ("CE", "CwG", "RAMS")
    radius: float = 2.0
    static_tail: bool = True
    futures: int = 50
    kept_futures: bool = False
    kappa: float = 0.1
    longest: int = 5000
    paths: int = 100

    def __post_init__(self) -> None:
        whole_number(self.horizon, "The horizon T", 1, MAX_HORIZON)
        whole_number(self.longest, "The longest horizon", 2, MAX_HORIZON)
        whole_number(self.paths, "The number of paths", 2, 1e7)
        whole_number(self.seed, "The seed", 0, MAX_SEED)
        number(self.share, "Stock as a share of requests", 0, 1000)
        if len(self.name) > 200:
            raise InputError("The scenario's name is longer than 200 characters. Shorten it.")
        if not self.policies or len(set(self.policies)) < len(self.policies):
            raise InputError("Choose at least one policy, and each only once.")
        for name in self.policies:
            if name not in self.offered:
                raise InputError(f"“{name[:40]}” does not apply here. Choose from {', '.join(self.offered)}.")
        for build in POLICIES.values():
            build(self)

    @property
    def family(self) -> str:
        return self.source.family

    @property
    def offered(self) -> tuple[str, ...]:
        return FAMILY_POLICIES[self.family]

    @property
    def unit(self) -> str:
        return self.source.regret_unit

    @property
    def share_title(self) -> str:
        return "Capacity, times the listed" if self.family == "network" else "Stock per request, B/T"

    @property
    def budget(self) -> int:
        return round(self.share * self.horizon)

    def with_budget(self, budget: int) -> Self:
        return self.but(share=whole_number(budget, "The budget B", 0, 1000 * self.horizon) / self.horizon)

    def with_source(self, **changes: object) -> Self:
        """Changes to the source. The horizon shrinks if the new source cannot fill it."""
        source = self.source.but(**changes)
        return self.but(source=source, horizon=min(self.horizon, source.longest_horizon or self.horizon))

    def with_policies(self, names: list[str]) -> Self:
        return self.but(policies=tuple(name for name in self.offered if name in names))

    def problem(self) -> Any:
        return self.source.problem(self.horizon, self.share)

    def policy(self, name: str) -> Policy:
        if as_text(name) not in POLICIES:
            raise InputError(
                f"There is no policy “{as_text(name)[:40]}”. Choose from {', '.join(self.offered)}."
            )
        return POLICIES[name](self)
