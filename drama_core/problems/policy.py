"""The one interface of a policy, ours or a user's, and what it is shown."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from drama_core._utils.arrays import Bools, Floats
from drama_core._utils.errors import InputError
from drama_core._utils.lazy import cached_property
from drama_core._utils.randomness import Purpose, stream


class Keys(NamedTuple):
    """A policy's random streams on one path. Neither tells anything about the arrivals."""

    futures: int
    coins: int

    @classmethod
    def of(cls, seed: int, path: int) -> "Keys":
        return cls(stream(seed, path, Purpose.FUTURES), stream(seed, path, Purpose.COINS))


@dataclass(frozen=True, eq=False, slots=True)
class State:
    """One period, as a policy sees it.

    `rewards`, `consumption` and `allowed` have a row an action, and action 0 rejects. A request is a
    value for one resource, a type for matching and networks, and a `Request` in an `Allocation`.
    """

    period: int  # counted from 1
    periods_left: int  # this one included; as forecast, or expected if that is uncertain
    stock: NDArray[Any]  # an entry a resource
    rewards: Floats
    consumption: NDArray[Any]
    allowed: Bools
    request: Any
    quantile: float = field(repr=False)  # the value's rank in its distribution, with ties broken at random
    history: Any = field(repr=False)  # the requests before this one
    problem: Any = field(repr=False)  # as forecast
    rng: np.random.Generator = field(repr=False)
    spell: int = field(repr=False)  # which of `dc.spells` holds, or 0
    _keys: Keys = field(repr=False)
    _players: list[Any] = field(repr=False)  # of the built-in policies that have been asked on this path


class Policy:
    """Subclass this and define `act`. Each path gets a fresh copy, so a policy may learn as it goes."""

    @cached_property
    def name(self) -> str:
        return type(self).__name__

    def act(self, state: State) -> int:
        """The number of an allowed action."""
        raise InputError(f"{self.name} does not define `act(self, state)`. Define it, and return an action.")

    def __repr__(self) -> str:
        simple = int | float | str
        shown = {key: each for key, each in vars(self).items() if isinstance(each, simple) and key[0] != "_"}
        shown.pop("name", None)
        return f"{type(self).__name__}({', '.join(f'{key}={each!r}' for key, each in shown.items())})"
