"""All that `modules/game.js` is sent, in plain text. In a room, that is no request beyond a player's turn."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from drama_core._utils.cache import cached
from drama_core._utils.story import capital
from drama_core._utils.text import is_currency, percent
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.explain.games.likely_values import likely_values
from drama_core.explain.games.room_results import RoomResults, player_verdict, who_beat_whom
from drama_core.explain.games.rooms import Round, Standing
from drama_core.explain.games.take_or_pass import (
    HINDSIGHT,
    Game,
    choices_of,
    decimals_for,
    instructions,
    short_names,
)
from drama_core.explain.sentences.policy_names import FULL_NAMES
from drama_core.policies.catalogue import card_for
from drama_core.problems.multisecretary.problem import Multisecretary

WIDE_GAP = 0.08  # of the values' range: one that parts the offers into groups
TAGLINES = {"stays in the gap": "lets luck even out"}  # a player has yet to hear of gaps


def solo_screen(game: Game) -> dict[str, Any]:
    rivals = _rivals(choices_of(game.problem, game.policy_runs()))
    return _before_any_offer(game.scenario) | {
        "deal": game.deal,
        "values": game.values.tolist(),
        "rivals": rivals,
    }


def phone_screen(standing: Standing) -> dict[str, Any]:
    current, number, (game, moves), results = standing
    if results is None:
        # A game that ran out of choices has decided the later requests too, but its player never saw them.
        values, rivals = current.values[: moves + (not game.over)], []
        phase, choices, note = "waiting" if game.over else "playing", game.choices[:moves], f"Round {number}."
    else:
        values, rivals = current.values, _rivals(results.taken)
        phase, choices, note = (
            "revealed",
            game.choices,
            f"Round {number} is over. {player_verdict(results, game)}",
        )
    room = {"phase": phase, "choices": choices, "note": note}
    dealt = {"deal": current.name, "values": values.tolist(), "rivals": rivals, "room": room}
    return _before_any_offer(current.settings) | dealt


def projector_screen(current: Round, results: RoomResults) -> dict[str, Any]:
    mean = round(float(results.scores.mean()), decimals_for(current.problem.values))
    crowd = {"scores": results.scores.tolist(), "mean": mean, "shares": results.shares.tolist()}
    dealt = {"deal": current.name, "values": results.values.tolist(), "rivals": _rivals(results.taken)}
    return _before_any_offer(current.settings) | dealt | {"crowd": crowd, "average": who_beat_whom(results)}


@cached(maxsize=8)
def _before_any_offer(scenario: Scenario) -> dict[str, Any]:
    problem, words = scenario.problem_as(Multisecretary), scenario.words
    title, rule = instructions(scenario, words)
    before, after = (words.unit, "") if is_currency(words.unit) else ("", f" {words.unit}".rstrip())
    return {
        "total": scenario.horizon,
        "stock": scenario.budget,
        "mustFill": problem.must_fill,
        "money": {"before": before, "after": after, "decimals": decimals_for(problem.values)},
        "words": {
            "unit": words.item,
            "units": words.items,
            "request": words.request,
            "requests": words.requests,
        },
        "title": title,
        "rule": rule,
        "likely": likely_values(problem.values),
        "groups": _groups(scenario),
    }


def _groups(scenario: Scenario) -> list[dict[str, Any]]:
    """Such as "Half offer $80 to $160", for up to three groups of values."""
    law, amount = scenario.problem_as(Multisecretary).values, scenario.words.amount
    lowest, highest = law.quantile([0.0, 1.0]).tolist()
    gaps = [gap for gap in law.widest_gaps(2) if gap.high - gap.low > WIDE_GAP * (highest - lowest)]
    edges = [
        (0.0, lowest, lowest),
        *sorted((g.quantile, g.low, g.high) for g in gaps),
        (1.0, highest, highest),
    ]
    groups = []
    for (below, _, low), (up_to, high, _) in pairwise(edges):
        share = percent(up_to - below)
        span = " to ".join(dict.fromkeys([amount(low), amount(high)]))
        who = capital({"50%": "half", "100%": "they"}.get(share, share))
        low, high = np.nan_to_num([low, high]).tolist()  # JSON has no infinity
        groups.append({"text": f"{who} offer {span}", "low": low, "high": high})
    return groups


def _rivals(taken: Mapping[str, np.ndarray]) -> list[dict[str, Any]]:
    rivals = []
    for label, name in short_names(taken).items():
        rival = {"tagline": "sees every offer first", "meaning": "", "colour": ""}
        if label != HINDSIGHT and (card := card_for(label)):
            full = f"{capital(FULL_NAMES[name])}. " if name in FULL_NAMES else ""
            tagline = TAGLINES.get(card.tagline, card.tagline)
            rival = {"tagline": tagline, "meaning": full + card.meaning, "colour": card.look.colour}
        rivals.append(rival | {"name": name, "taken": taken[label].tolist()})
    return rivals
