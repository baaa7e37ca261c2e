"""What every problem family returns."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, Self

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from drama_core._utils.arrays import Floats
from drama_core._utils.text import amount, plus_minus
from drama_core.problems.policy import Policy
from drama_core.problems.setting import BaseSetting


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """One policy on one path of requests, as `simulate` returns it. `plot` draws it.

    Attributes
    ----------
    policy : Policy
        The policy that ran.
    reward : float
        What it earned.
    hindsight : float
        The most that could be earned on this path with every request known in advance.
    steps : pandas.DataFrame
        A row for each period, with `period`, `action` (0 rejects), `reward`, `compensation` and columns
        that depend on the kind of problem. A compensation is what that decision cost against hindsight,
        and they sum to the regret.
    notes : tuple of str
        Anything worth knowing about how it was computed.
    problem : Multisecretary, Matching, Network or Allocation
        The problem that it ran on.
    """

    policy: Policy
    reward: float
    hindsight: float
    steps: pd.DataFrame
    notes: tuple[str, ...] = ()
    problem: BaseSetting | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        paid = float(self.steps["compensation"].sum())
        scale = float(self.steps["reward"].abs().sum()) + abs(self.hindsight)
        if not abs(paid - self.regret) <= 1e-6 * scale + 1e-9:
            raise ArithmeticError(f"Compensations sum to {paid}, but the regret is {self.regret}.")

    @property
    def regret(self) -> float:
        """The loss against hindsight: `hindsight` less `reward`."""
        return self.hindsight - self.reward

    def __repr__(self) -> str:
        return (
            f"Run({self.policy!r} over {len(self.steps):,} periods: reward {self.reward:,.6g}, "
            f"hindsight {self.hindsight:,.6g}, regret {self.regret:,.4g})"
        )


class Outcomes(NamedTuple):
    """A policy's reward and the hindsight optimum, an entry a path."""

    reward: Floats
    hindsight: Floats

    @property
    def regret(self) -> Floats:
        """The two are summed in different orders, so a difference within rounding is no regret."""
        difference = self.hindsight - self.reward
        return np.where(np.abs(difference) > 1e-14 * np.abs(self.hindsight), difference, 0.0)

    def __repr__(self) -> str:
        return (
            f"Outcomes({len(self.reward):,} paths: mean reward {self.reward.mean():,.6g}, "
            f"hindsight {self.hindsight.mean():,.6g}, regret {self.regret.mean():,.4g})"
        )

    @classmethod
    def join(cls, parts: "list[Outcomes]") -> Self:
        return cls(*(np.concatenate(column) for column in zip(*parts, strict=True)))


class Sampled(NamedTuple):
    """Outcomes with a score a path. The scores have the regret as their mean, and may vary far less."""

    reward: Floats
    hindsight: Floats
    scores: Floats

    @property
    def regret(self) -> Floats:
        return Outcomes(self.reward, self.hindsight).regret

    @classmethod
    def join(cls, parts: "list[Sampled]") -> Self:
        return cls(*(np.concatenate(column) for column in zip(*parts, strict=True)))


@dataclass(frozen=True, eq=False, repr=False)
class Estimate:
    """An expected value, exact or sampled, as `regret` returns it.

    ``first - second`` is the difference of two estimates. It is paired over their paths if they share a seed.

    Attributes
    ----------
    mean : float
        The estimate itself.
    stderr : float
        Its standard error, or 0 if it is exact.
    method : {"exact", "monte-carlo"}
        How it was found.
    samples : ndarray
        Each path's regret. Empty if it is exact.
    scores : ndarray
        The numbers whose mean is `mean`. They are the samples unless variance reduction was used.
    sharp : bool
        Whether variance reduction was used.
    notes : tuple of str
        Empty, unless the result should not be taken at face value.

    Examples
    --------
    >>> import drama_core as dc
    >>> problem = dc.Multisecretary(dc.bimodal(), horizon=1000, budget=500)
    >>> dc.regret(problem, dc.CE()) - dc.regret(problem, dc.Optimal())
    Estimate(1.4225, exact)
    """

    mean: float
    stderr: float = 0.0
    method: Literal["exact", "monte-carlo"] = "exact"
    samples: Floats = field(default_factory=lambda: np.empty(0))
    scores: Floats = field(default_factory=lambda: np.empty(0))
    sharp: bool = False
    notes: tuple[str, ...] = ()

    @classmethod
    def from_samples(cls, samples: Floats) -> Self:
        """Return the mean of independent `samples`, with its standard error."""
        count = len(samples)
        if count > 1 and samples.min() == samples.max():
            return cls(float(samples[0]), 0.0, "monte-carlo", samples, samples)
        stderr = float(samples.std(ddof=1)) / math.sqrt(count) if count > 1 else math.nan
        return cls(float(samples.mean()), stderr, "monte-carlo", samples, samples)

    def __sub__(self, other: "Estimate") -> "Estimate":
        """The difference, paired over the paths that two estimates with one seed share."""
        common = min((each.paths for each in (self, other) if each.paths), default=0)
        notes = tuple(dict.fromkeys(self.notes + other.notes))
        if not common:
            return Estimate(self.mean - other.mean, notes=notes)
        mine, theirs = (each.scores[:common] if each.paths else each.mean for each in (self, other))
        differences = np.subtract(mine, theirs)
        beyond_rounding = np.abs(differences) > 1e-9 * (np.abs(mine) + np.abs(theirs))
        return replace(Estimate.from_samples(np.where(beyond_rounding, differences, 0.0)), notes=notes)

    @property
    def paths(self) -> int:
        """The number of paths sampled, or 0 if it is exact."""
        return len(self.samples)

    @property
    def margin(self) -> float:
        """Half the width of the 95% interval, by Student's t."""
        return 0.0 if self.method == "exact" else self.stderr * float(stdtrit(self.paths - 1, 0.975))

    def shown(self, unit: str = "", if_exact: str = " (exact)") -> str:
        """Return it as text, with `unit`, and then its margin or the words `if_exact`."""
        if self.method == "exact":
            return amount(self.mean, unit) + if_exact
        return plus_minus(self.mean, self.margin, unit)

    def __repr__(self) -> str:
        if self.method == "exact":
            text = f"{self.mean:,.6g}, exact"
        else:
            text = f"{self.shown()} at 95%, {'sharp, ' if self.sharp else ''}from {self.paths:,} paths"
        return f"Estimate({'. '.join([text, *self.notes])})"
