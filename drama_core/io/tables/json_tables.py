"""JSON as a table: a list of records or rows, a record a line, or an object of columns."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice, zip_longest
from typing import Any

from drama_core._utils.errors import Doubt, InputError
from drama_core._utils.progress import need, tick
from drama_core.io.tables.cell_text import MAX_CELL_LENGTH, MAX_COLUMNS, cell_text
from drama_core.io.tables.sheet import Row, Sheet, SizeBudget, count_matches, refuse_too_many_rows

LONGEST_RECORD = 1_000_000
LARGEST_WHOLE = 10_000_000  # characters of an object that is parsed in one go
OBJECT_FACTOR = 25  # memory for each of those
MAX_NESTING = 3
_GAP = re.compile(r"[\s,]*")
_RECORDS = re.compile(r"\[\s*\{")
_NEXT_RECORD = re.compile(r'\}[\s,]*\{\s*"')
# pandas.read_json took 15 times the file's size in memory. msgspec and ijson refuse NaN, which Python writes.
_DECODER = json.JSONDecoder(strict=False)

Records = Callable[[], Iterable[Any]]


def json_sheet(text: str, max_rows: int) -> Sheet:
    """A record within a record gives columns such as "address.zip". Lists within a record are not read."""
    # With one list at most, the records can be counted unread.
    if text.count("[") <= 1 and count_matches(_NEXT_RECORD, text, 0, len(text)) >= max_rows:
        refuse_too_many_rows(max_rows)
    records = _find_records(text.strip())
    names: dict[str, None] = {}
    nested, filled = "", 0
    for record in records():
        tick()
        filled += bool(record)
        if filled > max_rows + 1:  # the first may be a header
            refuse_too_many_rows(max_rows)
        for name, value in _fields(record) if isinstance(record, dict) else ():
            if isinstance(value, list):
                nested = nested or (name if value and isinstance(value[0], dict) else "")
            elif len(names) < MAX_COLUMNS:
                names[name] = None

    def rows() -> Iterator[Row]:
        if names:
            yield 1, list(names)
        for number, record in enumerate(records(), start=2 if names else 1):
            if isinstance(record, dict):
                record = list(map(dict(_fields(record)).get, names))
            values = record[:MAX_COLUMNS] if isinstance(record, list | tuple) else [record]
            yield number, [_text(value) for value in values]

    unread = Doubt(f"The lists in “{nested}” were not read. If they hold quantities, export a row an item.")
    notes = (unread,) if nested else ()
    return Sheet("", rows, SizeBudget(len(text)), notes=notes, stated_rows=filled + bool(names))


def _text(value: Any) -> str:
    return "" if isinstance(value, list | dict) else _encodable(cell_text(value))


def _encodable(text: str) -> str:
    """JSON can spell half of a surrogate pair."""
    return text if text.isascii() else text.encode(errors="replace").decode()


def _fields(record: dict[str, Any], prefix: str = "", depth: int = 1) -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        name = _encodable(prefix + key[:MAX_CELL_LENGTH])
        if isinstance(value, dict) and depth < MAX_NESTING:
            yield from _fields(value, f"{name}.", depth + 1)
        else:
            yield name, value


def _find_records(text: str) -> Records:
    if text.startswith("["):
        is_list_a_line = re.match(r"[^\n]*\]\s*\n\s*\[", text[:LONGEST_RECORD])
        return partial(_values, text, 0 if is_list_a_line else 1)
    if re.match(r"[^\n]*\}\s*\n\s*\{", text[:LONGEST_RECORD]) and _is_value(text[: text.index("\n")]):
        return partial(_values, text, 0)
    if len(text) <= LARGEST_WHOLE:
        need("records", OBJECT_FACTOR * len(text))
        return partial(iter, _table_in(_decode(text, 0, text, 0)[0]))
    if found := _RECORDS.search(text):
        return partial(_values, text, found.start() + 1)
    raise InputError("The JSON is too large to read in this layout. Save it as a list of records, or as CSV.")


def _is_value(line: str) -> bool:
    try:
        json.loads(line)
    except (ValueError, RecursionError):
        return False
    return True


def _table_in(document: dict[str, Any], depth: int = 1) -> list[Any]:
    if isinstance(document.get("columns"), list) and isinstance(document.get("data"), list):
        return [document["columns"], *document["data"]]
    parts = dict(islice(document.items(), MAX_COLUMNS))
    lists = [part for part in parts.values() if isinstance(part, list) and part]
    if tables := [part for part in lists if isinstance(part[0], dict | list)]:
        return max(tables, key=len)
    if len(lists) == len(parts) and len(set(map(len, lists))) == 1:
        return [list(parts), *zip_longest(*lists)]
    objects = [part for part in parts.values() if isinstance(part, dict) and part]
    inner = list(chain.from_iterable(part.values() for part in objects))
    if depth < MAX_NESTING and any(isinstance(value, list) and value for value in inner):
        return max((_table_in(part, depth + 1) for part in objects), key=len)
    if objects and len(objects) == len(parts):
        is_by_column = all(key.isdecimal() for key in objects[0])
        if is_by_column and len(set(map(len, objects))) == 1:
            return [list(parts), *([part.get(key) for part in objects] for key in objects[0])]
        return [{"key": key, **part} for key, part in document.items() if isinstance(part, dict)]
    return list(document.items()) if all(key.isdecimal() for key in parts) else [document]


def _values(text: str, start: int) -> Iterator[Any]:
    """The values from `start` to the end of their list. A window on the text bounds each one's size."""
    in_list = start > 0
    window, position = "", 0
    while True:
        if len(window) - position < LONGEST_RECORD and start + len(window) < len(text):
            start += position
            window, position = text[start : start + 2 * LONGEST_RECORD], 0
        gap = _GAP.match(window, position)
        if gap and gap.end() > position:
            position = gap.end()
        elif window.startswith("]", position) or (position == len(window) and not in_list):
            return
        else:
            value, position = _decode(window, position, text, start)
            yield value


def _decode(window: str, position: int, text: str, offset: int) -> tuple[Any, int]:
    try:
        return _DECODER.raw_decode(window, position)
    except (ValueError, RecursionError) as error:
        line = text.count("\n", 0, offset + getattr(error, "pos", position)) + 1
        raise InputError(
            f"The JSON breaks off in line {line:,}, or has a record of over a million characters. "
            "Export it again, or save it as CSV."
        ) from None
