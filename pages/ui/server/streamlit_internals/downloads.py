"""Serves every download button that is given a function.

Streamlit sweeps its store after anyone's script. That takes a file which has been made but not yet
fetched, and the function of a button which is still on screen while its page runs again. So the functions
are kept by their sessions instead, and the files until they are fetched.
"""

import secrets
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any
from weakref import WeakValueDictionary

import streamlit as st
from streamlit.runtime.download_data_util import convert_data_to_bytes_and_infer_mime
from streamlit.runtime.media_file_storage import MediaFileKind
from streamlit.runtime.memory_media_file_storage import MemoryFile
from streamlit.runtime.scriptrunner import get_script_run_ctx

from pages.ui.server.pending_downloads import File, PendingDownloads

PENDING = PendingDownloads(megabytes=50)


@dataclass(frozen=True)
class Offer:
    token: str
    page: str
    make: Callable[[], Any]
    name: str | None
    media_type: str | None

    def file(self) -> File:
        unsupported = TypeError("A download must be text or bytes.")
        content, inferred_type = convert_data_to_bytes_and_infer_mime(self.make(), unsupported)
        return File(self.name, self.media_type or inferred_type, content)


_offers = WeakValueDictionary[str, Offer]()


def _offer(
    make: Callable[[], Any],
    media_type: str | None,
    coordinates: str,
    file_name: str | None = None,
    *,
    element_id: str = "",
) -> str:
    """A button keeps its token for as long as its visitor stays on the page."""
    context = get_script_run_ctx()
    page = context.page_script_hash if context else ""
    earlier: dict[str, Offer] = st.session_state.get("downloads", {})
    on_page = {button: offer for button, offer in earlier.items() if offer.page == page}
    button = element_id or coordinates
    token = on_page[button].token if button in on_page else secrets.token_hex(16)
    offer = Offer(token, page, make, file_name, media_type)
    st.session_state["downloads"] = {**on_page, button: offer}
    _offers[token] = offer
    return token


def take_over(server: Any) -> None:
    """Streamlit's own manager keeps serving all other media."""
    manager = server.media_file_mgr
    storage = manager._storage
    stored_file = storage.get_file

    def make_file(token: str) -> str:
        return f"{storage._media_endpoint}/{PENDING.add(_offers[token].file)}"

    def get_file(name: str) -> MemoryFile:
        if (file := PENDING.fetch(name)) is None:
            return stored_file(name)
        return MemoryFile(file.content, file.media_type, MediaFileKind.DOWNLOADABLE, file.name)

    storage.get_file = get_file
    manager.execute_deferred = make_file
    manager.add_deferred = _offer
