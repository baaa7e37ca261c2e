"""Rooms in which a class plays the same game. They live in memory, and any thread may use them.

A person is known only by a key, a random text that their browser keeps.
"""

import secrets
import threading
import time
from collections.abc import Callable
from typing import NamedTuple

from drama_core._utils.errors import InputError
from drama_core._utils.randomness import MAX_SEED
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.explain.games.draw_a_policy import without_curve
from drama_core.explain.games.drawing_round import Drawing, DrawingRound, DrawingStanding
from drama_core.explain.games.room_results import RoomResults
from drama_core.explain.games.take_or_pass import Game
from drama_core.policies.cwg import PRACTICAL
from drama_core.problems.multisecretary.problem import Multisecretary

MAX_ROOMS = 50
MAX_PLAYERS = 300
IDLE_HOURS = 2
RIVALS = ("CE", PRACTICAL, "RAMS")
CODE_LETTERS = "bcdfghjkmnpqrstvwxz23456789"  # none that look alike, and no vowels to spell a word
CODE_LENGTH = 6
UPLOAD_REFUSAL = (
    "A room would show your uploaded data to its players, so it cannot use this scenario. "
    "Choose one on Design, or a bundled sample on Demand."
)


def refuse_uploads(scenario: Scenario) -> None:
    if scenario.source.uploaded:
        raise InputError(UPLOAD_REFUSAL)


def room_scenario(scenario: Scenario, candidates: int) -> Scenario:
    """What a room plays. Its seed does not count, since each round draws a secret one."""
    refuse_uploads(scenario)
    game = Game.start(without_curve(scenario), candidates)  # "Your curve" would not be the players'
    return game.scenario.with_policies([*RIVALS, *game.scenario.policies]).but(seed=0)


class Seat(NamedTuple):
    """`moves` were made by hand. A game that has nothing left to choose runs on without its player."""

    game: Game
    moves: int = 0


class Round:
    """One set of requests to take or pass. Making it runs the policies, once for everyone."""

    def __init__(self, settings: Scenario, seed: int | None = None) -> None:
        self.settings = settings
        self.name = secrets.token_hex(4)  # moves carry it, so a late one cannot land in the next round
        self.scenario = settings.but(seed=secrets.randbelow(MAX_SEED) if seed is None else seed)
        self.problem = self.scenario.problem_as(Multisecretary)
        game = Game(self.scenario)
        self.values = game.values
        self.runs = game.policy_runs()
        self.seats: dict[str, Seat] = {}
        self.results: RoomResults | None = None

    def add_player(self, key: str) -> None:
        self.seats[key] = Seat(Game(self.scenario))

    def standing(self, key: str, number: int) -> "Standing":
        return Standing(self, number, self.seats.get(key) or Seat(Game(self.scenario)), self.results)

    def progress(self) -> list[float]:
        return [len(seat.game.choices) / self.scenario.horizon for seat in self.seats.values()]

    def finish(self) -> None:
        finished = [seat.game.choices for seat in self.seats.values() if seat.game.over]
        self.results = RoomResults.of(self.problem, self.runs, finished, len(self.seats) - len(finished))


class Standing(NamedTuple):
    """One player's place at one moment. Someone who comes after the reveal has an unplayed seat."""

    round: Round
    number: int
    seat: Seat
    results: RoomResults | None


AnyRound = Round | DrawingRound


class GameRoom:
    def __init__(self, code: str, opener: str, first: AnyRound, clock: Callable[[], float]) -> None:
        self.code = code
        self.round = first
        self.number = 1
        self.last_used = clock()
        self._opener = opener
        self._clock = clock
        self._lock = threading.Lock()

    def opened_by(self, key: str) -> bool:
        return secrets.compare_digest(key.encode(), self._opener.encode())

    def require_opener(self, key: str) -> None:
        if not self.opened_by(key):
            raise InputError("Only the browser that opened this room can do that.")

    def join(self, key: str) -> Standing | DrawingStanding:
        """Seats a newcomer. Looking does not keep a room alive, or a forgotten phone would."""
        with self._lock:
            current = self.round
            if key not in current.seats and current.results is None:
                if len(current.seats) >= MAX_PLAYERS:
                    raise InputError(
                        f"This room is full, with {MAX_PLAYERS} players. Share with a neighbour."
                    )
                current.add_player(key)
            return current.standing(key, self.number)

    def move(self, key: str, round_name: object, turn: object, take: bool) -> None:
        """`turn` counts from 0. A move that is repeated, early or late changes nothing."""
        with self._lock:
            current = self.round
            if not isinstance(current, Round) or current.results is not None:
                return
            seat = current.seats.get(key)
            if seat and not seat.game.over and (round_name, turn) == (current.name, seat.moves):
                current.seats[key] = Seat(seat.game.decide(take), seat.moves + 1)
                self.last_used = self._clock()

    def draw(self, key: str, round_name: str, drawing: Drawing) -> None:
        """Keeps a player's curves. Those that come after the reveal, or for another round, change nothing."""
        with self._lock:
            current = self.round
            if not isinstance(current, DrawingRound) or current.results is not None:
                return
            if current.name == round_name and key in current.seats:
                submitted = drawing.submitted or current.seats[key].submitted
                current.seats[key] = Drawing(drawing.draft, submitted)
                self.last_used = self._clock()

    def progress(self) -> list[float]:
        """The share of the game that each player has behind them, furthest first."""
        with self._lock:
            return sorted(self.round.progress(), reverse=True)

    def reveal(self, key: str) -> None:
        """Ends the round. Only finished games count."""
        self.require_opener(key)
        with self._lock:
            if 1 not in self.round.progress():
                raise InputError("Nobody has finished yet. Wait for at least one player.")
            self.round.finish()
            self.last_used = self._clock()

    def start(self, key: str, following: AnyRound) -> None:
        self.require_opener(key)
        with self._lock:
            self.round = following
            self.number += 1
            self.last_used = self._clock()


class Rooms:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._rooms: dict[str, GameRoom] = {}
        self._clock = clock
        self._lock = threading.RLock()

    def _living(self) -> dict[str, GameRoom]:
        oldest = self._clock() - 3600 * IDLE_HOURS
        self._rooms = {code: room for code, room in self._rooms.items() if room.last_used > oldest}
        return self._rooms

    def find(self, code: str) -> GameRoom:
        with self._lock:
            room = self._living().get(code.strip().lower())
        if room is None:
            raise InputError(
                f"This room has closed, or its link was mistyped. A room ends after {IDLE_HOURS} hours "
                "without a move, or when the app restarts. Ask for a new link."
            )
        return room

    def of(self, opener: str) -> GameRoom | None:
        with self._lock:
            return next((room for room in self._living().values() if room.opened_by(opener)), None)

    def open(self, opener: str, first: AnyRound) -> GameRoom:
        """An opener has one room. If it is open already, `first` is its next round, and its link stays."""
        with self._lock:
            if (room := self.of(opener)) is not None:
                room.start(opener, first)
                return room
            if len(self._rooms) >= MAX_ROOMS:
                raise InputError(
                    f"All {MAX_ROOMS} rooms on this server are in use. Try later, or run your own copy."
                )
            code = _new_code()
            while code in self._rooms:
                code = _new_code()
            room = self._rooms[code] = GameRoom(code, opener, first, self._clock)
            return room

    def close(self, room: GameRoom, key: str) -> None:
        room.require_opener(key)
        with self._lock:
            self._rooms.pop(room.code, None)


def _new_code() -> str:
    return "".join(secrets.choice(CODE_LETTERS) for _ in range(CODE_LENGTH))
