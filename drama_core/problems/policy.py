"""The one interface of a policy, ours or a user's, and what it is shown."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from drama_core._utils.arrays import Bools, Floats
from drama_core._utils.errors import InputError
from drama_core._utils.lazy import cached_property
from drama_core._utils.randomness import Purpose, stream
from drama_core.problems.setting import BaseSetting


class Keys(NamedTuple):
    """A policy's random streams on one path. Neither tells anything about the arrivals."""

    futures: int
    coins: int

    @classmethod
    def of(cls, seed: int, path: int) -> "Keys":
        return cls(stream(seed, path, Purpose.FUTURES), stream(seed, path, Purpose.COINS))


@dataclass(frozen=True, eq=False, slots=True)
class State:
    """One period, as `Policy.act` sees it. Nothing in it tells of the requests to come.

    Attributes
    ----------
    period : int
        Counted from 1.
    periods_left : int
        This one included. It is the number forecast, or the number expected if the horizon is uncertain.
    stock : ndarray
        What is left, with an entry for each resource.
    rewards, consumption, allowed : ndarray
        What each action earns, what it uses of each resource, and whether it may be taken. Each has a row
        for each action. Action 0 rejects.
    request : float, int or Request
        A value for `Multisecretary`, a type for `Matching` and `Network`, and a `Request` for `Allocation`.
    quantile : float
        The value's rank in its distribution, with ties broken at random. NaN if there is no such thing.
    history : sequence
        The requests before this one. ``history.rewards`` has a row for each, with what each action would
        have earned. A shorter menu is padded with zeros.
    problem : Multisecretary, Matching, Network or Allocation
        The problem as forecast.
    rng : numpy.random.Generator
        This path's own generator, so that a seed repeats the policy's draws.
    spell : int
        Which distribution of `spells` holds now, or 0.
    """

    period: int
    periods_left: int
    stock: NDArray[Any]
    rewards: Floats
    consumption: NDArray[Any]
    allowed: Bools
    request: Any
    quantile: float = field(repr=False)
    history: Any = field(repr=False)
    problem: BaseSetting = field(repr=False)
    rng: np.random.Generator = field(repr=False)
    spell: int = field(repr=False)
    _keys: Keys = field(repr=False)
    _players: list[Any] = field(repr=False)  # of the built-in policies that have been asked on this path


class Policy:
    """A rule for deciding requests. Subclass it and define `act` to make your own.

    It then runs on every kind of problem. Each path gets a fresh copy, so a policy may learn as it goes.
    For an exact regret on one resource, subclass `ThresholdRule` instead.

    Attributes
    ----------
    name : str
        Its label in tables and figures. The default is the name of the class.

    Examples
    --------
    >>> import drama_core as dc
    >>> class AboveHalf(dc.Policy):
    ...     def act(self, state):
    ...         return int(state.allowed[1] and state.request > 0.5)
    >>> problem = dc.Multisecretary(dc.uniform(), horizon=4, budget=1)
    >>> dc.simulate(problem, AboveHalf(), arrivals=[0.25, 0.75, 1.0, 0.5]).regret
    0.25
    """

    @cached_property
    def name(self) -> str:
        """Its label in tables and figures."""
        return type(self).__name__

    def act(self, state: State) -> int:
        """Decide one request.

        Parameters
        ----------
        state : State
            The request, the stock and the past.

        Returns
        -------
        int
            An action for which ``state.allowed`` is true. 0 rejects.
        """
        raise InputError(f"{self.name} does not define `act(self, state)`. Define it, and return an action.")

    def __repr__(self) -> str:
        simple = int | float | str
        shown = {key: each for key, each in vars(self).items() if isinstance(each, simple) and key[0] != "_"}
        shown.pop("name", None)
        return f"{type(self).__name__}({', '.join(f'{key}={each!r}' for key, each in shown.items())})"
