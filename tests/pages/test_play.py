import json
import secrets

import pytest

from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.value_sources import Observed
from drama_core.explain.games.draw_a_policy import with_curve
from drama_core.explain.games.take_or_pass import Game
from pages.ui.session.room_link import ROOMS
from tests.pages.entered import scenario_of
from tests.pages.figures import figures

KINDS_OF_VALUES = ["A gap with thin edges (β = 1)", "Three types", "Two clusters and an atom"]


def press(app, label):
    next(button for button in app.button if button.label == label).click().run()
    assert not app.exception and not app.error


def screen(app):
    (game,) = [each.proto for each in app.get("bidi_component") if each.proto.component_name == "drama_game"]
    return json.loads(game.json)["screen"]


def test_a_link_deals_the_same_offers_to_everyone(visit):
    game = Game.start(presets.DEFAULT.but(seed=7), 20)
    values = game.problem.arrivals(7, game.path)[1]
    assert screen(visit("play", seed="7", candidates="20"))["values"] == values.round().tolist()


@pytest.mark.parametrize("source", [presets.CALIFORNIA_UTAH, *map(presets.DESIGNS.get, KINDS_OF_VALUES)])
def test_a_finished_game_gets_its_thresholds_and_mistakes(visit, source):
    app = visit("play", presets.PLAIN.but(source=source, policies=("CE",)), candidates="20")
    assert [rival["name"] for rival in screen(app)["rivals"]] == ["Hindsight", "First come", "CE"]
    assert len(figures(app)) == 1  # the game
    app.session_state["visit"].kept["played"] = {"deal": screen(app)["deal"], "choices": [True] * 20}
    assert screen(app.run())["isReported"] and len(figures(app)) == 2
    assert "You took it" in app.table[0].value["Your mistake"].tolist()


def test_a_dead_link_says_so_and_offers_a_game_alone(visit):
    app = visit("play", room="**gone**")
    assert "This room has closed" in app.warning[0].value
    press(app, "Play on your own")
    assert screen(app)["total"] == 30


def test_an_upload_cannot_open_a_room(visit):
    app = visit("play", presets.DEFAULT.but(source=Observed((1.0, 2.0), (1.0, 1.0))))
    assert next(button for button in app.button if button.label == "Open a room").disabled
    assert any("would show your uploaded data" in caption.value for caption in app.caption)


@pytest.mark.parametrize("game", [{"mode": "Draw a policy"}, {"candidates": "20"}, {"candidates": "30"}])
def test_a_running_round_ends_only_by_the_button_that_says_so(visit, game):
    key = secrets.token_hex(16)
    press(visit("play", session={"room:key": key}, **game), "Open a room")
    room = ROOMS.of(key)
    running = room.round

    new_tab = visit("play")
    press(new_tab, "Open a room")
    new_tab.session_state["room:key"] = key  # the browser answers
    assert room.code in new_tab.run().query_params["room"]
    assert room.round is running

    back = visit("play", session={"room:key": key}, candidates="40")
    press(back, "Back to your room")
    assert room.code in back.query_params["room"]
    assert room.round is running

    press(visit("play", session={"room:key": key}, candidates="40"), "Play this in your room")
    assert (room.number, room.round.settings.horizon) == (2, 40)
    ROOMS.close(room, key)


def test_a_drawn_policy_is_exported_and_can_be_started_again(visit):
    drawn = with_curve(presets.DEFAULT, (240.0,) * 8)
    app = visit("play", drawn, mode="Draw a policy")
    app.toggle(key="curve:code").set_value(True).run()
    assert any("dc.ThresholdCurve(" in each.value and "-3.0: 240" in each.value for each in app.code)
    press(app, "Start again")
    assert scenario_of(app) == presets.DEFAULT


def test_drawing_says_when_there_is_nothing_to_decide(visit):
    app = visit("play", presets.DEFAULT.but(share=1.0), mode="Draw a policy")
    assert "nothing for a policy to decide" in app.error[0].value
    assert not app.number_input(key="budget").set_value(100).run().error
