"""Notices that the source has changed under a running server, as it does on a push to Community Cloud.

Streamlit then runs the new pages with the old modules. So this file imports nothing of the project's.
"""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

import streamlit as st
from cachetools.func import ttl_cache

NOTICE = (
    "This app was updated while it was running, and some pages may not work until it is restarted. "
    "On Community Cloud, its owner can choose **Manage app**, then **Reboot app**."
)
CHECK_SECONDS = 5


def _source_files() -> list[Path]:
    core = find_spec("drama_core")
    folders = [Path(__file__).parents[2], *map(Path, (core and core.submodule_search_locations) or [])]
    return sorted(file for folder in folders for file in folder.rglob("*.py"))


@ttl_cache(ttl=CHECK_SECONDS)
def _source_digest() -> bytes:
    """Of the contents, since a checkout may rewrite a file without changing it."""
    try:
        return hashlib.sha256(b"".join(file.read_bytes() for file in _source_files())).digest()
    except OSError:  # the update is under way
        return b""


_LOADED = _source_digest()


@contextmanager
def notice_of_updates() -> Iterator[None]:
    """Run the block. After an update, say to restart, in place of any error that the update causes."""
    if _source_digest() != _LOADED:
        st.toast(NOTICE, icon=":material/restart_alt:", duration="infinite")
    try:
        yield
    except Exception:
        _source_digest.cache_clear()
        if _source_digest() == _LOADED:
            raise
        st.warning(NOTICE)
