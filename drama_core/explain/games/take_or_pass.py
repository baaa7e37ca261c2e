"""A person plays the multisecretary problem."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Floats
from drama_core._utils.cache import digest
from drama_core._utils.randomness import MAX_SEED
from drama_core._utils.story import Story
from drama_core._utils.text import listing
from drama_core.distributions.distribution import Distribution
from drama_core.experiments import sweeps
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.tasks import Point
from drama_core.explain.games import deals
from drama_core.explain.sentences.earnings import YARDSTICK
from drama_core.explain.sentences.paths import costly
from drama_core.explain.sentences.policy_names import without_variants
from drama_core.explain.sentences.rounding import rounded
from drama_core.policies.cwg import PRACTICAL
from drama_core.problems.multisecretary.paths import Decisions
from drama_core.problems.multisecretary.problem import Multisecretary, ThresholdRun
from drama_core.problems.policy import Policy
from drama_core.problems.results import Run

YOU, HINDSIGHT = "You", "Hindsight"
OPENING_REQUESTS = 20
AVERAGED_PATHS = 400  # for a rival whose regret is not exact
ROUNDING_NOTE = "# The game rounds each offer as it is shown, so its totals differ a little from these."
REVIEW_GUIDE = (
    "You and the policies met the same offers. A dot is filled if the offer was taken, and hollow if it "
    "was passed. A policy's solid line is its **threshold**, the lowest offer that it would take just then. "
    "Hindsight takes the offers on or above the dashed line.\n\n"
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
        scenario = scenario.with_policies([YARDSTICK, *scenario.policies])
        return cls(scenario.but(horizon=candidates).with_budget(places))

    @classmethod
    def opening(cls, scenario: Scenario, deal: int) -> "Game":
        """Start's game: a short one, against rivals whose averages are exact."""
        seed = (scenario.seed + MAX_SEED // 2 + deal) % MAX_SEED  # so that it gives away no deal of Games
        return cls.start(scenario.but(policies=("CE", PRACTICAL, "RAMS ∞"), seed=seed), OPENING_REQUESTS)

    @property
    def problem(self) -> Multisecretary:
        return self.scenario.problem_as(Multisecretary)

    @property
    def deal(self) -> str:
        """A name for these offers and this stock, whoever the rivals are."""
        return digest(self.scenario.identity, self.scenario.seed)[:16]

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
    def values(self) -> Floats:
        """Rounded as they are shown, so that a player's sums add up."""
        return self.problem.arrivals(self.scenario.seed, self.path)[1].round(
            decimals_for(self.problem.values)
        )

    def decide(self, accept: bool) -> "Game":
        """The game runs to its end once nothing is left to choose."""
        if self.over:
            return self
        game = replace(self, choices=(*self.choices, accept))
        forced = self.problem.must_fill and game.places_left == game.candidates_left
        if game.places_left == 0 or forced:
            game = replace(game, choices=game.choices + (forced,) * game.candidates_left)
        return game

    def replayed(self, report: object) -> "Game":
        """The game as a browser says that it ended, or this one if that was another game."""
        if not (isinstance(report, dict) and report.get("deal") == self.deal):
            return self
        game, choices = self, report.get("choices")
        for choice in choices[: self.candidates_left] if isinstance(choices, list) else []:
            game = game.decide(bool(choice))
        return game if game.over else self

    def _scored(self, policy: Policy, decisions: Decisions, tail: int = 0) -> ThresholdRun:
        quantiles, _ = self.problem.arrivals(self.scenario.seed, self.path)
        return self.problem.score(policy, quantiles, self.values, decisions, tail, as_decided=True)

    def policy_runs(self) -> dict[str, ThresholdRun]:
        scenario, runs = self.scenario, {}
        for name in scenario.policies:
            run = self.problem.run(scenario.policy(name), scenario.seed, self.path)
            action, cutoff, threshold = (
                run.steps[each].to_numpy() for each in ("action", "cutoff", "threshold")
            )
            decisions = Decisions(action > 0, cutoff, threshold)
            runs[scenario.label(name)] = self._scored(run.policy, decisions, run.frozen_periods)
        return runs

    def results(self) -> dict[str, ThresholdRun]:
        """The player's run, if the game is over, and then the policies'."""
        blank = np.full(self.scenario.horizon, np.nan)
        mine = (
            {YOU: self._scored(Person(), Decisions(np.array(self.choices), blank, blank))}
            if self.over
            else {}
        )
        return mine | self.policy_runs()


def decimals_for(law: Distribution) -> int:
    """Enough to tell offers apart: none, or at least the two that money has."""
    low, high = law.quantile([0.1, 0.9]).tolist()
    decimals = math.ceil(1.6 - math.log10(high - low or abs(high) or 1.0))
    return min(max(decimals, 2), 20) if decimals > 0 else 0


def choices_of(problem: Multisecretary, runs: Mapping[str, ThresholdRun]) -> dict[str, np.ndarray]:
    """Which requests hindsight took, and then each policy. Of equal values, hindsight takes the first."""
    values = next(iter(runs.values())).steps["value"].to_numpy()
    best = np.zeros(len(values), dtype=bool)
    best[np.argsort(-values, kind="stable")[: problem.budget]] = True
    taken = {name: run.steps["action"].to_numpy() > 0 for name, run in runs.items()}
    return {HINDSIGHT: best if problem.must_fill else best & (values >= 0)} | taken


def short_names(labels: Iterable[str]) -> dict[str, str]:
    """Just "CwG" or "RAMS", where only one variant of it is among the labels."""
    on_screen = list(labels)
    return {label: without_variants(label, on_screen) for label in on_screen}


def instructions(scenario: Scenario, words: Story) -> tuple[str, str]:
    """A heading, and the rules."""
    heading = f"You have {words.count_items(scenario.budget)} for {words.count_requests(scenario.horizon)}."
    rule = "They come one at a time. Take each offer or pass, and earn all you can. You cannot go back."
    if scenario.problem_as(Multisecretary).must_fill:
        rule += f" Each offers what it saves in shipping, and you must take exactly {scenario.budget}."
    return heading, rule


def average_points(scenario: Scenario) -> list[Point]:
    return sweeps.at_horizon(scenario.but(seed=0, paths=AVERAGED_PATHS), floor=True)


def average_sentence(table: pd.DataFrame, words: Story) -> str:
    """`table` has the results of `average_points`."""
    rivals, floor = (table[(table["verdict"] == "floor") == is_floor] for is_floor in (False, True))
    if rivals.empty or floor.empty:  # the visitor stopped the job
        return ""
    names = short_names(rivals["policy"])
    losses = [
        f"{names[row['policy']]} {'' if place else 'loses '}{rounded(row, words.unit)}"
        for place, (_, row) in enumerate(rivals.iterrows())
    ]
    return (
        f"That was one {words.run_noun}, and luck counts. On average {listing(losses)}. "
        f"Without seeing ahead, no rule can lose less than {rounded(floor.iloc[0], words.unit)} on average."
    )


def costliest_sentence(problem: Multisecretary, runs: Mapping[str, ThresholdRun], words: Story) -> str:
    """Yours, if you made a mistake. After an earlier one, it can be a mistake to do as hindsight did."""
    worst = {name: rows.iloc[0] for name, run in runs.items() if len(rows := costly(run))}
    if not worst:
        return "Nobody made a mistake on these offers."
    name = YOU if YOU in worst else max(worst, key=lambda each: worst[each]["compensation"])
    step, whose = (
        worst[name],
        "Your costliest" if name == YOU else f"The costliest, by {short_names(runs)[name]},",
    )
    verb, did, had = ("take", "took", "kept") if step["action"] else ("pass", "passed", "used")
    said = (
        f"A ring marks a mistake, a choice that lowered what could still be earned. {whose} was to {verb} "
        f"{words.amount(step['value'])}, which lost **{words.amount(step['compensation'])}**."
    )
    if choices_of(problem, runs)[HINDSIGHT][int(step["period"]) - 1] == bool(step["action"]):
        said += f" Hindsight {did} it too, but had {had} more {words.stock} by then."
    return said


def mistakes(run: Run, words: Story) -> pd.DataFrame:
    rows = [
        (
            f"{s.period}",
            words.amount(s.value),
            "You took it" if s.action else "You passed it",
            words.amount(s.value + s.compensation if s.action else s.value - s.compensation),
            words.amount(s.compensation),
        )
        for s in costly(run).itertuples()
    ]
    later = f"That {words.item}'s best later use"
    return pd.DataFrame(rows, columns=["Number", "Offer", "Your mistake", later, "What it cost"])
