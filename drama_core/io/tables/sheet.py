"""A file's cells as rows of text, and the limits on what is read."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from typing import NoReturn

from drama_core._utils.errors import InputError
from drama_core._utils.progress import tick

MAX_BYTES = 250_000_000
MAX_ROWS = 2_000_000
SPARE_LINES = 1000  # beyond that, for titles, headers and blank lines
MAX_UNPACKED_BYTES = 100_000_000
MAX_STYLES = 70_000  # Excel itself stops at 65,490
MAX_FILES = 400  # in an archive or a list: a year of daily exports
MAX_LISTED = 20_000  # sheets, or parts of an archive

# Real exports unpack to tens of times their size. Up to these sizes, any multiple is allowed.
MAX_EXPANSION = 200
FREE_UNPACKED_BYTES = 20_000_000
FREE_TEXT = 64_000_000
CELL_OVERHEAD = 4  # characters that a cell counts for, even if it is empty
TEXT_PER_TICK = 50_000

Row = tuple[int, list[str]]
"""A row's number in the file, counted from 1, and its cells."""


class SizeBudget:
    """The text that one file's sheets may yield in all. Spending it is also a stopping point."""

    def __init__(self, file_size: float, free: int = FREE_TEXT, per_byte: int = MAX_EXPANSION) -> None:
        self.most = max(free, per_byte * file_size)
        self._spent = 0
        self._next_check = 0

    def spend(self, characters: int) -> None:
        self._spent += characters
        if self._spent >= self._next_check:
            if self._spent > self.most:
                refuse_expansion("file")
            self._next_check = self._spent + TEXT_PER_TICK
            tick()


@dataclass(frozen=True)
class Sheet:
    """`rows()` starts from the top each time. `separator` is None where cells have types."""

    name: str
    rows: Callable[[], Iterator[Row]]
    budget: SizeBudget
    separator: str | None = None
    notes: tuple[str, ...] = ()
    stated_rows: int = 0  # where a quick count is to be had, so that a long file is refused unread
    count_filled: Callable[[], int] | None = None  # where `stated_rows` may include blank ones
    hidden: bool = False
    file: str = ""  # which of several files it comes from
    warnings: list[str] = field(default_factory=list)  # grows as the rows are read


def damaged(kind: str) -> InputError:
    return InputError(
        f"The {kind} is damaged or has a password. Open it and save it again, or save it as CSV."
    )


@contextmanager
def refusing_damage(kind: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # the libraries raise nearly anything on a damaged file
        raise damaged(kind) from error


def refuse_too_many_rows(limit: int) -> NoReturn:
    raise InputError(
        f"The table has more than {limit:,} rows. Sum it by location first, or export a shorter period."
    )


def count_matches(pattern: re.Pattern[str], text: str, start: int, end: int) -> int:
    found, matches = 0, pattern.finditer(text, start, end)
    while batch := sum(1 for _ in islice(matches, 50_000)):
        tick()
        found += batch
    return found


def check_count(found: int, most: int, things: str) -> None:
    if found > most:
        raise InputError(f"The file has more than {most:,} {things}. Save the table alone as CSV.")


def check_unpacked(size: int, file_size: int, kind: str) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"The {kind} unpacks to {size / 1e6:,.0f} MB, and the limit is {MAX_UNPACKED_BYTES / 1e6:.0f} "
            "MB. Keep only the columns you need, or save it as CSV."
        )
    if size > max(FREE_UNPACKED_BYTES, MAX_EXPANSION * file_size):
        refuse_expansion(kind)


def refuse_expansion(kind: str) -> NoReturn:
    raise InputError(
        f"The {kind} unpacks to far too much for its size. "
        "Keep only the rows and columns you need, or save it as CSV."
    )
