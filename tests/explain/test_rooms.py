import json
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import numpy as np
import pytest

from drama_core._utils.errors import InputError
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.value_sources import Observed
from drama_core.explain.games import rooms
from drama_core.explain.games.room_results import player_verdict, standings, who_beat_whom
from drama_core.explain.games.rooms import Rooms, Round, room_scenario
from drama_core.explain.games.screens import phone_screen, projector_screen
from drama_core.explain.games.take_or_pass import YOU

SETTINGS = room_scenario(presets.DEFAULT, 20)
SOURCES = [presets.CALIFORNIA_UTAH, *presets.DESIGNS.values()]


def play(room, key, choices):
    for take in choices:
        standing = room.join(key)
        room.move(key, standing.round.name, standing.seat.moves, bool(take))
    return room.join(key)


@pytest.fixture
def room():
    return Rooms().open("opener", Round(SETTINGS, seed=1))


def test_only_the_opener_reveals_starts_or_closes():
    hall = Rooms()
    room = hall.open("opener", Round(SETTINGS))
    with pytest.raises(InputError, match="Nobody has finished"):
        room.reveal("opener")
    play(room, "player", [True] * 10)
    for act in (room.reveal, lambda key: room.start(key, room.round), lambda key: hall.close(room, key)):
        for key in ("player", "", "é", room.code):
            with pytest.raises(InputError, match="Only the browser that opened"):
                act(key)
    assert (room.round.results, room.number, hall.find(room.code.upper())) == (None, 1, room)


def test_a_repeated_early_or_late_move_changes_nothing(room):
    first = room.join("a").round.name
    for turn in (0, 0, 2, -1, "1", None):
        room.move("a", first, turn, True)
    room.move("stranger", first, 0, True)
    assert room.join("a").seat.game.choices == (True,)
    assert room.progress() == [0.05]
    room.start("opener", Round(SETTINGS))
    room.join("a")
    room.move("a", first, 0, True)
    assert room.progress() == [0]


def test_the_reveal_ends_the_round(room):
    play(room, "done", [True] * 10)
    play(room, "slow", [True] * 9)
    room.reveal("opener")
    assert not play(room, "slow", [True]).seat.game.over
    assert "ended before you finished" in phone_screen(room.join("late"))["room"]["note"]
    assert (len(room.round.results.scores), room.round.results.unfinished, len(room.progress())) == (1, 1, 2)


def test_each_round_has_a_seed_of_its_own_and_the_three_rivals():
    settings = room_scenario(presets.DEFAULT.but(policies=("Optimal",), seed=7), 20)
    assert set(settings.policies) == {"First come", "CE", "CwG (practical)", "RAMS", "Optimal"}
    assert len({7, settings.seed, Round(settings).scenario.seed, Round(settings).scenario.seed}) == 4


def test_an_upload_is_refused():
    with pytest.raises(InputError, match="uploaded data"):
        room_scenario(presets.DEFAULT.but(source=Observed((1.0, 2.0), (1.0, 1.0))), 20)


def test_rooms_are_bounded_and_expire(monkeypatch):
    monkeypatch.setattr(rooms, "MAX_ROOMS", 2)
    monkeypatch.setattr(rooms, "MAX_PLAYERS", 2)
    now = [0.0]
    hall = Rooms(lambda: now[0])
    busy, idle = (hall.open(key, Round(SETTINGS)) for key in "ab")
    assert hall.open("a", Round(SETTINGS)) is busy
    with pytest.raises(InputError, match="All 2 rooms"):
        hall.open("c", Round(SETTINGS))
    now[0] = 3600 * rooms.IDLE_HOURS - 1
    idle.join("watcher")
    for key in "xyx":
        play(busy, key, [True])
    with pytest.raises(InputError, match="full"):
        busy.join("z")
    now[0] += 2
    with pytest.raises(InputError, match="has closed"):
        hall.find(idle.code)
    assert hall.find(busy.code) is busy
    assert hall.open("c", Round(SETTINGS)).number == 1


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("take", [True, False])
def test_a_screen_does_not_depend_on_requests_that_its_player_has_not_reached(source, take):
    settings = room_scenario(presets.DEFAULT.but(source=source), 20)
    room = Rooms().open("opener", Round(settings, seed=3))
    true_round = room.round
    other = Round(settings, seed=4)
    for _ in range(21):
        standing = room.join("a")
        reached = standing.seat.moves + (not standing.seat.game.over)
        screen = phone_screen(standing)
        assert screen["values"] == true_round.values[:reached].tolist()
        other.name = true_round.name
        other.values[:reached] = true_round.values[:reached]
        assert phone_screen(standing._replace(round=other)) == screen
        play(room, "a", [take])
    assert (screen["room"]["phase"], screen["rivals"]) == ("waiting", [])
    json.dumps(screen, allow_nan=False)


@pytest.mark.parametrize("source", SOURCES)
def test_the_results_agree_with_each_game_played_alone(source):
    room = Rooms().open("opener", Round(room_scenario(presets.DEFAULT.but(source=source), 10), seed=5))
    wishes = np.random.default_rng(0).random((12, 10)) < 0.5
    with ThreadPoolExecutor(4) as pool:
        games = [each.seat.game for each in pool.map(play, [room] * 12, "abcdefghijkl", wishes)]
    room.reveal("opener")
    results = room.round.results
    alone = [game.results() for game in games]
    assert results.scores == pytest.approx(sorted((runs[YOU].reward for runs in alone), reverse=True))
    assert results.shares == pytest.approx([sum(game.choices[n] for game in games) / 12 for n in range(10)])
    best = max(map(sum, combinations(results.values, games[0].scenario.budget)))
    assert results.rivals["Hindsight"] == pytest.approx(best)
    for name, taken in results.taken.items():
        assert results.values[taken].sum() == pytest.approx(results.rivals[name])
    ahead = sum(runs[YOU].reward > runs["CE"].reward + 1e-9 for runs in alone)
    assert results.above(results.rivals["CE"]) == ahead
    screen = json.loads(json.dumps(projector_screen(room.round, results), allow_nan=False))
    assert f"{ahead or 'none'} beat CE" in screen["average"]
    assert screen["crowd"]["mean"] == pytest.approx(np.mean([runs[YOU].reward for runs in alone]), rel=0.01)
    json.dumps(phone_screen(room.join("a")), allow_nan=False)


def test_a_tie_is_not_a_win(room):
    for key in "ab":
        game = play(room, key, room.round.runs["CE"].steps["action"]).seat.game
    room.reveal("opener")
    results = room.round.results
    assert "none beat CE" in who_beat_whom(results)
    assert "joint number 1 of 2" in player_verdict(results, game)
    assert standings(results, "").set_index("Policy").loc["CE", "Players level"] == "2"
