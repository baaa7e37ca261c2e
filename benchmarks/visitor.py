"""A visitor who speaks Streamlit's own protocol, so that thirty of them cost little beside the server."""

import asyncio
import json
import time
import urllib.request
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import Any

from streamlit.components.v2.bidi_component.main import _make_trigger_id
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

PICTURES = ("drama_figure", "drama_design", "drama_game")


class Visitor:
    def __init__(self, socket: ClientConnection, url: str, query: str) -> None:
        self.socket = socket
        self.url = url
        self.query = query
        self.page = ""
        self.page_hash = ""
        self.session = ""
        self.downloads: list[str] = []
        self.widgets: dict[str, str] = {}
        self.errors: list[str] = []
        self.waits: list[float] = []  # for each answer's first picture
        self.design = ""  # the id of Design's figure
        self.edits = 0

    async def open(self, page: str) -> float:
        self.page, self.widgets = page, {}
        return await self.change({})

    async def change(self, settings: dict[str, Any]) -> float:
        """Set widgets by key or label (True presses a button), and return the seconds until all is drawn.

        Where the page lacks one, as it may in another release or scenario, the page only runs again.
        """
        request = BackMsg()
        request.rerun_script.page_name, request.rerun_script.query_string = self.page, self.query
        for name in settings.keys() & self.widgets.keys():
            state = request.rerun_script.widget_states.widgets.add(id=self.widgets[name])
            setattr(state, "trigger_value" if settings[name] is True else "double_value", settings[name])
        self.downloads = []
        return await self._run(request)

    async def drag(self, edit: dict[str, Any]) -> float:
        """Let go of a handle on Design, and return the seconds until the page is complete."""
        self.edits += 1
        request = BackMsg()
        request.rerun_script.page_script_hash, request.rerun_script.query_string = self.page_hash, self.query
        value = {**edit, "serial": self.edits}
        self.downloads = []
        request.rerun_script.widget_states.widgets.add(id=self.design, json_value="{}")
        state = request.rerun_script.widget_states.widgets.add(id=_make_trigger_id(self.design, "events"))
        state.json_trigger_value = json.dumps([{"event": "edit", "value": value}])
        return await self._run(request)

    async def _run(self, request: BackMsg) -> float:
        start, has_picture = time.perf_counter(), False
        await self.socket.send(request.SerializeToString())
        while True:
            data = await self.socket.recv(decode=False)
            message = ForwardMsg.FromString(data)
            if message.HasField("page_info_changed"):
                self.query = message.page_info_changed.query_string
            self.session = message.new_session.initialize.session_id or self.session
            self.page_hash = message.navigation.page_script_hash or self.page_hash
            element = message.delta.new_element
            kind = element.WhichOneof("type")
            if element.bidi_component.component_name in PICTURES and not has_picture:
                has_picture = True
                self.waits.append(time.perf_counter() - start)
            if element.bidi_component.component_name == "drama_design":
                self.design = element.bidi_component.id
            if kind in ("number_input", "button"):
                widget = getattr(element, kind)
                self.widgets[widget.label] = self.widgets[widget.id.split("-", 2)[-1]] = widget.id
            elif kind == "download_button" and element.download_button.deferred_file_id:
                self.downloads.append(element.download_button.deferred_file_id)
            elif kind == "exception" or (kind == "alert" and element.alert.format == element.alert.ERROR):
                self.errors.append(str(element)[:300])
            if (
                message.HasField("script_finished")
                and message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN
            ):
                self.errors += [] if has_picture else [f"No picture on {self.page}."]
                return time.perf_counter() - start

    async def download(self, file: str) -> float:
        """Ask for a file that is made on demand, and fetch it."""
        request = BackMsg()
        request.backend_operation_request.request_id = "download"
        request.backend_operation_request.session_id = self.session
        request.backend_operation_request.deferred_file.file_id = file
        start = time.perf_counter()
        await self.socket.send(request.SerializeToString())
        message = ForwardMsg()
        while not message.HasField("backend_operation_response"):
            message = ForwardMsg.FromString(await self.socket.recv(decode=False))
        answer = message.backend_operation_response
        if answer.error_msg or not await asyncio.to_thread(_fetch, self.url + answer.deferred_file.url):
            self.errors.append(f"No download on {self.page}. {answer.error_msg}")
        return time.perf_counter() - start


def _fetch(url: str) -> bytes:
    with suppress(OSError), urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as file:
        return bytes(file.read())
    return b""


@asynccontextmanager
async def visit(url: str, query: str = "") -> AsyncIterator[Visitor]:
    address = url.replace("http", "ws", 1) + "/_stcore/stream"
    async with connect(address, max_size=None, proxy=None, ping_interval=None, open_timeout=60) as socket:
        yield Visitor(socket, url, query)
