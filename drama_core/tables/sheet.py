"""A file's cells as rows of text, and the limits on what is read."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NoReturn

from drama_core.errors import InputError

MAX_BYTES = 250_000_000
MAX_ROWS = 2_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_COLUMNS = 256
MAX_CELL_LENGTH = 120

Row = tuple[int, list[str]]
"""A row's number in the file, counted from 1, and its cells."""


@dataclass(frozen=True)
class Sheet:
    """`rows()` starts from the top each time. `separator` is None where cells have types."""

    name: str
    rows: Callable[[], Iterator[Row]]
    separator: str | None = None
    notes: tuple[str, ...] = ()
    stated_rows: int = 0  # where a quick count is to be had, so that a long file is refused unread


def refuse_too_many_rows(limit: int) -> NoReturn:
    raise InputError(
        f"The table has more than {limit:,} rows. Sum it by location first, or export a shorter period."
    )


def check_unpacked(size: int, kind: str) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"The {kind} unpacks to {size / 1e6:,.0f} MB, and the limit is {MAX_UNPACKED_BYTES / 1e6:.0f} "
            "MB. Keep only the columns you need, or save it as CSV."
        )
