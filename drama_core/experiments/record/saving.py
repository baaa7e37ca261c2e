"""A record as a file. It is a scenario file too, so the library and the batch command open it."""

from typing import NamedTuple

import msgspec

from drama_core.experiments.record.entries import Record
from drama_core.experiments.scenarios import saving
from drama_core.experiments.scenarios.base import Data
from drama_core.experiments.scenarios.scenario import Scenario


class Work(Data, frozen=True):
    """`view` has the choices in the address of the `page` on which it was saved."""

    record: Record
    page: str = ""
    view: dict[str, str] = {}


class Saved(NamedTuple):
    """A file of format 3 or earlier has only the `scenario` that was on show."""

    scenario: Scenario
    work: Work | None


def to_file(scenario: Scenario, work: Work) -> bytes:
    return saving.to_json(scenario, work=msgspec.Raw(msgspec.json.encode(work)))


def from_file(content: bytes) -> Saved:
    envelope = saving.envelope_of(content)
    return Saved(saving.scenario_of(envelope), saving.decoded(envelope.work, Work | None))
