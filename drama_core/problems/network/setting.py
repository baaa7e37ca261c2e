"""The data of a network revenue management problem, and drawing its requests."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.compiled import kernel
from drama_core._utils.errors import (
    MAX_HORIZON,
    InputError,
    as_text,
    finite_array,
    non_negative_array,
    type_numbers,
    whole_number,
)
from drama_core._utils.lazy import cached_property
from drama_core._utils.randomness import substream, uniform_rows
from drama_core.distributions.clusters import discrete
from drama_core.distributions.distribution import Distribution
from drama_core.distributions.laws import as_distribution, is_law
from drama_core.problems.network.packing import unit_sizes
from drama_core.problems.network.usable_capacity import fillable
from drama_core.problems.network.vertices import Vertices, dual_vertices
from drama_core.problems.setting import BaseSetting

NO_REQUEST = -1


class Requests(NamedTuple):
    """A row a period. `quantiles` is the reward's rank within its type, or a coin for a fixed reward."""

    types: Ints
    quantiles: Floats
    rewards: Floats
    usage: Floats


class Setting(BaseSetting):
    def __init__(
        self,
        rewards: ArrayLike | Sequence[Distribution | float],
        consumption: ArrayLike,
        probabilities: ArrayLike,
        capacity: ArrayLike,
        horizon: int | None = None,
        *,
        consumption_high: ArrayLike | None = None,
        products: Sequence[str] | None = None,
        resources: Sequence[str] | None = None,
    ) -> None:
        self.distributions: list[Distribution] | None = None
        given: Any = rewards
        if is_law(given):
            raise InputError("The rewards are one distribution. Give a list, with an entry for each type.")
        if isinstance(given, Sequence) and any(map(is_law, given)):
            self.distributions = [
                as_distribution(each) if is_law(each) else discrete([each]) for each in given
            ]
            given = [each.mean for each in self.distributions]
        self.rewards = finite_array(given, "The rewards")
        self.consumption = non_negative_array(consumption, "The consumptions", 2)
        self.capacity = non_negative_array(capacity, "The capacities")
        self.probabilities = non_negative_array(probabilities, "The probabilities", None)
        types = len(self.rewards)
        width = len(self.capacity)
        if (
            self.consumption.shape != (types, width)
            or self.probabilities.shape[-1:] != (types,)
            or self.probabilities.ndim > 2
        ):
            raise InputError(
                f"There are {types} rewards and {width} capacities, so consumption must be {types} by "
                f"{width} and probabilities {types} a period; got {self.consumption.shape} and "
                f"{self.probabilities.shape}."
            )
        self.stationary = self.probabilities.ndim == 1
        periods = horizon if self.stationary else len(self.probabilities)
        self.horizon = whole_number(
            periods if horizon is None else horizon, "The number of requests", 1, MAX_HORIZON
        )
        if self.horizon != periods:
            raise InputError(
                f"The probabilities cover {periods} periods, not {horizon}. Give a row for each period."
            )
        sums = self.probabilities.sum(axis=-1, keepdims=True)
        if sums.max() > 1 + 1e-6:
            raise InputError(f"A period's probabilities sum to {sums.max():g}. Make them sum to 1 or less.")
        self.probabilities /= np.maximum(sums, 1.0)

        self.consumption_high = (
            None if consumption_high is None else non_negative_array(consumption_high, "The consumptions", 2)
        )
        if self.consumption_high is not None and (
            self.consumption_high.shape != (types, width) or (self.consumption_high < self.consumption).any()
        ):
            raise InputError("consumption_high must have the shape of consumption, and be no lower anywhere.")
        if self.consumption_high is not None and np.array_equal(self.consumption_high, self.consumption):
            self.consumption_high = None
        self.products = _names(products, "Product", types)
        self.resources = _names(resources, "Resource", width)

    @property
    def few_types(self) -> bool:
        """Whether a request's type settles its reward and consumption."""
        return self.distributions is None and self.consumption_high is None

    @cached_property
    def laws(self) -> list[Distribution]:
        """Each type's rewards as a distribution, even if they are fixed."""
        return self.distributions or [discrete([each]) for each in self.rewards]

    @cached_property
    def tolerance(self) -> float:
        highs = [each.usual_range[1] for each in self.distributions or []]
        return 1e-9 * float(np.abs([*self.rewards, *highs]).max())

    @cached_property
    def usable_capacity(self) -> Floats:
        """What policies plan with: the capacity, less a remainder that no requests can fill."""
        usable = fillable(self.capacity, self.consumption)
        if self.consumption_high is None:
            return usable
        return np.where((self.consumption_high > self.consumption).any(axis=0), self.capacity, usable)

    @cached_property
    def rounding(self) -> Floats:
        """The overdraft of each resource that is put down to rounding."""
        return 1e-9 * unit_sizes(self.consumption if self.consumption_high is None else self.consumption_high)

    def capacity_before(self, requests: Requests, actions: Ints) -> Floats:
        """What is left of each resource as each period begins."""
        used = requests.usage * actions[:, None]
        return self.capacity - np.cumsum(used, axis=0) + used

    @cached_property
    def vertices(self) -> Vertices | None:
        return dual_vertices(self.rewards, self.consumption) if self.few_types else None

    def chances(self, t: int) -> Floats:
        return self.probabilities if self.stationary else self.probabilities[t]

    def expected_demand(self, t: int) -> Floats:
        """From period t on, counted from 0."""
        return self.probabilities * (self.horizon - t) if self.stationary else self._demand_to_come[t]

    @cached_property
    def _demand_to_come(self) -> Floats:
        return np.cumsum(self.probabilities[::-1], axis=0)[::-1]

    @cached_property
    def _cumulative(self) -> Floats:
        return np.atleast_2d(np.cumsum(self.probabilities, axis=-1))

    def draw_types(self, keys: Ints, start: int) -> Ints:
        """The types from period `start` on, a row a key."""
        draws = uniform_rows(keys, start, self.horizon - start)
        types = np.empty(draws.shape, dtype=np.int64)
        _invert(self._cumulative, start, draws, types)
        return types

    def checked(self, types: Any, name: str, length: int) -> Ints:
        return type_numbers(types, name, length, len(self.rewards), NO_REQUEST)

    def counts(self, types: Ints) -> Ints:
        """How often each type occurs in each row."""
        width = len(self.rewards) + 1
        cells = types + 1 + width * np.arange(len(types))[:, None]
        return np.bincount(cells.ravel(), minlength=width * len(types)).reshape(-1, width)[:, 1:]

    def requests(self, types: Ints, key: int) -> Requests:
        """Give a sequence of types their rewards and consumption."""
        keys = np.array([substream(key, index) for index in self._streams.tolist()])
        return self.realise(types, uniform_rows(keys, 0, len(types)))

    @cached_property
    def _streams(self) -> Ints:
        """The substreams that give the rows of `realise`'s draws."""
        return -2 - np.arange(1 if self.consumption_high is None else 1 + len(self.capacity))

    def many_requests(self, types: Ints, keys: Ints) -> Requests:
        """`requests` for each row of `types` and its key, in arrays with a leading axis for the rows."""
        draws = uniform_rows(substreams(keys, self._streams).ravel(), 0, types.shape[1])
        flat = self.realise(types.ravel(), draws.reshape(len(self._streams), -1))
        return Requests._make(array.reshape(*types.shape, *array.shape[1:]) for array in flat)

    def realise(self, types: Ints, draws: Floats) -> Requests:
        """`draws` has a row for the reward and, if consumption varies, one for each resource."""
        rewards = self.rewards[types]
        usage = self.consumption.take(types, axis=0)
        for index, distribution in enumerate(self.distributions or []):
            places = np.flatnonzero(types == index)
            rewards[places] = distribution.quantile(draws[0, places])
        if self.consumption_high is not None:
            usage += draws[1:].T * (self.consumption_high.take(types, axis=0) - usage)
        present = types != NO_REQUEST
        return Requests(types, draws[0], rewards * present, usage * present[:, None])


