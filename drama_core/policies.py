"""Policy names and settings, shared by all problem families.

Each family keeps a table from these classes to its own rule for them.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from drama_core.arrays import Ints
from drama_core.errors import InputError, number, whole_number

MAX_FUTURES = 1_000_000

Simulator = Callable[[Any, int, np.random.Generator], Any]
"""(requests so far including the current one, periods to come, generator) -> one future."""

Rule = TypeVar("Rule")


class Policy:
    @property
    def name(self) -> str:
        return type(self).__name__


@dataclass(frozen=True)
class Static(Policy):
    """Plan once on expected demand and never look at the stock again."""


@dataclass(frozen=True)
class CE(Policy):
    """Certainty equivalent: plan again each period as if demand will equal its expectation."""


@dataclass(frozen=True)
class CwG(Policy):
    """Conservativeness with respect to gaps (Algorithm 1).

    CE's cut-off moves to a gap quantile within sqrt(radius * ln(tau) / tau) of it. With
    `static_tail` it is frozen for the last 64 ln(1/eps0) / eps0^2 periods; a whole number sets
    that length directly.
    """

    radius: float = 2.0
    static_tail: bool | int = True

    def __post_init__(self) -> None:
        number(self.radius, "CwG's radius", low=0)
        if not isinstance(self.static_tail, bool | np.bool_):
            whole_number(self.static_tail, "The length of CwG's static tail")


@dataclass(frozen=True)
class Sampling(Policy):
    """The settings of a policy that looks at sampled futures."""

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
        return isinstance(self.futures, Real) and self.futures == math.inf

    @property
    def note(self) -> str:
        if self.kept:
            return "Futures were drawn once and shortened by one request a period."
        return "Futures were drawn afresh each period, as in Algorithm 2."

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


@dataclass(frozen=True)
class RAMS(Sampling):
    """Repeatedly act using multiple simulations (Algorithm 2).

    `futures` is a count, `math.inf` for the exact expectation, a count for each period, or a
    function from the periods left to a count. `simulator` replaces independent draws from the
    problem's own distribution. With `kept`, futures are drawn once and shortened by a request a
    period, which is much faster for matching.
    """


@dataclass(frozen=True)
class DualAveraging(Sampling):
    """Charge each resource its dual price, averaged over sampled futures (Section 5.3)."""


@dataclass(frozen=True)
class Optimal(Policy):
    """The best online policy, from the dynamic program."""


@dataclass(frozen=True)
class Nearest(Policy):
    """Take the best reward that is in stock: in fulfillment, the nearest warehouse."""


@dataclass(frozen=True)
class BayesSelector(Policy):
    """Plan again each period and take the option that the plan uses most (Vera and Banerjee)."""


@dataclass(frozen=True)
class IRT(Policy):
    """Infrequent re-solving with thresholding (Bumpensanti and Wang), for networks with few types."""


@dataclass(frozen=True)
class BoundaryAttracted(Policy):
    """CE, but a share within 2 kappa sqrt(ln(tau) / tau) of 0 or 1 goes there (Jiang, Ma and Zhang)."""

    kappa: float = 0.1

    def __post_init__(self) -> None:
        number(self.kappa, "Boundary Attracted's κ", low=0)


@dataclass(frozen=True)
class BidPrice(Policy):
    """Accept when the reward covers the fluid duals, solved each period or `resolves` times in all."""

    resolves: int | None = None

    def __post_init__(self) -> None:
        if self.resolves is not None:
            whole_number(self.resolves, "The number of solves", 1)


def _count(futures: Any) -> int:
    return whole_number(futures, "The number of futures", 1, MAX_FUTURES)


def rule_for(policy: Policy, rules: Mapping[type, Rule], family: str) -> Rule:
    """Look a policy up in one family's table, or say that it does not apply there."""
    for kind, rule in rules.items():
        if isinstance(policy, kind):
            return rule
    if not isinstance(policy, Policy):
        raise InputError(f"{policy!r} is not a policy. Pass an instance, such as dc.CE().")
    names = ", ".join(kind.__name__ for kind in rules)
    raise InputError(f"{policy.name} does not apply to {family}. Choose from {names}.")
