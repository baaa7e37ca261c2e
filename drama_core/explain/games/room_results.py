"""How a room did in one round, in numbers and in words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Floats
from drama_core._utils.differences import clear_sign
from drama_core._utils.text import count, listing
from drama_core.explain.games import deals
from drama_core.explain.games.take_or_pass import HINDSIGHT, Game, choices_of, short_names
from drama_core.explain.sentences.earnings import earnings_table
from drama_core.explain.sentences.paths import rounding_error
from drama_core.problems.multisecretary.problem import Multisecretary, ThresholdRun

GUIDE = (
    "Everyone met the same offers, and only finished games count. The room's row has the percentage of its "
    "players who took each offer. A player or a policy with no stock left counts as passing. Among equal "
    f"offers, hindsight takes the earliest.\n\n{deals.RULE}"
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
        return cls(
            values=values,
            scores=np.sort(choices @ values)[::-1],
            shares=choices.mean(axis=0),
            taken=choices_of(problem, runs),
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


def who_beat_whom(results: RoomResults) -> str:
    ahead = {
        name: results.above(results.rivals[label]) for label, name in short_names(results.policies).items()
    }
    beaten = [f"{number or 'none'} beat {name}" for name, number in ahead.items()]
    sentence = f"Of {count(len(results.scores), 'player')}, {listing(beaten)}."
    if perfect := results.level_with(results.rivals[HINDSIGHT]):
        sentence += f" {perfect} matched hindsight."
    return sentence + (f" Another {results.unfinished} did not finish." if results.unfinished else "")


def player_verdict(results: RoomResults, game: Game) -> str:
    if not game.over:
        return "It ended before you finished. The next one will start here."
    score = float(results.values @ np.array(game.choices))
    joint = "joint " if results.level_with(score) > 1 else ""
    return f"You are {joint}number {results.above(score) + 1} of {len(results.scores)}."


def standings(results: RoomResults, unit: str) -> pd.DataFrame:
    scores = results.rivals | {"The room's average": float(results.scores.mean())}
    regrets = {name: results.lost(score) for name, score in scores.items() if name != HINDSIGHT}
    table = earnings_table(regrets, scores[HINDSIGHT], unit)
    for heading, tally in (("Players ahead", results.above), ("Players level", results.level_with)):
        table[heading] = [str(tally(scores[name])) for name in table["Policy"]]
    return table


def requests_table(results: RoomResults) -> pd.DataFrame:
    columns = {
        "request": np.arange(1, len(results.values) + 1),
        "value": results.values,
        "share of the room": results.shares,
    }
    return pd.DataFrame(columns | {name: taken.astype(int) for name, taken in results.taken.items()})
