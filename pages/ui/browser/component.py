"""Mounts the components that run in the browser.

Those in `modules/` are JavaScript modules with JSDoc types, which `make lint-js` checks. A component is
`NAME.js` with an optional `NAME.css` and `NAME.html`. The scripts beside this file are not checked.
"""

import json
import re
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import streamlit as st

from drama_core._utils.cache import digest

SCRIPTS = Path(__file__).parent
MODULES = SCRIPTS / "modules"
LOCAL_IMPORT = re.compile(r' from "\./([\w-]+\.js)";')
COMMENT_BLOCK = re.compile(r"^ */\*\*.*?\*/", re.MULTILINE | re.DOTALL)
LOADER = (MODULES / "loader.js").read_text(encoding="utf-8")


@cache
def _files(name: str) -> dict[str, Any]:
    folder = MODULES if (MODULES / f"{name}.js").exists() else SCRIPTS
    files = {file.suffix[1:]: file.read_text(encoding="utf-8") for file in folder.glob(f"{name}.*")}
    if folder == MODULES:
        files["js"] = _bundle(f"{name}.js")
    elif "numbers(" in files["js"]:
        files["js"] = (SCRIPTS / "arrays.js").read_text(encoding="utf-8") + files["js"]
    return files


def module_sources(file: str) -> dict[str, str]:
    """A module and all that it imports, by file name. Each comes after those that it needs."""
    source = (MODULES / file).read_text(encoding="utf-8")
    found: dict[str, str] = {}
    for imported in LOCAL_IMPORT.findall(source):
        found |= module_sources(imported)
    return found | {file: COMMENT_BLOCK.sub("", source)}


def _bundle(file: str) -> str:
    """Streamlit sends a component as one text."""
    return f"{LOADER}\nexport default await load({json.dumps(module_sources(file))});"


def mount(name: str, key: str, data: dict[str, Any], isolated: bool = True, **more: Any) -> Any:
    """An `isolated` component is out of reach of the page's styles and scripts."""
    # Registered on each use: the registry belongs to the running server, not to this module.
    component = st.components.v2.component(f"drama_{name}", isolate_styles=isolated, **_files(name))
    more |= {event: partial(_if_mounted, key, each) for event, each in more.items() if callable(each)}
    return component(key=key, data=data, **more)


def _if_mounted(key: str, callback: Callable[[], None]) -> None:
    """A last event can arrive with a change of page, after Streamlit has dropped the component's state."""
    if key in st.session_state:
        callback()


def player(charts: list[str], playback: dict[str, Any], **more: Any) -> None:
    """Play, pause, step and scrub for the charts with these keys."""
    data = {**playback, "charts": charts, **more}
    mount("player", f"{charts[0]}_player", {**data, "digest": digest(data)})
