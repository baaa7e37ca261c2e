"""A room's round of Draw a policy: each player submits a curve, and exact regret ranks them."""

import secrets
from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from drama_core._utils.differences import compare
from drama_core._utils.text import amount, count, listing
from drama_core.explain.games.draw_a_policy import BEST, HANDLE_NAMES, Challenge, Curve
from drama_core.explain.games.take_or_pass import short_names

GUIDE = "Each line is one player's submitted curve, and a darker line has less regret."


class Drawing(NamedTuple):
    """A player's curve as it now stands, and the last one that they submitted."""

    draft: Curve
    submitted: Curve | None = None


class Ranking(NamedTuple):
    """`curves` run from the least regret."""

    curves: Sequence[Curve]
    unfinished: int

    def ahead_of(self, regret: float) -> int:
        return sum(compare(curve.regret, regret) < 0 for curve in self.curves)

    def place(self, curve: Curve) -> int:
        """From 1. Equal regrets share a place."""
        return self.ahead_of(curve.regret) + 1


class DrawingRound:
    def __init__(self, challenge: Challenge) -> None:
        self.challenge = challenge
        self.settings = challenge.settings
        self.name = secrets.token_hex(4)  # a curve carries it, so a late one cannot land in the next round
        self.start = Drawing(challenge.start)
        self.seats: dict[str, Drawing] = {}
        self.results: Ranking | None = None

    def add_player(self, key: str) -> None:
        self.seats[key] = self.start

    def standing(self, key: str, number: int) -> "DrawingStanding":
        return DrawingStanding(self, number, self.seats.get(key, self.start), self.results)

    def progress(self) -> list[float]:
        """1 for a player who has submitted, a half for one who is drawing, and otherwise 0."""
        return [1.0 if seat.submitted else 0.5 * (seat != self.start) for seat in self.seats.values()]

    def finish(self) -> None:
        curves = [seat.submitted for seat in self.seats.values() if seat.submitted]
        curves.sort(key=lambda curve: curve.regret)
        self.results = Ranking(curves, len(self.seats) - len(curves))


class DrawingStanding(NamedTuple):
    """One player's place at one moment."""

    round: DrawingRound
    number: int
    seat: Drawing
    results: Ranking | None


def room_verdict(challenge: Challenge, ranking: Ranking) -> str:
    words = challenge.settings.words.md
    return (
        f"The best curve has a regret of **{words.amount(ranking.curves[0].regret)}**, and the best possible "
        f"is {words.amount(challenge.rivals[BEST])}."
    )


def who_beat_whom(challenge: Challenge, ranking: Ranking) -> str:
    names = short_names(challenge.policies)
    beaten = [
        f"**{ranking.ahead_of(challenge.rivals[label]) or 'none'}** beat {names[label]}" for label in names
    ]
    sentence = f"Of {count(len(ranking.curves), 'curve')}, {listing(beaten)}."
    return sentence + (f" Another {ranking.unfinished} did not submit." if ranking.unfinished else "")


def player_verdict(ranking: Ranking, drawing: Drawing, unit: str) -> str:
    if (curve := drawing.submitted) is None:
        return "The round ended before you submitted a curve. The next one will start here."
    level = sum(compare(each.regret, curve.regret) == 0 for each in ranking.curves)
    place = f"{'joint ' if level > 1 else ''}number {ranking.place(curve)} of {len(ranking.curves)}"
    return f"You are **{place}**, with a regret of **{amount(curve.regret, unit)}**."


def standings(challenge: Challenge, ranking: Ranking) -> pd.DataFrame:
    """The players and the policies together, from the least regret. Players who tie share a row."""
    return challenge.earnings({f"Number {ranking.place(curve)}": curve.regret for curve in ranking.curves})


def curves_table(ranking: Ranking) -> pd.DataFrame:
    rows = [(ranking.place(curve), curve.regret, *curve.thresholds) for curve in ranking.curves]
    return pd.DataFrame(rows, columns=["place", "regret", *HANDLE_NAMES])
