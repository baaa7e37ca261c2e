"""The one exception that users see, the checks that raise it, and its milder kin."""

import math
from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any, TypeVar, cast

import numpy as np

from drama_core._utils.arrays import Floats, Ints

Item = TypeVar("Item")
MAX_HORIZON = 100_000_000
LARGEST = 1e300


class InputError(ValueError):
    """Raised for input that cannot be used. Its message names the cause and the remedy.

    It is a `ValueError`.

    Examples
    --------
    >>> import drama_core as dc
    >>> try:
    ...     dc.Multisecretary(dc.uniform(), horizon=0, budget=1)
    ... except dc.InputError as error:
    ...     print(error)
    The number of requests is 0. Use 1 or more.
    """


class IncompleteRow(InputError):
    """A row of an editable table that is still being filled in."""


class Doubt(str):
    """A note that asks its reader to check or decide something, so pages keep it in view."""


def shown(value: Any) -> str:
    """Any value, short enough for a message. Python refuses to write out a very long integer."""
    if value is None:
        return "empty"
    if isinstance(value, Integral) and not isinstance(value, bool):
        digits = math.log10(abs(int(value)) or 1)
        return str(value) if digits < 30 else f"about {'-' if value < 0 else ''}10^{digits:.0f}"
    try:
        return repr(value)[:80]
    except ValueError:
        return f"a {type(value).__name__} with a huge number in it"


def as_text(value: Any) -> str:
    return value if isinstance(value, str) else shown(value)


def _as_float(value: Any) -> float:
    """NaN for what is no real number."""
    if isinstance(value, bool) or not isinstance(value, Real):
        return math.nan
    try:
        return float(value)
    except OverflowError:
        return math.inf
    except TypeError:  # NumPy counts a span of time as an integer
        return math.nan


def number(value: Any, name: str, low: float = -math.inf, high: float = math.inf) -> float:
    """Return `value` as a finite float between `low` and `high`."""
    if not abs(_as_float(value)) < LARGEST:
        remedy = "Give a finite number" + (" of ordinary size" if isinstance(value, Integral) else "")
        raise InputError(f"{name} is {shown(value)}. {remedy}.")
    if float(value) < low:
        raise InputError(f"{name} is {float(value):,.12g}. Use {low:,.12g} or more.")
    if float(value) > high:
        raise InputError(f"{name} is {float(value):,.12g}. Use {high:,.12g} or less.")
    return float(value)


def whole_number(value: Any, name: str, low: int = 0, high: float = 2**53) -> int:
    """Return `value` as an int between `low` and `high`; 5.0 counts as whole."""
    if not number(value, name, low, high).is_integer():
        raise InputError(f"{name} is {value}. Give a whole number.")
    return int(value)


def list_of(items: Any, kind: type[Item], name: str) -> list[Item]:
    found = list(items) if isinstance(items, Iterable) else [None]
    if not all(isinstance(item, kind) for item in found):
        raise InputError(f"{name} must be a list of dc.{kind.__name__} objects.")
    return cast(list[Item], found)


def finite_array(values: Any, name: str, dimensions: int | None = 1) -> Floats:
    """Return a non-empty float copy of `values` that holds no NaN or infinity."""
    try:
        if getattr(getattr(values, "dtype", None), "kind", "") == "c":
            raise TypeError
        with np.errstate(over="ignore"):
            array = np.array(values, dtype=float, order="C")
    except OverflowError:
        raise InputError(f"{name} include a number that is too large. Remove or correct it.") from None
    except MemoryError:
        raise InputError(f"{name} are too many to hold. Give fewer.") from None
    except (TypeError, ValueError):
        raise InputError(f"{name} must be numbers, in rows of equal length.") from None
    if dimensions is not None and array.ndim != dimensions:
        shape = "a flat list" if dimensions == 1 else "a table with a row for each type"
        raise InputError(f"{name} must be {shape}; got shape {array.shape}.")
    if array.size == 0:
        raise InputError(f"{name} are empty. Give at least one.")
    if not np.isfinite(array).all():
        raise InputError(f"{name} include a NaN or an infinity. Remove or correct it.")
    if max(array.max(), -array.min()) >= LARGEST:
        raise InputError(f"{name} include a number that is too large. Remove or correct it.")
    return array


def non_negative_array(values: Any, name: str, dimensions: int | None = 1) -> Floats:
    array = finite_array(values, name, dimensions)
    if (array < 0).any():
        raise InputError(f"{name} include {array.min():g}. Use zero or more.")
    return array


def type_numbers(values: Any, name: str, length: int, types: int, lowest: int = 0) -> Ints:
    """`length` rows of a table with `types` rows."""
    array = finite_array(values, name) if length else np.empty(0)
    if len(array) != length or (array % 1).any() or (array < lowest).any() or (array >= types).any():
        raise InputError(f"{name} must be {length} whole numbers from {lowest} to {types - 1}, one a period.")
    return array.astype(np.int64)


def shares(weights: Any, count: int, name: str = "The weights") -> Floats:
    """Scale `count` weights to sum to 1. None means equal weights."""
    if weights is None:
        return np.full(count, 1 / count)
    array = non_negative_array(weights, name)
    if len(array) != count:
        raise InputError(f"{name} number {len(array)}, but {count} are needed. Give one each.")
    if array.max() == 0:
        raise InputError(f"{name} are all zero. Make at least one positive.")
    array /= array.max()
    return array / array.sum()
