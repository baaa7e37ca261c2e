"""A person plays the multisecretary problem."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Floats
from drama_core._utils.differences import clear_sign
from drama_core._utils.text import amount, listing, significant
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.explain.games import deals
from drama_core.explain.sentences.paths import costly, net_regret, rounding_error
from drama_core.problems.multisecretary.paths import Decisions
from drama_core.problems.multisecretary.problem import Multisecretary, ThresholdRun
from drama_core.problems.policy import Policy
from drama_core.problems.results import Run

YOU = "You"
REVIEW_GUIDE = (
    "You and the policies met the same requests. A dot is filled if the request was taken, and hollow if it "
    "was passed. A policy's solid line is its **threshold**, the lowest value that it would take just then. "
    "Hindsight takes the requests on or above the dashed line.\n\n"
    "A **ring** marks a mistake, a decision after which even perfect play must end with less. The larger the "
    "ring, the more the mistake cost. The costs of a player's mistakes add up to that player's regret.\n\n"
    f"{deals.RULE}"
)


class Person(Policy):
    """Choices made by hand."""


@dataclass(frozen=True)
class Game:
    scenario: Scenario
    choices: tuple[bool, ...] = ()

    @classmethod
    def start(cls, scenario: Scenario, candidates: int) -> "Game":
        """There is always at least one place to fill and one candidate to turn down."""
        places = min(max(round(scenario.share * candidates), 1), candidates - 1)
        return cls(scenario.but(horizon=candidates).with_budget(places))

    def same_candidates(self, other: "Game") -> bool:
        mine, theirs = ((s.source, s.horizon, s.share, s.seed) for s in (self.scenario, other.scenario))
        return mine == theirs

    @property
    def places_left(self) -> int:
        return self.scenario.budget - sum(self.choices)

    @property
    def candidates_left(self) -> int:
        return self.scenario.horizon - len(self.choices)

    @property
    def over(self) -> bool:
        return self.candidates_left == 0

    @property
    def path(self) -> int:
        """Which of the seed's paths is dealt."""
        return deals.dealt_path(self.scenario)

    @property
    def seen(self) -> Floats:
        """The values so far, ending with the one to decide on."""
        _, values = self.scenario.problem_as(Multisecretary).arrivals(self.scenario.seed, self.path)
        return values[: len(self.choices) + 1]

    @property
    def score(self) -> float:
        return float(self.seen[: len(self.choices)] @ np.array(self.choices, dtype=float))

    def decide(self, accept: bool) -> "Game":
        """The game runs to its end once nothing is left to choose."""
        if self.over:
            return self
        game = replace(self, choices=(*self.choices, accept))
        forced = (
            self.scenario.problem_as(Multisecretary).must_fill and game.places_left == game.candidates_left
        )
        if game.places_left == 0 or forced:
            game = replace(game, choices=game.choices + (forced,) * game.candidates_left)
        return game

    def policy_runs(self) -> dict[str, ThresholdRun]:
        scenario = self.scenario
        problem = scenario.problem_as(Multisecretary)
        return {
            scenario.label(name): problem.run(scenario.policy(name), scenario.seed, self.path)
            for name in scenario.policies
        }

    def results(self, policy_runs: dict[str, ThresholdRun] | None = None) -> dict[str, ThresholdRun]:
        """The player's run and then the policies', which a room has already."""
        scenario, problem = self.scenario, self.scenario.problem_as(Multisecretary)
        blank = np.full(scenario.horizon, np.nan)
        mine = problem.score(
            Person(),
            *problem.arrivals(scenario.seed, self.path),
            Decisions(np.array(self.choices), blank, blank),
        )
        return {YOU: mine} | (policy_runs or self.policy_runs())


def instructions(game: Game) -> str:
    scenario = game.scenario
    must_fill = scenario.problem_as(Multisecretary).must_fill
    limit = "must take exactly" if must_fill else "have stock for"
    return (
        f"You will see {scenario.horizon} requests, one at a time, and you {limit} {scenario.budget} of "
        "them. Your score is the total value of those that you take. You cannot go back to one that you "
        "passed."
    )


def turn_sentence(game: Game) -> str:
    unit = game.scenario.unit
    return (
        f"Request {len(game.seen)} of {game.scenario.horizon} is worth **{amount(game.seen[-1], unit)}**. "
        f"You can take **{game.places_left}** more. Your score so far is {amount(game.score, unit)}."
    )


def score_table(runs: Mapping[str, Run], unit: str) -> pd.DataFrame:
    rows = [
        ("Hindsight", runs[YOU].hindsight, 0.0),
        *((name, run.reward, net_regret(run)) for name, run in runs.items()),
    ]
    ranks = significant([regret for _, _, regret in rows], 9)
    shown = [
        (name, score_text(reward, runs[YOU].hindsight, unit), amount(regret, unit))
        for name, reward, regret in (rows[index] for index in np.argsort(ranks, kind="stable"))
    ]
    return pd.DataFrame(shown, columns=["Player", "Score", "Regret"])


def score_text(reward: float, best: float, unit: str) -> str:
    if abs(best) < 1:
        return amount(reward, unit)
    return f"{reward:,.{0 if abs(best) >= 1000 else 2}f} {unit}".strip()


def verdict(runs: Mapping[str, Run], unit: str) -> str:
    mine = runs[YOU].regret
    noise = max(map(rounding_error, runs.values()))
    parts = []
    for verb, sign in (("beat", 1), ("tied with", 0), ("lost to", -1)):
        names = [
            name
            for name, run in runs.items()
            if name != YOU and clear_sign(run.regret - mine, rounding=noise) == sign
        ]
        parts += [f"{verb} {listing(names)}"] if names else []
    opening = (
        "You matched the best score possible"
        if clear_sign(mine, rounding=noise) <= 0
        else f"Your regret is **{amount(mine, unit)}**: you scored that much less than the best choices in "
        "hindsight"
    )
    return " ".join([f"{opening}.", *(f"You {part}." for part in parts)])


def mistakes(run: Run, unit: str) -> pd.DataFrame:
    rows = [
        (
            f"{s.period}",
            amount(s.value, unit),
            "You took it" if s.action else "You passed it",
            amount(s.compensation, unit),
        )
        for s in costly(run).itertuples()
    ]
    return pd.DataFrame(rows, columns=["Request", "Value", "Your mistake", "What it cost"])
