"""Scenarios as files and links. Both hold the same versioned JSON, which is only ever read as data.

Every field is written out, so a later change of a default cannot change a saved scenario.
"""

import base64
import re
import zlib
from collections.abc import Mapping
from typing import Any
from urllib.parse import parse_qs, urlsplit

import msgspec
import numpy as np

from drama_core._utils.errors import InputError, shown
from drama_core.experiments.scenarios.fields import conformed, outline
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.io.tables.encoding import detect_encoding
from drama_core.io.tables.formats import File, file_bytes

FORMAT, VERSION = "drama-scenario", 4  # each version only adds to the last, so older ones read as they are
LINK_PARAMETER = "s"
MAX_FILE_BYTES = 12_000_000  # without the tables that were uploaded
MAX_ENTRIES = 600_000  # more than any scenario has; a number takes 2 bytes in a file and 32 in memory
MOST_SCENARIOS = 3  # of that size, in a file that has all of a visitor's work
MAX_LINK_LENGTH = 6000
MAX_LINK_BYTES = 200_000
_DAMAGED_LINK = "The link is damaged or incomplete. Copy the whole of it again."


class Envelope(msgspec.Struct):
    """`work` is all that a visitor had entered in the app. The library passes over it."""

    format: str
    version: int
    scenario: msgspec.Raw = msgspec.Raw(b"null")
    work: msgspec.Raw = msgspec.Raw(b"null")


class _ExactEnvelope(Envelope, forbid_unknown_fields=True):
    """A later version may add fields, so they are refused only once the version is known."""


def to_json(scenario: Scenario, indent: int = 1, work: msgspec.Raw | None = None) -> bytes:
    """Refuses a scenario that would not load."""
    scenario = conformed(scenario, Scenario, "scenario")
    scenario.problem()
    saved = {"format": FORMAT, "version": VERSION, "scenario": scenario}
    data = msgspec.json.encode(saved)
    _check_size(data, "Make the scenario smaller.")
    if work is not None:
        data = msgspec.json.encode(saved | {"work": work})
    return msgspec.json.format(data, indent=indent) if indent and len(data) < MAX_LINK_BYTES else data


def _check_size(data: bytes, remedy: str) -> None:
    if len(data) > MAX_FILE_BYTES or data.count(b",") > MAX_ENTRIES:
        raise InputError(
            f"A scenario file holds {MAX_FILE_BYTES / 1e6:.0f} MB and {MAX_ENTRIES:,} numbers at most, "
            f"and this is larger. {remedy}"
        )


def from_json(data: bytes) -> Scenario:
    return scenario_of(envelope_of(data))


def envelope_of(data: bytes) -> Envelope:
    encoding = detect_encoding(data)
    try:
        text = data if encoding in ("ascii", "utf-8", None) else data.decode(encoding)  # a copy is dear
        envelope = msgspec.json.decode(text, type=Envelope)
    except (ValueError, RecursionError):
        envelope = None
    if envelope is None or envelope.format != FORMAT or envelope.version < 1:
        raise InputError(
            "This is not a DRAMA Explorer scenario, or it is damaged. Save it again from the Share menu."
        )
    if envelope.version > VERSION:
        raise InputError(
            f"This scenario is from a newer DRAMA Explorer (format {shown(envelope.version)}; "
            f"this one reads {VERSION}). Update to open it."
        )
    if data.count(b",") > MOST_SCENARIOS * MAX_ENTRIES:
        raise InputError("The file has more numbers than a scenario holds. Check that it is one.")
    return _checked(text, _ExactEnvelope)


def scenario_of(envelope: Envelope) -> Scenario:
    _check_size(bytes(envelope.scenario), "Check that it is one.")
    scenario: Scenario = decoded(envelope.scenario, Scenario)
    scenario.problem()
    return scenario


def decoded(data: msgspec.Raw | str, kind: Any) -> Any:
    """Refuses an unknown field at any depth."""
    _checked(data, outline(kind))
    return _checked(data, kind)


def _checked(data: msgspec.Raw | bytes | str, kind: Any) -> Any:
    try:
        return msgspec.json.decode(data, type=kind)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"The scenario is damaged: {str(error)[:300]}. Correct that, or save it again."
        ) from None


def to_link(scenario: Scenario, is_private: bool = False) -> str:
    """The value of the link's parameter."""
    if is_private or scenario.source.uploaded:
        raise InputError("A link cannot carry uploaded data. Save the scenario as a file to share it.")
    data = to_json(scenario, indent=0)
    token = base64.urlsafe_b64encode(zlib.compress(data, 9)).decode().rstrip("=")
    if len(token) > MAX_LINK_LENGTH or len(data) > MAX_LINK_BYTES:
        raise InputError("This scenario is too large for a link. Save it as a file to share it.")
    return token


def from_link(token: str) -> Scenario:
    if len(token) > MAX_LINK_LENGTH:
        raise InputError("The link is too long to hold a scenario. Ask for the scenario as a file.")
    unpacker = zlib.decompressobj()
    try:
        data = unpacker.decompress(base64.urlsafe_b64decode(token + "==="), MAX_LINK_BYTES)
    except (ValueError, zlib.error):
        raise InputError(_DAMAGED_LINK) from None
    if not unpacker.eof:
        raise InputError(
            "The link unpacks to more than a scenario holds. Ask for it as a file."
            if len(data) == MAX_LINK_BYTES
            else _DAMAGED_LINK
        )
    return from_json(data)


def _encoded(content: Mapping[str, Any]) -> bytes:
    def plain(value: Any) -> Any:
        if isinstance(value, np.ndarray | np.number | np.bool_) and value.dtype != np.longdouble:
            return value.tolist()
        if isinstance(value, Mapping):
            return dict(value)
        raise TypeError(f"a {type(value).__name__} cannot be saved")

    try:
        return msgspec.json.encode(content, enc_hook=plain)
    except (TypeError, ValueError, OverflowError, RecursionError) as error:
        raise InputError(
            f"The scenario is damaged: {str(error)[:300]}. Use only numbers, text, lists and dicts."
        ) from None


def load_scenario(source: File | Mapping[str, Any]) -> Scenario:
    """Open a scenario that was saved or shared from the app.

    Parameters
    ----------
    source : path, file, bytes, str or dict
        A saved file, a copied link, or the file's JSON as a dict. A link is only read, never fetched.

    Returns
    -------
    Scenario
        It has `problem()`, the names in `policies`, `policy(name)`, `seed`, and `but(**changes)` for a copy.

    Examples
    --------
    >>> import drama_core as dc
    >>> source = {"kind": "clusters", "clusters": [{"low": 0, "high": 1}]}
    >>> saved = {"name": "Uniform", "source": source, "horizon": 100}
    >>> scenario = dc.load_scenario({"format": "drama-scenario", "version": 1, "scenario": saved})
    >>> round(dc.regret(scenario.problem(), scenario.policy("CE")).mean, 3)
    0.405
    """
    if isinstance(source, Mapping):
        return from_json(_encoded(source))
    if isinstance(source, str) and re.match("https?://", source):
        try:
            tokens = parse_qs(urlsplit(source).query).get(LINK_PARAMETER)
        except ValueError:
            raise InputError(_DAMAGED_LINK) from None
        if not tokens:
            raise InputError("The link holds no scenario. Copy it from the Share menu.")
        return from_link(tokens[0])
    return from_json(file_bytes(source))
