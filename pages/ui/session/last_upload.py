"""The visitor's last upload of demand, kept so that it can be read again."""

import io
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from drama_core.io.fulfillment.demand import Demand
from drama_core.io.questions import Question
from drama_core.io.tables.formats import Source

# Naming one kind of place, or a plain value, withdraws the other kinds.
RIVALS = [{"zip"}, {"lat", "lon"}, {"place"}, {"value"}]
Use = Callable[[str, Demand], None]


@dataclass
class Upload:
    """The last upload, kept so that it can be read again with other choices.

    `content` has the files end to end, or is None if there was no room. `sizes` has their names and sizes.
    `uses` has each page's function that was given it, since another page may be showing other data.
    """

    name: str
    content: bytes | None
    choices: dict[str, Any] = field(default_factory=dict)
    taken: dict[str, str] = field(default_factory=dict)
    sheets: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    sizes: list[tuple[str, int]] = field(default_factory=list)
    asked: list[Question] = field(default_factory=list)
    uses: set[Use] = field(default_factory=set)

    def source(self, content: bytes) -> Source:
        if len(self.sizes) < 2:
            return content
        whole, parts = io.BytesIO(content), []
        for name, size in self.sizes:
            parts.append(io.BytesIO(whole.read(size)))
            parts[-1].name = name
        return parts

    def choose(self, arguments: Mapping[str, Any]) -> None:
        if "sheet" in arguments:
            self.choices = {}
        named = {role for role, choice in arguments.items() if choice}
        if any(named & kind for kind in RIVALS):
            self.choices |= {role: None for kind in RIVALS if not named & kind for role in kind}
        self.choices |= arguments


def keep(upload: Upload) -> None:
    st.session_state["upload:last"] = upload


def last() -> Upload | None:
    return st.session_state.get("upload:last")


def read_for(use: Use) -> Upload | None:
    """The last upload, if it is what this page shows or has just refused."""
    upload = last()
    return upload if upload is not None and use in upload.uses else None


def set_aside(use: Use) -> None:
    if (upload := last()) is not None:
        upload.uses.discard(use)


def forget() -> None:
    for key in ("upload:last", "held:file", "held:demand"):
        st.session_state.pop(key, None)
