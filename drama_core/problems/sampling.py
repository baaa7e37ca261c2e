"""The settings that policies which look at sampled futures have in common."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from drama_core._utils.arrays import Ints
from drama_core._utils.errors import InputError, whole_number
from drama_core.problems.rule import RuledPolicy

MAX_FUTURES = 1_000_000

Simulator = Callable[[Any, int, np.random.Generator], Any]
"""(requests so far including the current one, periods to come, generator) -> one future."""


@dataclass(frozen=True, repr=False)
class SamplingPolicy(RuledPolicy):
    futures: float | Sequence[int] | Callable[[int], int] = 50
    simulator: Simulator | None = None
    kept: bool = False

    def __post_init__(self) -> None:
        if self.kept and self.simulator is not None:
            raise InputError("Kept futures would hide the history from the simulator. Use kept=False.")
        if self.simulator is not None and not callable(self.simulator):
            raise InputError("The simulator must be a function of (history, periods, rng).")
        if self.unlimited:
            if self.simulator is not None:
                raise InputError("A simulator can only be sampled. Give a finite `futures`.")
        elif isinstance(self.futures, Iterable) and not isinstance(self.futures, str):
            object.__setattr__(self, "futures", tuple(_count(k) for k in self.futures))
        elif not callable(self.futures):
            _count(self.futures)

    @property
    def unlimited(self) -> bool:
        """Whether it averages over all futures."""
        return isinstance(self.futures, Real) and self.futures == math.inf

    @property
    def note(self) -> str:
        """A sentence on how the futures were drawn."""
        if self.kept:
            return "Futures were drawn once, at the start. Each period uses the part that still lies ahead."
        return "Futures were drawn afresh each period, as in Algorithm 2."

    def most(self, horizon: int) -> int:
        """The largest number of futures in any period."""
        constant = isinstance(self.futures, Real)
        return int(self.schedule(1 if constant else horizon).max())

    def schedule(self, horizon: int) -> Ints:
        """The number of futures in each period."""
        if self.unlimited:
            raise InputError(
                "Infinitely many futures need RAMS on a multisecretary problem. "
                "Give a finite number of futures."
            )
        if callable(self.futures):
            return np.array([_count(self.futures(left)) for left in range(horizon, 0, -1)])
        if not isinstance(self.futures, Sequence):
            return np.full(horizon, int(self.futures))
        if len(self.futures) != horizon:
            raise InputError(
                f"The schedule has {len(self.futures)} entries for {horizon} periods. "
                "Give one a period, or a function of the periods left."
            )
        return np.array(self.futures)


def _count(futures: Any) -> int:
    return whole_number(futures, "The number of futures", 1, MAX_FUTURES)
