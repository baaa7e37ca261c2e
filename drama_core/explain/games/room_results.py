"""How a room did in one round, in numbers and in words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Floats
from drama_core._utils.differences import clear_sign
from drama_core._utils.text import amount, listing
from drama_core.explain.games import deals
from drama_core.explain.games.take_or_pass import score_text
from drama_core.explain.sentences.paths import rounding_error
from drama_core.problems.multisecretary.problem import Multisecretary, ThresholdRun

HINDSIGHT = "Hindsight"
GUIDE = (
    "Everyone met the same requests, and only finished games count. **Scores** has a dot for each player, "
    "and a line for each policy.\n\n"
    "The other panels have a column for each request, in the order that they came. They show its value, the "
    "share of the room that took it, and which policies took it. A filled dot means that it was taken. A "
    "player or a policy with no stock left counts as passing. Among equal values, hindsight takes the "
    f"earliest.\n\n{deals.RULE}"
)


@dataclass(frozen=True, eq=False)
class RoomResults:
    """`scores` are best first. `taken` and `rivals` have hindsight and then each policy."""

    values: Floats
    scores: Floats
    shares: Floats
    taken: dict[str, np.ndarray]
    rivals: dict[str, float]
    unfinished: int
    noise: float

    @classmethod
    def of(
        cls,
        problem: Multisecretary,
        runs: Mapping[str, ThresholdRun],
        games: Sequence[Sequence[bool]],
        unfinished: int,
    ) -> "RoomResults":
        any_run = next(iter(runs.values()))
        values = any_run.steps["value"].to_numpy()
        choices = np.array(games, dtype=float)
        taken = {name: run.steps["action"].to_numpy() > 0 for name, run in runs.items()}
        return cls(
            values=values,
            scores=np.sort(choices @ values)[::-1],
            shares=choices.mean(axis=0),
            taken={HINDSIGHT: _best_choices(problem, values)} | taken,
            rivals={HINDSIGHT: any_run.hindsight} | {name: run.reward for name, run in runs.items()},
            unfinished=unfinished,
            noise=max(map(rounding_error, runs.values())),
        )

    @property
    def policies(self) -> list[str]:
        return [name for name in self.rivals if name != HINDSIGHT]

    def above(self, score: float) -> int:
        return self._signs(score).count(1)

    def level_with(self, score: float) -> int:
        return self._signs(score).count(0)

    def lost(self, score: float) -> float:
        shortfall = self.rivals[HINDSIGHT] - score
        return shortfall if clear_sign(shortfall, rounding=self.noise) > 0 else 0.0

    def _signs(self, score: float) -> list[int]:
        return [clear_sign(each - score, rounding=self.noise) for each in self.scores.tolist()]

    def text(self, score: float, unit: str = "") -> str:
        return score_text(score, self.rivals[HINDSIGHT], unit)


def _best_choices(problem: Multisecretary, values: Floats) -> np.ndarray:
    best = np.zeros(len(values), dtype=bool)
    best[np.argsort(-values, kind="stable")[: problem.budget]] = True
    return best if problem.must_fill else best & (values >= 0)


def room_verdict(results: RoomResults, unit: str) -> str:
    count = len(results.scores)
    beaten = [f"**{results.above(results.rivals[name]) or 'none'}** beat {name}" for name in results.policies]
    if not any(results.above(results.rivals[name]) for name in results.policies):
        beaten = ["**none** beat any policy"]
    best = results.rivals[HINDSIGHT]
    sentence = (
        f"Of {count} player{'s' * (count != 1)}, {listing(beaten)}. "
        f"The room averaged **{results.text(results.scores.mean(), unit)}**, "
        f"and the best score in hindsight was {results.text(best, unit)}"
    )
    if perfect := results.level_with(best):
        sentence += f", which {perfect} reached"
    return sentence + (f". Another {results.unfinished} did not finish." if results.unfinished else ".")


def player_verdict(results: RoomResults, score: float, unit: str) -> str:
    joint = "joint " if results.level_with(score) > 1 else ""
    place = f"{joint}number {results.above(score) + 1} of {len(results.scores)}"
    return f"You scored **{results.text(score, unit)}**, and are **{place}**."


def standings(results: RoomResults, unit: str) -> pd.DataFrame:
    rows = [
        (
            name,
            results.text(score, unit),
            amount(results.lost(score), unit),
            str(results.above(score)),
            str(results.level_with(score)),
        )
        for name, score in results.rivals.items()
    ]
    return pd.DataFrame(rows, columns=["Rival", "Score", "Regret", "Players ahead", "Players level"])


def requests_table(results: RoomResults) -> pd.DataFrame:
    columns = {
        "request": np.arange(1, len(results.values) + 1),
        "value": results.values,
        "share of the room": results.shares,
    }
    return pd.DataFrame(columns | {name: taken.astype(int) for name, taken in results.taken.items()})
