"""The source of network scenarios."""

from typing import ClassVar, Literal, Self

import numpy as np

from drama_core._utils.cache import cached
from drama_core._utils.errors import MAX_HORIZON, InputError, finite_array, non_negative_array, whole_number
from drama_core._utils.story import Story
from drama_core.distributions.clusters import Cluster, clustered
from drama_core.distributions.distribution import Distribution
from drama_core.experiments.scenarios.base import SourceBase
from drama_core.problems.network.problem import Network

Spread = Literal["fixed", "uniform", "gapped"]
MAX_PRODUCTS, MAX_RESOURCES, MAX_PROBABILITIES = 300, 30, 200_000
MAX_VARIED_ENTRIES = 400
# Each shape as multiples of the listed reward, which stays the mean.
SHAPES = {"uniform": [(0.5, 1.5)], "gapped": [(0.5, 0.75), (1.25, 1.5)]}


class Products(SourceBase, frozen=True, tag="network"):
    """`capacity` is for `periods` periods, and scales with the horizon and with the scenario's share.

    `probabilities` is one row, or a row a period, stretched to the horizon. With `varied_consumption`
    each amount is uniform between half and one and a half times the listed one.
    """

    family: ClassVar[str] = "network"
    family_title: ClassVar[str] = "Network"

    products: tuple[str, ...]
    resources: tuple[str, ...]
    rewards: tuple[float, ...]
    consumption: tuple[tuple[float, ...], ...]
    probabilities: tuple[tuple[float, ...], ...]
    capacity: tuple[float, ...]
    periods: int
    spread: Spread = "fixed"
    varied_consumption: bool = False
    from_file: bool = False

    def __post_init__(self) -> None:
        whole_number(self.periods, "The number of periods", 1, MAX_HORIZON)
        _check_size(len(self.rewards), len(self.capacity), len(self.rewards) * len(self.probabilities))
        if self.varied_consumption and len(self.rewards) * len(self.capacity) > MAX_VARIED_ENTRIES:
            raise InputError(
                f"Varied consumption needs products times resources to be {MAX_VARIED_ENTRIES} or less. "
                "Use a smaller network."
            )
        if any(not 0 < len(name) <= 120 for name in (*self.products, *self.resources)):
            raise InputError("Each product and resource needs a name of 1 to 120 characters.")

    @classmethod
    def of(cls, network: Network, from_file: bool = False) -> Self:
        _check_size(len(network.rewards), len(network.capacity), network.probabilities.size)
        consumption, chances = (
            tuple(map(tuple, np.atleast_2d(rows).tolist()))
            for rows in (network.consumption, network.probabilities)
        )
        rewards, capacity = tuple(network.rewards.tolist()), tuple(network.capacity.tolist())
        return cls(
            network.products,
            network.resources,
            rewards,
            consumption,
            chances,
            capacity,
            network.horizon,
            from_file=from_file,
        )

    @property
    def uploaded(self) -> bool:
        return self.from_file

    def share_title(self, words: Story) -> str:
        return "Capacity, times the listed"

    def problem(self, horizon: int, share: float) -> Network:
        return _problem(self, horizon, share)


def _check_size(products: int, resources: int, probabilities: int) -> None:
    if products > MAX_PRODUCTS or resources > MAX_RESOURCES or probabilities > MAX_PROBABILITIES:
        raise InputError(
            f"A scenario holds up to {MAX_PRODUCTS} products, {MAX_RESOURCES} resources and "
            f"{MAX_PROBABILITIES:,} probabilities. Use a smaller network, or drama_core from Python."
        )


@cached(maxsize=4)
def _problem(source: Products, horizon: int, share: float) -> Network:
    chances = non_negative_array(source.probabilities, "The probabilities", 2)
    if len(chances) > 1 and horizon * chances.shape[1] > 10 * MAX_PROBABILITIES:
        raise InputError("With probabilities that change by period, these are too many requests. Use fewer.")
    chances = chances[np.arange(horizon) * len(chances) // horizon] if len(chances) > 1 else chances[0]
    listed, usage = (
        non_negative_array(source.capacity, "The capacities"),
        finite_array(source.consumption, "The consumptions", 2),
    )
    capacity = np.round(
        listed * share * horizon / source.periods, 9 if (listed % 1).any() or (usage % 1).any() else 0
    )
    return Network(
        [_reward(reward, source.spread) for reward in source.rewards],
        usage * (0.5 if source.varied_consumption else 1.0),
        chances,
        capacity,
        horizon,
        consumption_high=1.5 * usage if source.varied_consumption else None,
        products=source.products,
        resources=source.resources,
    )


def _reward(mean: float, spread: Spread) -> Distribution | float:
    if spread == "fixed" or mean <= 0:
        return mean
    return clustered([Cluster(low * mean, high * mean) for low, high in SHAPES[spread]])
