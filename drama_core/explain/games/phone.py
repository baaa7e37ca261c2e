"""All that a player's browser is sent. Before the reveal, that is no request beyond their own turn."""

from typing import Any

import numpy as np

from drama_core._utils.cache import cached
from drama_core._utils.text import amount
from drama_core.explain.games.likely_values import LikelyValues, likely_values
from drama_core.explain.games.room_results import HINDSIGHT, RoomResults, player_verdict
from drama_core.explain.games.rooms import Round, Standing
from drama_core.explain.games.take_or_pass import YOU, instructions, turn_sentence


def phone_screen(standing: Standing) -> dict[str, Any]:
    """`phase` is "playing", "waiting" or "revealed". Two stars in `sentence` start or end bold type."""
    current, number, (game, moves), results = standing
    # A game that ran out of choices has decided the later requests too, but its player never saw them.
    shown = len(game.choices) if results and game.over else moves + (not game.over and not results)
    screen = {
        "round": current.name,
        "turn": moves,
        "total": game.scenario.horizon,
        "values": current.values[:shown].tolist(),
        "choices": game.choices[:shown],
        "likely": _likely_values(current),
        "title": game.scenario.source.value_title,
        "note": f"Round {number}. {instructions(game)}",
    }
    if results is not None:
        note = f"Round {number} is over."
        return screen | {"phase": "revealed", "note": note} | _outcome(standing, results)
    if game.over:
        return screen | {"phase": "waiting", "sentence": _waiting_sentence(standing)}
    label = amount(current.values[moves], game.scenario.unit)
    return screen | {"phase": "playing", "sentence": turn_sentence(game), "label": label}


@cached(maxsize=8)
def _likely_values(current: Round) -> LikelyValues:
    return likely_values(current.problem.values)


def _waiting_sentence(standing: Standing) -> str:
    game, moves = standing.seat
    score = amount(float(standing.round.values[:moves] @ np.array(game.choices[:moves])), game.scenario.unit)
    if rest := sum(game.choices[moves:]):
        said = f"You have scored **{score}**, and must take the remaining {rest} requests unseen."
    else:
        said = f"You have finished with a score of **{score}**."
    return f"{said} Watch the big screen for the results."


def _outcome(standing: Standing, results: RoomResults) -> dict[str, Any]:
    game = standing.seat.game
    unit = game.scenario.unit
    if not game.over:
        return {"sentence": "The round ended before you finished. The next one will start here."}
    ranked = sorted((results.rivals | {YOU: game.score}).items(), key=lambda row: -round(row[1], 12))
    return {
        "sentence": player_verdict(results, game.score, unit),
        "scores": [(name, results.text(score, unit)) for name, score in ranked],
        "best": results.taken[HINDSIGHT].tolist(),
    }
