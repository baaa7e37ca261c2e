"""A person draws a threshold against how far the stock is ahead of even pace, and gets its exact regret."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Floats
from drama_core._utils.cache import cached
from drama_core._utils.differences import compare
from drama_core._utils.errors import InputError
from drama_core._utils.lazy import cached_property
from drama_core._utils.story import Story
from drama_core._utils.text import amount, listing, significant
from drama_core.experiments import sweeps
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.tasks import FLOOR, Point, Results, tidy_table
from drama_core.explain.games.likely_values import LikelyValues, likely_values
from drama_core.explain.games.take_or_pass import short_names
from drama_core.explain.sentences.earnings import YARDSTICK, earnings_table
from drama_core.explain.sentences.policy_names import BEST
from drama_core.policies.cwg import PRACTICAL
from drama_core.policies.threshold_curve import DRAWN, ThresholdCurve
from drama_core.problems.multisecretary.problem import Multisecretary

# The two in the middle nearly coincide, so that the curve can have CE's cliff.
LEADS = (-3.0, -2.0, -1.0, -0.01, 0.01, 1.0, 2.0, 3.0)
HANDLE_NAMES = (
    "Very short of stock",
    "Short of stock",
    "A little short of stock",
    "Just behind even pace",
    "Just ahead of even pace",
    "A little stock to spare",
    "Stock to spare",
    "Much stock to spare",
)
RIVALS = ("CE", PRACTICAL, "RAMS ∞")
LONGEST = 2000  # requests; beyond that, the regret would lag behind the hand
EVEN_PACE = "At even pace, the stock has fallen in step with the requests."
GUIDE = (
    "Your policy takes a request if its value reaches your curve. From left to right, the picture goes from "
    "being short of stock to having stock to spare. The middle is **even pace**, where the stock has fallen "
    "in step with the requests. One step sideways is one standard deviation of the demand that is still to "
    "come. Beyond the ends, the curve is flat.\n\n"
    "A new curve starts as CE's threshold with a quarter of the requests left. CE's own curve steepens as "
    "time runs out, so their regrets differ a little. If you hold the curve inside a "
    "gap near even pace, you have CwG's idea. A gentle slope through the gap is what RAMS does.\n\n"
    "Every regret here is exact: it is the average over all possible paths, so luck plays no part. With a "
    "keyboard, Tab to a handle and press the arrow keys."
)

Thresholds = tuple[float, ...]


class Curve(NamedTuple):
    """A threshold for each of `LEADS`, and that policy's exact regret."""

    thresholds: Thresholds
    regret: float


def drawing_scenario(scenario: Scenario) -> Scenario:
    """The visitor's values and stock, with the rivals and with few enough requests to follow the hand."""
    sized = scenario.but(horizon=min(scenario.horizon, LONGEST), policies=RIVALS, seed=0, curve=())
    if not 0 < sized.budget < sized.horizon:
        raise InputError(
            "With no stock, or stock for every request, there is nothing for a policy to decide. "
            "Change the stock under “Requests and stock”."
        )
    return sized


def rival_points(settings: Scenario) -> list[Point]:
    return sweeps.at_horizon(settings.but(policies=(YARDSTICK, *settings.policies)), floor=True)


def with_curve(scenario: Scenario, thresholds: Thresholds) -> Scenario:
    """The scenario with the drawn policy among its policies."""
    return scenario.with_curve(_policy(thresholds))


def without_curve(scenario: Scenario) -> Scenario:
    others = [name for name in scenario.policies if name != DRAWN]
    return scenario.but(curve=(), policies=others or RIVALS)


def _policy(thresholds: Thresholds) -> ThresholdCurve:
    return ThresholdCurve(zip(LEADS, thresholds, strict=True))


