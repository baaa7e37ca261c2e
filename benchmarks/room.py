"""A lecturer and a hundred players in one room on a local server.

All join within a few seconds and play a whole game, thinking briefly before each move. Those who have
finished keep asking for the results, and the projector for its count, as often as a browser does.
"""

import argparse
import asyncio
import json
import random
import secrets
import sys
import time
from typing import Any
from urllib.parse import parse_qs

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from benchmarks.harness import Server, server
from benchmarks.measure import peak_megabytes, report
from benchmarks.visitor import Visitor, visit

JOINING_SECONDS, ASK_SECONDS, REFRESH_SECONDS = 10, 3, 1


class Browser:
    """Speaks for the room's components, and reruns only their fragment as a browser does."""

    def __init__(self, visitor: Visitor) -> None:
        self.visitor = visitor
        self.places: dict[str, tuple[str, str]] = {}  # a widget's name to its id and its fragment's
        self.screen: dict[str, Any] = {}

    async def send(self, widget: str = "", value: Any = None) -> float:
        """True presses a button, and a dict is a component's state. Returns the seconds until the answer."""
        request = BackMsg()
        rerun = request.rerun_script
        rerun.page_name = "play"
        rerun.query_string = self.visitor.query
        identifier, rerun.fragment_id = self.places[widget] if widget else ("", "")
        if value is True:
            rerun.widget_states.widgets.add(id=identifier, trigger_value=True)
        elif value is not None:
            rerun.widget_states.widgets.add(id=identifier, json_value=json.dumps(value))
        start = time.perf_counter()
        await self.visitor.socket.send(request.SerializeToString())
        while True:
            message = ForwardMsg.FromString(await self.visitor.socket.recv(decode=False))
            self._read(message)
            if (
                message.HasField("script_finished")
                and message.script_finished != message.FINISHED_EARLY_FOR_RERUN
            ):
                return time.perf_counter() - start

    def _read(self, message: ForwardMsg) -> None:
        if message.HasField("page_info_changed"):
            self.visitor.query = message.page_info_changed.query_string
        element = message.delta.new_element
        kind = element.WhichOneof("type")
        if kind == "button":
            self.places[element.button.label] = element.button.id, message.delta.fragment_id
        elif kind == "bidi_component":
            component = element.bidi_component
            self.places[component.component_name] = component.id, message.delta.fragment_id
            if component.component_name == "drama_game":
                self.screen = json.loads(component.json)["screen"]
        elif kind == "exception" or (kind == "alert" and element.alert.format == element.alert.ERROR):
            self.visitor.errors.append(str(element)[:300])

    async def identify(self) -> float:
        return await self.send("drama_identity", {"key": secrets.token_hex(16)})


class Lecture:
    def __init__(self, url: str, pause: tuple[float, float]) -> None:
        self.url = url
        self.pause = pause
        self.joins: list[float] = []
        self.moves: list[float] = []
        self.asks: list[float] = []
        self.errors: list[str] = []
        self.finished = 0

    async def player(self, code: str, number: int) -> None:
        rng = random.Random(number)
        await asyncio.sleep(rng.uniform(0, JOINING_SECONDS))
        async with visit(self.url, f"room={code}") as visitor:
            phone = Browser(visitor)
            self.joins.append(await phone.send() + await phone.identify())
            while phone.screen["room"]["phase"] == "playing":
                await asyncio.sleep(rng.uniform(*self.pause))
                move = {
                    "round": phone.screen["deal"],
                    "turn": len(phone.screen["room"]["choices"]),
                    "take": rng.random() < 0.5,
                }
                self.moves.append(await phone.send("drama_game", {"move": move}))
                if len(phone.screen["room"]["choices"]) != move["turn"] + 1:
                    self.errors.append("A move was not made.")
            self.finished += 1
            while phone.screen["room"]["phase"] == "waiting":
                await asyncio.sleep(ASK_SECONDS)
                self.asks.append(await phone.send("drama_game", {"asked": time.time()}))
            self.errors += visitor.errors + ([] if phone.screen["rivals"] else ["A player got no score."])


def processor_seconds(app: Server) -> float:
    return sum(psutil.Process(app.pid).cpu_times()[:2])


async def one_round(app: Server, players: int, pause: tuple[float, float]) -> bool:
    lecture = Lecture(app.url, pause)
    async with visit(app.url) as visitor:
        projector = Browser(visitor)
        await projector.send()
        await projector.send("Open a room", True)
        await projector.identify()
        code = parse_qs(visitor.query)["room"][0]
        before = processor_seconds(app)
        playing = asyncio.gather(*(lecture.player(code, number) for number in range(players)))
        while lecture.finished < players and not playing.done():
            await asyncio.sleep(REFRESH_SECONDS)
            await projector.send("Reveal the results")
        spent = processor_seconds(app) - before
        reveal = await projector.send("Reveal the results", True)
        await playing
    errors = lecture.errors + visitor.errors
    moves = lecture.moves
    print(
        f"{len(moves):,} moves: median {np.median(moves):.3f} s, slowest {max(moves):.2f} s",
        f"Server's processor time: {1000 * spent / len(moves):.1f} ms a move, which includes the joining, "
        f"the projector and {len(lecture.asks):,} requests for the results",
        f"Slowest joining {max(lecture.joins):.2f} s, the reveal {reveal:.2f} s",
        *errors[:3],
        sep="\n",
    )
    return all(
        [
            report("Errors", len(errors), 0, ""),
            report("95th-percentile move", float(np.quantile(moves, 0.95)), 1, " s"),
            report("Peak memory", peak_megabytes(app.pid), 690, " MB"),
        ]
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--players", type=int, default=100)
    parser.add_argument(
        "--pause", type=float, nargs=2, default=(1, 3), metavar=("LEAST", "MOST"), help="seconds"
    )
    options = parser.parse_args()
    with server() as running:
        sys.exit(not asyncio.run(one_round(running, options.players, options.pause)))
