"""An editable table whose rows the app takes up as soon as they are valid."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from drama_core._utils.errors import IncompleteRow, InputError
from drama_core._utils.text import markdown


@dataclass
class _Table:
    """The widget shows `original` with the visitor's edits. `accepted` is its last valid content."""

    version: int
    original: pd.DataFrame
    accepted: pd.DataFrame

    def shows(self, rows: pd.DataFrame) -> bool:
        """Whether each of `rows` is in its place. An empty cell stands for 0."""
        typed = _without_blank_rows(self.accepted)
        same_shape = typed.index.equals(rows.index) and typed.columns.equals(rows.columns)
        return same_shape and all(_is_same_column(typed[name], rows[name]) for name in rows)

    def renewed(self, rows: pd.DataFrame) -> "_Table":
        blank_rows = len(self.accepted) - len(_without_blank_rows(self.accepted))
        content = rows.reindex(range(len(rows) + blank_rows))
        return _Table(self.version + 1, content, content)


def editor(key: str, rows: pd.DataFrame, apply: Callable[[pd.DataFrame], object], **options: Any) -> None:
    """Show `rows`, and pass each edit to `apply`. A blank, unfinished or refused row stays in the table.

    `apply` gets the rows that are not blank. Each has its position in `rows` as its index, unless it is new.
    """
    table = st.session_state.get(f"{key}:table") or _Table(0, rows, rows)
    if f"{key}:{table.version}" not in st.session_state:  # the visitor has been on another page
        table = _Table(table.version + 1, rows, rows)
    elif not table.shows(rows):
        table = table.renewed(rows)
    st.session_state[f"{key}:table"] = table

    options = {"num_rows": "dynamic", "hide_index": True, "placeholder": "", **options}
    edited = st.data_editor(table.original, key=f"{key}:{table.version}", **options)
    filled = _without_blank_rows(edited)
    if _is_same_content(filled, _without_blank_rows(table.accepted)):
        table.accepted = edited
        return
    try:
        apply(filled)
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
    return first.index.equals(second.index) and first.astype(object).equals(second.astype(object))


def _is_same_column(typed: pd.Series, actual: pd.Series) -> bool:
    if not pd.api.types.is_numeric_dtype(actual):
        return typed.tolist() == actual.tolist()
    return np.allclose(typed.astype(float).fillna(0), actual.astype(float).fillna(0), rtol=1e-12, atol=0)