@dataclass(frozen=True, eq=False)
class Challenge:
    """What is the same for every player. `rivals` has each policy's regret, and then the best possible."""

    settings: Scenario
    rivals: Mapping[str, float]
    first_come: float  # its regret, which would dwarf the rivals' bars
    hindsight: float

    @classmethod
    def of(cls, settings: Scenario, results: Results) -> "Challenge":
        """`results` are those of `rival_points`."""
        table = tidy_table(rival_points(settings), results).replace({"policy": {FLOOR: BEST}})
        regrets = dict(zip(table["policy"], table["regret"].clip(lower=0), strict=True))
        first_come = regrets.pop(YARDSTICK)
        return cls(settings, regrets, first_come, float(table["hindsight"].iloc[0]))

    def earnings(self, players: Mapping[str, float]) -> pd.DataFrame:
        """`players` has regrets by name."""
        regrets = {YARDSTICK: self.first_come, **self.rivals, **players}
        return earnings_table(regrets, self.hindsight, self.settings.unit)

    @cached_property
    def problem(self) -> Multisecretary:
        return self.settings.problem_as(Multisecretary)

    @cached_property
    def likely(self) -> LikelyValues:
        return likely_values(self.problem.values)

    @property
    def policies(self) -> list[str]:
        return [name for name in self.rivals if name != BEST]

    def ce_thresholds(self, leads: Floats) -> Floats:
        """With a quarter of the requests left. Kept throughout, these lose much as CE does."""
        share = self.problem.budget / self.problem.horizon
        spread = math.sqrt(share * (1 - share) / (self.problem.horizon / 4))
        return self.problem.values.threshold(np.clip(1 - share - leads * spread, 0.002, 0.998))

    @cached_property
    def start(self) -> Curve:
        return self.scored(significant(self.ce_thresholds(np.array(LEADS)), 4).tolist())

    def resumed(self, scenario: Scenario) -> Curve:
        """The curve that a scenario holds, as near as the handles allow, or else the starting one."""
        if not scenario.curve:
            return self.start
        leads, thresholds = zip(*sorted(scenario.curve), strict=True)
        return self.scored(np.interp(LEADS, leads, thresholds).tolist())

    def checked(self, thresholds: object) -> Thresholds:
        """What a browser sent, kept within the picture."""
        numbers = list(thresholds) if isinstance(thresholds, list | tuple) else []
        if len(numbers) != len(LEADS) or not all(map(_is_number, numbers)):
            raise InputError(f"A curve needs {len(LEADS)} numbers. Reload the page, and draw it again.")
        return tuple(
            np.clip(np.array(numbers, dtype=float), self.likely["low"], self.likely["high"]).tolist()
        )

    def scored(self, thresholds: object) -> Curve:
        within = self.checked(thresholds)
        return Curve(within, _exact_regret(self.settings, within))


@cached(maxsize=128)
def _exact_regret(settings: Scenario, thresholds: Thresholds) -> float:
    return max(settings.problem().exact_estimate(_policy(thresholds)).mean, 0.0)


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and abs(value) < 1e300


def instructions(settings: Scenario, words: Story) -> str:
    return (
        f"You have {words.count_items(settings.budget)} for {words.count_requests(settings.horizon)}. Your "
        "policy takes each offer that is above your curve. A new curve lies on CE's orange line, but CE "
        "redraws its own as time runs out. Drag the handles to make your regret, the average loss against "
        "hindsight, as small as you can."
    )


def verdict(challenge: Challenge, curve: Curve) -> str:
    """The curve's regret, and how that compares with each policy's. Two stars start or end bold type."""
    unit, short = challenge.settings.unit, short_names(challenge.policies)
    sentences = [f"Your policy's regret is **{amount(curve.regret, unit)}**."]
    for verb, sign in (("beat", -1), ("tie with", 0), ("lose to", 1)):
        names = [
            name for label, name in short.items() if compare(curve.regret, challenge.rivals[label]) == sign
        ]
        sentences += [f"You {verb} {listing(names)}."] if names else []
    return " ".join([*sentences, f"No policy averages less than {amount(challenge.rivals[BEST], unit)}."])


def curve_table(curve: Curve) -> pd.DataFrame:
    return pd.DataFrame({"handle": HANDLE_NAMES, "lead": LEADS, "threshold": curve.thresholds})
