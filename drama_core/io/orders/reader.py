"""Reads demand from a table."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import pandas as pd

from drama_core._utils.errors import Doubt, InputError
from drama_core._utils.progress import is_stop
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.orders.columns.vocabulary import KEYWORDS
from drama_core.io.orders.options import Choice, Options
from drama_core.io.orders.rows import read_rows
from drama_core.io.orders.sheets import choose_table
from drama_core.io.questions import Question, ReadingWarning
from drama_core.io.tables.formats import SheetChoice, Source, open_sheets, pick_sheets
from drama_core.io.tables.table import Table

TEMPLATE = pd.DataFrame(
    {
        "zip": ["02134", "60614", "94103"],
        "date": ["2025-03-14", "2025-03-14", "2025-03-15"],
        "quantity": [2, 1, 3],
    }
)


def read_demand(
    source: Source,
    weight: Choice = None,
    *,
    zip: Choice = None,
    lat: Choice = None,
    lon: Choice = None,
    value: Choice = None,
    date: Choice = None,
    product: Choice = None,
    category: Choice = None,
    place: str | Sequence[str] | Literal[False] | None = None,
    country: str | None = None,
    sheet: SheetChoice = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    keep_cancelled: bool | None = None,
    keep_outliers: bool | None = None,
    keep_far: bool | None = None,
    max_rows: int | None = None,
) -> Demand:
    """Read places with demand, single orders or plain values from a table, or a list of tables to join.

    Each role takes a column's name, False for none, or None to have it guessed. Coordinates in one
    cell take the same name for `lat` and `lon`. `place` names the column or columns of any other kind
    of place, or that kind, and `country` says where they are. `dayfirst` and `decimal` ("." or ",")
    settle spellings that can be read two ways. The `keep_` arguments decide on cancelled and refunded
    orders, rows that dwarf the rest, and a few far-off orders. `max_rows` lowers the limit on rows.

    Where another reading is plausible, a warning names the arguments that settle it.
    """
    options = Options(
        weight=weight,
        zip=zip,
        lat=lat,
        lon=lon,
        value=value,
        date=date,
        product=product,
        category=category,
        place=place,
        country=country,
        sheet=sheet,
        dayfirst=dayfirst,
        decimal=decimal,
        keep_cancelled=keep_cancelled,
        keep_outliers=keep_outliers,
        keep_far=keep_far,
        max_rows=max_rows,
    )
    demand = read_quietly(source, options)
    for note in demand.notes:
        if isinstance(note, Doubt):
            text = note.with_arguments() if isinstance(note, Question) else str(note)
            warnings.warn(text, ReadingWarning, stacklevel=2)
    return demand


def read_quietly(source: Source, options: Options) -> Demand:
    """With no warnings, which on a server would put a visitor's data in the log."""
    sheets = open_sheets(source)
    guess = choose_table(sheets, options, must_join=isinstance(source, list | tuple))
    return replace(
        read_rows(guess),
        sheet="" if guess.table.joined else guess.table.sheet.name,
        all_sheets=tuple(dict.fromkeys(each.name for each in sheets)),
        all_columns=tuple(guess.table.sample),
    )


def outline(source: Source, sheet: SheetChoice = None) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """A file's sheets and one sheet's columns, so that a person can choose when guessing fails."""
    sheets = open_sheets(source)
    try:
        columns = tuple(Table(pick_sheets(sheets, sheet)[0], KEYWORDS).sample)
    except InputError as error:
        if is_stop(error):
            raise
        columns = ()
    return tuple(dict.fromkeys(each.name for each in sheets)), columns
