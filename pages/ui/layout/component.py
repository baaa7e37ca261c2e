"""Mounts the small browser components whose files lie in `browser/`."""

from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

FOLDER = Path(__file__).with_name("browser")


@cache
def _files(name: str) -> dict[str, Any]:
    return {kind: (FOLDER / f"{name}.{kind}").read_text(encoding="utf-8") for kind in ("html", "css", "js")}


def mount(name: str, key: str, data: dict[str, Any], **more: Any) -> Any:
    # Registered on each use: the registry belongs to the running server, not to this module.
    return st.components.v2.component(f"drama_{name}", **_files(name))(key=key, data=data, **more)


def player(charts: list[str], playback: dict[str, Any], **more: Any) -> None:
    """Play, pause, step and scrub for the charts with these keys."""
    mount("player", f"{charts[0]}_player", {**playback, "charts": charts, **more})
