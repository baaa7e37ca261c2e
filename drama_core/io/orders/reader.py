"""Reads demand from a table."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

import pandas as pd

from drama_core._utils.errors import InputError
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.orders.options import Options
from drama_core.io.orders.rows import read_rows
from drama_core.io.orders.sheets import choose_table, order_table
from drama_core.io.questions import warn_about
from drama_core.io.roles import Choice
from drama_core.io.tables.formats import SheetChoice, Source, open_sheets, pick_sheets

TEMPLATE = pd.DataFrame(
    {
        "zip": ["02134", "60614", "94103"],
        "date": ["2025-03-14", "2025-03-14", "2025-03-15"],
        "quantity": [2, 1, 3],
        "product": ["Mug", "Tent", "Mug"],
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
    order: Choice = None,
    place: str | Sequence[str] | Literal[False] | None = None,
    country: str | None = None,
    sheet: SheetChoice = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    keep_cancelled: bool | None = None,
    keep_unshipped: bool | None = None,
    keep_outliers: bool | None = None,
    keep_far: bool | None = None,
    keep_repeats: bool | None = None,
    keep_refunds: bool | None = None,
    keep_stray_dates: bool | None = None,
    max_rows: int | None = None,
) -> Demand:
    """Read orders, places with their demand, or plain values from a table.

    Columns are found from their headings and cells. Where another reading is plausible, a `ReadingWarning`
    names the arguments that settle it. Every argument that names a column also takes False, for none.

    Parameters
    ----------
    source : path, bytes, open file, DataFrame, or a list of these
        CSV or other delimited text, xlsx, xls, xlsb, ods, Parquet, JSON or HTML, zipped or not. The tables
        of a list are joined.
    weight : str, optional
        The column of quantities. With none, each row counts as one order.
    zip : str, optional
        The column of US ZIP codes.
    lat, lon : str, optional
        The columns of coordinates. If both are in one cell, give that column twice.
    value : str, optional
        The column of plain values, for a table with no places.
    date, product, category : str, optional
        The columns that say when each order came, and what it was for.
    order : str, optional
        The column of order numbers, which the lines of one order share. With none, each row is an order.
    place : str or list of str, optional
        The column or columns of any other kind of place, or that kind: "postal code", "city", "address",
        "zip area", "county" or "state".
    country : str, optional
        The country of the rows that name none, such as "Germany" or "DE".
    sheet : str, int or list of str, optional
        A sheet's name or position, or the names of several to join.
    dayfirst : bool, optional
        Whether 01/02/2025 is the first of February.
    decimal : {".", ","}, optional
        The decimal mark, for numbers such as 1.234.
    keep_cancelled : bool, optional
        Whether orders with a status such as "cancelled" count. By default they do not.
    keep_unshipped : bool, optional
        Whether fees, tips and other rows with nothing to ship count. By default, those that the file shows
        to be so do not, and those that only sound so do.
    keep_outliers : bool, optional
        Whether a few quantities that dwarf the rest count. By default they do.
    keep_far : bool, optional
        Whether a few orders far from the rest count. By default, those abroad do not.
    keep_repeats : bool, optional
        Whether a line that repeats an earlier one, cell for cell, counts. By default it does.
    keep_refunds : bool, optional
        Whether rows with a negative amount of money count. By default they do.
    keep_stray_dates : bool, optional
        Whether a few dates far from the rest are believed. By default their rows count as undated demand.
    max_rows : int, optional
        A lower limit on rows than the usual two million.

    Returns
    -------
    Demand
        The demand by place, the dated orders if there are any, and an account of every row.

    Raises
    ------
    InputError
        If the table cannot be used. The message gives the cause and the remedy.

    Examples
    --------
    >>> import drama_core as dc
    >>> demand = dc.read_demand(b"zip,quantity\\n02134,2\\n60614,1\\n02134,3")
    >>> demand.table[["zip", "weight"]]
         zip  weight
    0  02134     5.0
    1  60614     1.0
    """
    demand = read_quietly(**locals())
    warn_about(demand.notes)
    return demand


def read_quietly(source: Source, **arguments: Any) -> Demand:
    """With no warnings, which on a server would put a visitor's data in the log."""
    options = Options(**arguments)
    sheets = open_sheets(source, options.max_rows)
    guess = choose_table(sheets, options, must_join=isinstance(source, list | tuple))
    return replace(
        read_rows(guess),
        sheet="" if guess.table.joined else guess.table.sheet.name,
        all_sheets=tuple(dict.fromkeys(each.name for each in sheets)),
        all_columns=tuple(guess.table.sample),
    )


def outline(source: Source, sheet: SheetChoice, max_rows: int) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """A file's sheets and one sheet's columns, so that a person can choose when guessing fails."""
    sheets = open_sheets(source, max_rows)
    try:
        columns = tuple(order_table(pick_sheets(sheets, sheet)[0]).sample)
    except InputError:
        columns = ()
    return tuple(dict.fromkeys(each.name for each in sheets)), columns
