import json
import math

import numpy as np
import plotly.graph_objects as go
import pytest

import drama_core as dc
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.saving import from_link, to_link
from drama_core.experiments.tasks import run_all
from drama_core.explain.games import draw_a_policy as game
from drama_core.explain.games import drawing_round
from drama_core.explain.games.drawing_round import Drawing, DrawingRound
from drama_core.explain.games.rooms import Rooms
from drama_core.plots.paths.drawn_curves import curve_figure, drawing_screen, ranking_figure

SMALL = presets.PLAIN.but(horizon=200)
SLOPE = (0.8, 0.76, 0.7, 0.5, 0.5, 0.3, 0.24, 0.2)
FLAT = (0.5,) * 8


def challenge_for(scenario):
    settings = game.drawing_scenario(scenario)
    return game.Challenge.of(settings, run_all(game.rival_points(settings)))


@pytest.fixture(scope="module")
def challenge():
    return challenge_for(SMALL)


def plain_regret(thresholds, horizon, budget):
    """By the full grid, for values spread evenly over [0, 1]."""
    share = budget / horizon
    value = np.zeros(budget + 1)
    for left in range(1, horizon + 1):
        before = value.copy()
        for stock in range(1, budget + 1):
            lead = (stock - share * left) / math.sqrt(share * (1 - share) * left)
            bar = 0 if stock >= left else np.interp(lead, game.LEADS, thresholds)
            value[stock] = (1 - bar**2) / 2 + (1 - bar) * before[stock - 1] + bar * before[stock]
    return sum(1 - rank / (horizon + 1) for rank in range(1, budget + 1)) - value[budget]


@pytest.mark.parametrize("seed", range(3))
def test_a_curves_regret_equals_that_of_a_plain_grid(seed):
    thresholds = np.random.default_rng(seed).random(8).tolist()
    uniform = challenge_for(SMALL.but(source=presets.DESIGNS["Uniform values"], horizon=40, share=0.3))
    assert uniform.scored(thresholds).regret == pytest.approx(plain_regret(thresholds, 40, 12))


def test_it_starts_as_the_cliff_and_flattening_that_beats_ce(challenge):
    assert challenge.rivals == pytest.approx(
        {"CE": 0.929, "CwG (practical)": 0.424, "RAMS ∞": 0.388, "Best possible": 0.377}, abs=1e-3
    )
    start = challenge.start
    assert start.thresholds[3] - start.thresholds[4] == pytest.approx(0.5, abs=0.01)
    assert start.regret == pytest.approx(challenge.rivals["CE"], rel=0.1)
    flattened = challenge.scored([*start.thresholds[:3], 0.5, 0.5, *start.thresholds[5:]])
    assert flattened.regret < 0.6 * start.regret
    assert "You beat CE. You lose to CwG and RAMS." in game.verdict(challenge, flattened)
    assert challenge.scored(FLAT).regret == pytest.approx(0.6422, abs=1e-4)


def test_a_curve_goes_through_a_link_and_can_be_removed(challenge):
    opened = from_link(to_link(game.with_curve(SMALL, SLOPE)))
    assert challenge.resumed(opened) == challenge.scored(SLOPE)
    assert dc.regret(opened.problem(), opened.policy("Your curve")).mean == challenge.scored(SLOPE).regret
    assert game.without_curve(opened) == SMALL
    other_points = SMALL.with_curve(dc.ThresholdCurve({0: 900}))
    assert set(challenge.resumed(other_points).thresholds) == {challenge.likely["high"]}


@pytest.mark.parametrize("sent", [None, "12345678", [0.5] * 7, [*FLAT[1:], math.nan], [*FLAT[1:], 10**400]])
def test_a_damaged_curve_is_refused(challenge, sent):
    with pytest.raises(dc.InputError, match="needs 8 numbers"):
        challenge.scored(sent)


@pytest.mark.parametrize("share", [0, 1, 2])
def test_a_stock_that_leaves_no_decision_is_refused(share):
    with pytest.raises(dc.InputError, match="nothing for a policy to decide"):
        game.drawing_scenario(SMALL.but(share=share))


@pytest.mark.parametrize("source", [presets.CALIFORNIA_UTAH, *presets.DESIGNS.values()])
def test_no_curve_beats_the_best_possible_on_any_values(source):
    challenge = challenge_for(SMALL.but(source=source, horizon=20))
    assert challenge.start.regret >= challenge.rivals[game.BEST] - 1e-9
    json.dumps(drawing_screen(challenge, challenge.start, ""), allow_nan=False)


def test_a_room_ranks_the_curves_that_were_submitted_in_time(challenge):
    room = Rooms().open("opener", DrawingRound(challenge))
    name = room.round.name
    slope, flat = challenge.scored(SLOPE), challenge.scored(FLAT)
    for key in ("flat", "slope", "same", "drafting", "idle"):
        room.join(key)
    room.draw("drafting", name, Drawing(slope))
    with pytest.raises(dc.InputError, match="Nobody has finished"):
        room.reveal("opener")
    for key, curve in (("flat", flat), ("slope", slope), ("same", slope), ("stranger", slope)):
        room.draw(key, name, Drawing(curve, curve))
    room.draw("flat", name, Drawing(slope))
    room.draw("idle", "another round", Drawing(slope, slope))
    room.move("idle", name, 0, True)
    assert room.progress() == [1, 1, 1, 0.5, 0]
    room.reveal("opener")
    room.draw("idle", name, Drawing(slope, slope))

    ranking = room.round.results
    assert ranking.curves == [slope, slope, flat]
    said = {key: drawing_round.player_verdict(ranking, room.join(key).seat, "") for key in room.round.seats}
    assert "joint number 1 of 3" in said["same"] and "**number 3 of 3**" in said["flat"]
    assert "ended before you submitted" in said["idle"]
    verdict = drawing_round.who_beat_whom(challenge, ranking)
    assert "Of 3 curves, **3** beat CE" in verdict and "Another 2 did not submit" in verdict
    assert drawing_round.curves_table(ranking)["place"].tolist() == [1, 1, 3]
    for figure in (ranking_figure(challenge, ranking, narrow=True), curve_figure(challenge, flat)):
        go.Figure(figure.to_dict())
        assert list(figure.data[2].y) == list(FLAT)