def default_names(noun: str, count: int) -> tuple[str, ...]:
    return tuple(f"{noun} {index + 1}" for index in range(count))


def _names(given: Sequence[str] | None, noun: str, count: int) -> tuple[str, ...]:
    names = default_names(noun, count) if given is None else tuple(map(as_text, given))
    if len(set(names)) != count or len(names) != count:
        raise InputError(f"Give each of the {count} {noun.lower()}s a name of its own.")
    return names


def substreams(keys: Ints, indices: Ints) -> Ints:
    """A row an index and a column a key."""
    found = np.empty((len(indices), len(keys)), dtype=np.int64)
    _fill_substreams(keys, indices, found)
    return found


@kernel
def _fill_substreams(keys: Ints, indices: Ints, found: Ints) -> None:
    for row in range(len(indices)):
        for column in range(len(keys)):
            found[row, column] = substream(keys[column], indices[row])


@kernel
def _invert(cumulative: Floats, start: int, draws: Floats, types: Ints) -> None:
    count = cumulative.shape[1]
    for column in range(draws.shape[1]):
        period = min(start + column, cumulative.shape[0] - 1)
        for row in range(draws.shape[0]):
            below = 0
            for index in range(count):
                below += cumulative[period, index] < draws[row, column]
            types[row, column] = below if below < count else NO_REQUEST
