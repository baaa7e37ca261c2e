"""Results that ship with the app, in a zip file with a pickle for each key.

Arrays and tables are written as plain data, so that any supported NumPy and pandas can read them.
"""

import io
import pickle
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from drama_core._utils.lazy import cached_property


class PrecomputedResults:
    def __init__(self, file: Path) -> None:
        self.file = file

    @cached_property
    def keys(self) -> frozenset[str]:
        with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(self.file) as archive:
            return frozenset(archive.namelist())
        return frozenset()

    def get(self, key: str) -> Any:
        """None if it is absent or unreadable, since it can always be computed."""
        if key in self.keys:
            with suppress(Exception), zipfile.ZipFile(self.file) as archive:
                return pickle.loads(archive.read(key))
        return None

    def write(self, values: Mapping[str, Any]) -> None:
        with zipfile.ZipFile(self.file, "w") as archive:
            for key in sorted(values):
                data = io.BytesIO()
                _PlainPickler(data, protocol=5).dump(values[key])
                # A ZipInfo has a fixed date, so the same results make the same file.
                archive.writestr(zipfile.ZipInfo(key), data.getvalue(), zipfile.ZIP_DEFLATED)


class _PlainPickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, np.ndarray) and value.dtype != object:
            return _array, (value.tobytes(), value.dtype.str, value.shape)
        if isinstance(value, np.ndarray):
            return _objects, (value.tolist(),)
        if isinstance(value, np.generic):
            return type(value.item()), (value.item(),)
        if isinstance(value, pd.Timestamp):
            return _moment, (value.isoformat(),)
        if isinstance(value, pd.DataFrame):
            columns = {name: column.to_numpy() for name, column in value.items()}
            categorical = list(value.select_dtypes("category"))
            index = None if value.index.equals(pd.RangeIndex(len(value))) else value.index.to_numpy()
            return _table, (columns, categorical, index)
        return NotImplemented


def _array(data: bytes, dtype: str, shape: tuple[int, ...]) -> np.ndarray:
    return np.frombuffer(data, dtype).reshape(shape).copy()


def _objects(items: list[Any]) -> np.ndarray:
    return np.array(items, dtype=object)


def _moment(text: str) -> pd.Timestamp:
    return pd.Timestamp(text)


def _table(columns: dict[str, np.ndarray], categorical: list[str], index: np.ndarray | None) -> pd.DataFrame:
    return pd.DataFrame(columns, index=index).astype(dict.fromkeys(categorical, "category"))
