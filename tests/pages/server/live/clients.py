"""Visitors who upload and download over Streamlit's protocol, and a slow line for them to use."""

import queue
import socket
import socketserver
import threading
import time
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

import requests
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

PATIENCE = 120


class Client:
    """`elements` is what the last run of the page drew, as pairs of a kind and its message."""

    def __init__(self, url, socket, http):
        self.url, self.socket, self.http = url, socket, http
        self.page, self.session, self.share_menu, self.elements = "", "", "", []

    def send(self, message):
        self.socket.send(message.SerializeToString())

    def receive(self, field):
        while True:
            message = ForwardMsg.FromString(self.socket.recv(PATIENCE))
            if message.HasField("new_session"):
                self.session, self.elements = message.new_session.initialize.session_id, []
            if kind := message.delta.new_element.WhichOneof("type"):
                self.elements.append((kind, getattr(message.delta.new_element, kind)))
            if message.delta.add_block.popover.label == "Share":
                self.share_menu = message.delta.add_block.popover.id
            if message.HasField(field) and message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                return getattr(message, field)

    def run(self, page=None, *widgets):
        self.page = page or self.page
        self.send(BackMsg(rerun_script={"page_name": self.page, "widget_states": {"widgets": widgets}}))
        self.receive("script_finished")
        assert not self.drawn("exception")
        return self

    def open_share_menu(self):
        return self.run(None, {"id": self.share_menu, "bool_value": True})

    def drawn(self, kind, label=""):
        return [each for its_kind, each in self.elements if its_kind == kind and label in str(each)]

    def errors(self):
        return " ".join(alert.body for alert in self.drawn("alert") if alert.format == alert.ERROR)

    def ask_for(self, button):
        """Press a download button, and return the file's address."""
        request = {"session_id": self.session, "deferred_file": {"file_id": button.deferred_file_id}}
        self.send(BackMsg(backend_operation_request=request))
        response = self.receive("backend_operation_response")
        assert not response.error_msg
        return self.url + response.deferred_file.url

    def upload(self, content, label=""):
        """Drop a file in a box with none of the browser's checks, and return the HTTP status."""
        box = self.drawn("file_uploader", label)[0]
        self.send(BackMsg(file_urls_request={"file_names": ["mine.csv"], "session_id": self.session}))
        (urls,) = self.receive("file_urls_response").file_urls
        self.http.get(f"{self.url}/_stcore/health")
        status = self.http.put(
            self.url + urls.upload_url,
            files={"file": ("mine.csv", content)},
            headers={"X-Xsrftoken": self.http.cookies["_streamlit_xsrf"]},
        ).status_code
        if status == 204:
            file = {"name": "mine.csv", "size": len(content), "file_id": urls.file_id, "file_urls": urls}
            self.run(
                None,
                {"id": box.id, "file_uploader_state_value": {"uploaded_file_info": [file]}},
                {"id": self.share_menu, "bool_value": "saved scenario" in label},
            )
        return status


@contextmanager
def visit(url, page, resuming=None):
    protocols = ["streamlit", "no-token", resuming.session] if resuming else None
    stream = url.replace("http", "ws", 1) + "/_stcore/stream"
    options = {"max_size": None, "max_queue": None, "proxy": None, "open_timeout": PATIENCE}
    with connect(stream, subprotocols=protocols, **options) as websocket, requests.Session() as http:
        http.trust_env = False
        yield Client(url, websocket, http).run(page)


@contextmanager
def crowd(url, size):
    """Visitors who run a light page again and again."""
    done, arrived = threading.Event(), threading.Barrier(size + 1)

    def keep_busy():
        with visit(url, "play") as visitor:
            arrived.wait(PATIENCE)
            deadline = time.monotonic() + PATIENCE
            while not done.wait(0.02 * size) and time.monotonic() < deadline:
                visitor.run()

    threads = [threading.Thread(target=keep_busy) for _ in range(size)]
    for thread in threads:
        thread.start()
    try:
        arrived.wait(PATIENCE)
        yield
    finally:
        done.set()
        for thread in threads:
            thread.join()


@contextmanager
def delaying_proxy(url, round_trip):
    """The address of a local proxy to `url` that holds back every byte for half of `round_trip` seconds."""

    class Line(socketserver.BaseRequestHandler):
        def handle(self):
            with socket.create_connection(("127.0.0.1", urlsplit(url).port)) as upstream:
                back = threading.Thread(target=_relay, args=(upstream, self.request, round_trip / 2))
                back.start()
                _relay(self.request, upstream, round_trip / 2)
                back.join()

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Line) as proxy:
        proxy.daemon_threads = True
        threading.Thread(target=proxy.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{proxy.server_address[1]}"
        finally:
            proxy.shutdown()


def _relay(source, sink, delay):
    in_flight = queue.SimpleQueue()

    def read():
        with suppress(OSError):
            while data := source.recv(1 << 16):
                in_flight.put((time.monotonic() + delay, data))
        in_flight.put(None)

    threading.Thread(target=read, daemon=True).start()
    with suppress(OSError):
        for due, data in iter(in_flight.get, None):
            time.sleep(max(0, due - time.monotonic()))
            sink.sendall(data)
        sink.shutdown(socket.SHUT_WR)
