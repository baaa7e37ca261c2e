"""A table that the visitor uploaded or pasted, kept so that it can be read again with other choices."""

import io
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from drama_core.io.roles import Report
from drama_core.io.tables.formats import Source

# Naming one kind of place, or a plain value, withdraws the other kinds.
RIVALS = [{"zip"}, {"lat", "lon"}, {"place"}, {"value"}]


@dataclass(frozen=True)
class UploadedTable:
    """`content` has the files end to end, or is None if there was no room. `sizes` has their names and sizes.

    `choices` are the reader's arguments, and `refusal` says why the table could not be used.
    """

    name: str
    content: bytes | None
    sizes: tuple[tuple[str, int], ...]
    choices: dict[str, Any] = field(default_factory=dict)
    report: Report = field(default_factory=Report)
    refusal: str = ""
    confirmed: bool = False

    def source(self) -> Source:
        assert self.content is not None
        if len(self.sizes) < 2:
            return self.content
        whole, parts = io.BytesIO(self.content), []
        for name, size in self.sizes:
            parts.append(io.BytesIO(whole.read(size)))
            parts[-1].name = name
        return parts

    def choosing(self, arguments: Mapping[str, Any]) -> "UploadedTable":
        """Another sheet has other columns, so it starts afresh."""
        named = {role for role, choice in arguments.items() if choice}
        withdrawn = set[str]()
        if any(named & kind for kind in RIVALS):
            withdrawn = {role for kind in RIVALS if not named & kind for role in kind}
        earlier = {} if "sheet" in arguments else self.choices
        kept = {role: choice for role, choice in earlier.items() if role not in withdrawn}
        return replace(self, choices={**kept, **arguments})
