"""Mounts the small browser components whose files lie beside this one."""

from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from drama_core._utils.cache import digest

FOLDER = Path(__file__).parent


@cache
def _files(name: str) -> dict[str, Any]:
    files = {file.suffix[1:]: file.read_text(encoding="utf-8") for file in FOLDER.glob(f"{name}.*")}
    if "numbers(" in files["js"]:
        files["js"] = (FOLDER / "arrays.js").read_text(encoding="utf-8") + files["js"]
    return files


def mount(name: str, key: str, data: dict[str, Any], **more: Any) -> Any:
    # Registered on each use: the registry belongs to the running server, not to this module.
    return st.components.v2.component(f"drama_{name}", **_files(name))(key=key, data=data, **more)


def player(charts: list[str], playback: dict[str, Any], **more: Any) -> None:
    """Play, pause, step and scrub for the charts with these keys."""
    data = {**playback, "charts": charts, **more}
    mount("player", f"{charts[0]}_player", {**data, "digest": digest(data)})
