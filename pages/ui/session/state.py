"""One visitor's record of what they entered, and the earlier ones that Undo brings back."""

import secrets
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import streamlit as st

from drama_core._utils.randomness import MAX_SEED
from drama_core.experiments.record import changes, tables
from drama_core.experiments.record.entries import Record
from drama_core.experiments.record.workspace import Workspace
from drama_core.experiments.scenarios.scenario import Scenario
from pages.ui.server import limits, uploads
from pages.ui.server.memory_budget import Claim
from pages.ui.server.reading import reading

UNDO_STEPS = 50


class Step(NamedTuple):
    """The `record` on the other side of a change, which was made on `page`."""

    record: Record
    page: str
    gesture: object = None


Steps = tuple[Step, ...]


@dataclass(eq=False)
class Visit:
    """All that outlasts a reload. `views` are each page's, and `kept` has drafts, games and results."""

    space: Workspace = field(default_factory=Workspace)
    past: Steps = ()
    future: Steps = ()
    claim: Claim | None = None
    page: str = ""
    family: str = "multisecretary"
    supposing: bool = False
    gesture: object = None
    views: dict[str, dict[str, str]] = field(default_factory=dict)
    kept: dict[str, Any] = field(default_factory=dict)
    token: str = field(default_factory=secrets.token_hex)


def visit() -> Visit:
    if "visit" not in st.session_state:
        st.session_state["visit"] = Visit()
    return st.session_state["visit"]


def space() -> Workspace:
    return visit().space


def current() -> Scenario:
    return space().scenario(visit().family, visit().supposing)


def switch_to(family: str) -> None:
    visit().family = family


def enter(change: Callable[..., Workspace], *arguments: Any, **named: Any) -> None:
    """Make one of `changes`, as one step of Undo. If it raises InputError, nothing has changed."""
    now = visit()
    changed = change(now.space, *arguments, **named)
    if changed.record == now.space.record:
        return
    changed.check(now.space.record)
    goes_on = now.gesture is not None and now.past and now.past[-1].gesture == now.gesture
    step = Step(now.space.record, now.page, now.gesture)
    _move(changed, now.past if goes_on else (*now.past, step)[-UNDO_STEPS:], ())


def adopt(scenario: Scenario) -> None:
    """Enter an edited copy of the current scenario."""
    scenario.problem()
    enter(changes.edited, scenario, visit().supposing)


def replace(scenario: Scenario) -> None:
    """Enter a wholly different scenario, and show it."""
    enter(changes.opened, scenario)
    switch_to(scenario.family)


def next_path() -> None:
    adopt(current().but(seed=(current().seed + 1) % MAX_SEED))


@contextmanager
def gesture(name: str, serial: object) -> Iterator[None]:
    """All the edits of one drag are one change."""
    visit().gesture = visit().token, name, serial
    try:
        yield
    finally:
        visit().gesture = None


def undo() -> None:
    if (now := visit()).past:
        record, page, _ = now.past[-1]
        _move(workspace_of(record), now.past[:-1], (Step(now.space.record, page), *now.future))


def redo() -> None:
    if (now := visit()).future:
        record, page, _ = now.future[0]
        _move(workspace_of(record), (*now.past, Step(now.space.record, page)), now.future[1:])


def read(
    kind: tables.Kind, table: tables.Table, stop_button: bool = False, contents: Sequence[bytes] = ()
) -> tables.Reading:
    """A widget's callback cannot show a Stop button."""
    known = space().readings.get(kind)
    if known is not None and known.table.reads_like(table):
        return tables.Reading(table, known.report, known.content)
    with reading(table.size, table.files[0].start(), stop_button):
        return tables.read(kind, table, limits.upload_rows(), contents)


def workspace_of(record: Record, stop_button: bool = False) -> Workspace:
    return Workspace(
        record, {kind: read(kind, each, stop_button) for kind, each in record.data.tables.items()}
    )


def _move(space: Workspace, past: Steps, future: Steps) -> None:
    """Uploads in the history count against the server's budget, so the oldest steps go if room is short."""
    now = visit()
    before, after = (list(map(id, [each.orders, *each.record.uploads()])) for each in (now.space, space))
    if before != after:
        needs = space.megabytes_with([step.record for step in (*past, *future)])[: len(past) + 1]
        dropped, now.claim = uploads.hold_first(needs, instead_of=now.claim)
        past = past[dropped:]
    now.space, now.past, now.future = space, past, future
