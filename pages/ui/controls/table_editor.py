"""An editable table whose rows the app takes up as soon as they are valid."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from drama_core._utils.errors import IncompleteRow, InputError
from drama_core._utils.text import markdown
from pages.ui.session import state


@dataclass
class _Table:
    """The widget shows `original` with the visitor's edits, which make `typed`. `accepted` was last valid."""

    original: pd.DataFrame
    typed: pd.DataFrame
    accepted: pd.DataFrame
    options: str = ""
    version: str = field(default_factory=secrets.token_hex)  # no other session's widget has its key

    def shows(self, rows: pd.DataFrame) -> bool:
        """Whether each of `rows` is in its place, in the columns that both have. An empty cell is 0."""
        if self.accepted.equals(rows):
            return True
        typed = _without_blank_rows(self.accepted)
        shared = typed.columns.intersection(rows.columns)
        return typed.index.equals(rows.index) and all(
            _is_same_column(typed[name], rows[name]) for name in shared
        )

    def renewed(self, rows: pd.DataFrame, options: str = "") -> "_Table":
        """What is held back stays, unless the rows that it would change have changed."""
        if self.typed.equals(rows):
            return _Table(rows, rows, rows, options)
        blank_rows = len(self.typed) - len(_without_blank_rows(self.typed))
        content = rows.reindex(range(len(rows) + blank_rows))
        if self.shows(rows) and len(self.typed):
            typed = self.typed.reindex(range(self.typed.index.max() + 1))
            if len(typed.columns) == len(rows.columns):  # a column may have a new name
                typed = typed.set_axis(rows.columns, axis=1)
            added = rows.drop(columns=typed.columns, errors="ignore").reindex(
                _without_blank_rows(typed).index
            )
            content = typed.join(added)[rows.columns]
        return _Table(content, content, rows, options)


def editor(key: str, rows: pd.DataFrame, apply: Callable[[pd.DataFrame], object], **options: Any) -> None:
    """Show `rows`, and pass each edit to `apply`. A blank, unfinished or refused row stays in the table.

    `apply` gets the rows that are not blank. Each has its position in `rows` as its index, unless it is new.
    """
    kept = state.visit().kept
    table = kept.get(f"table:{key}") or _Table(rows, rows, rows)
    # The widget forgets its edits on another page, on a reload, and when its options change.
    is_drawn = f"{key}:{table.version}" in st.session_state and table.options == repr(options)
    if not (is_drawn and table.shows(rows) and table.original.columns.equals(rows.columns)):
        table = table.renewed(rows, repr(options))
    kept[f"table:{key}"] = table

    options = {"num_rows": "dynamic", "hide_index": True, "placeholder": "", **options}
    edited = table.typed = st.data_editor(table.original, key=f"{key}:{table.version}", **options)
    if _is_same_content(edited, table.accepted):
        table.accepted = edited
        return
    try:
        apply(_without_blank_rows(edited))
    except InputError as error:
        show = st.info if isinstance(error, IncompleteRow) else st.error
        show(markdown(f"{error} Until then, the last valid table is in use."))
    else:
        table.accepted = edited
        st.rerun()


def _without_blank_rows(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.mask(rows.eq("")).dropna(how="all")


def _is_same_content(first: pd.DataFrame, second: pd.DataFrame) -> bool:
    """A blank row changes the columns' types, so only the cells are compared."""
    if first.equals(second):
        return True
    first, second = _without_blank_rows(first), _without_blank_rows(second)
    return first.index.equals(second.index) and first.astype(object).equals(second.astype(object))


def _is_same_column(typed: pd.Series, actual: pd.Series) -> bool:
    if not pd.api.types.is_numeric_dtype(actual):
        return typed.tolist() == actual.tolist()
    return np.allclose(typed.astype(float).fillna(0), actual.astype(float).fillna(0), rtol=1e-12, atol=0)
