"""Holds a scenario's parts to their declared types, whether they come from Python or from a file."""

import dataclasses
import math
import operator
import re
from collections.abc import Iterable, Mapping
from functools import cache, reduce
from types import NoneType, UnionType
from typing import Any, Literal, NoReturn, Union, get_args, get_origin, get_type_hints

import msgspec
import numpy as np

from drama_core._utils.errors import InputError, number, shown, whole_number

_HALF_A_CHARACTER = re.compile("[\ud800-\udfff]")


def _is_record(kind: Any) -> bool:
    return isinstance(kind, type) and (issubclass(kind, msgspec.Struct) or dataclasses.is_dataclass(kind))


@cache
def field_types(record: Any) -> dict[str, Any]:
    hints = get_type_hints(record)
    fields = dataclasses.fields if dataclasses.is_dataclass(record) else msgspec.structs.fields
    return {field.name: hints[field.name] for field in fields(record)}


def conformed(value: Any, kind: Any, name: str) -> Any:
    """`value` as a file would give it back: 1e4 as an int, a list as a tuple, NumPy's numbers as Python's.

    What conforms already is returned as it is, so that it keeps its cached hash.
    """
    origin = get_origin(kind)
    options = get_args(kind)
    if origin in (Union, UnionType):
        if value is None and NoneType in options:
            return None
        if isinstance(value, Mapping) and any(get_origin(each) is Mapping for each in options):
            return value  # its owner checks it
        return conformed(value, type(value) if type(value) in options else options[0], name)
    if origin is tuple:
        return _tuple(value, options, name)
    if origin is Literal:
        if not isinstance(value, str) or value not in options:
            _refuse(value, name, f"one of {', '.join(options)}")
        return options[options.index(value)]
    return _record(value, kind, name) if _is_record(kind) else _plain(value, kind, name)


def _plain(value: Any, kind: Any, name: str) -> Any:
    if kind is str:
        if not isinstance(value, str) or _HALF_A_CHARACTER.search(value):
            _refuse(value, name, "text")
        return str.__str__(value)
    if kind is bool:
        if not isinstance(value, int | np.integer | np.bool_) or value not in (0, 1):
            _refuse(value, name, "True or False")
        return bool(value)
    if type(value) is kind and (kind is int or math.isfinite(value)):
        return value  # its range is for its owner to check
    return whole_number(value, f"“{name}”", -(2**63), 2**63) if kind is int else number(value, f"“{name}”")


def _tuple(value: Any, kinds: tuple[Any, ...], name: str) -> tuple[Any, ...]:
    value = value.tolist() if isinstance(value, np.ndarray) else value
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        _refuse(value, name, "a list")
    items = tuple(value)
    if kinds[-1] is ...:
        if _all_conform(items, kinds[0]):
            return items
        kinds = kinds[:1] * len(items)
    if len(items) != len(kinds):
        raise InputError(f"“{name}” has {len(items)} entries where {len(kinds)} belong. Correct it.")
    found = tuple(conformed(item, kind, name) for item, kind in zip(items, kinds, strict=True))
    return items if all(map(operator.is_, found, items)) else found


def _all_conform(items: tuple[Any, ...], kind: Any) -> bool:
    """A quick test for the long columns of an upload."""
    if kind not in (int, float, str) or not set(map(type, items)) <= {kind}:
        return False
    if kind is str:
        return not _HALF_A_CHARACTER.search("".join(items))
    return kind is int or all(map(math.isfinite, items))


def _record(value: Any, kind: Any, name: str) -> Any:
    if not isinstance(value, kind):
        _refuse(value, name, "a scenario's source" if name == "source" else f"a {kind.__name__}")
    fields = {
        field: conformed(getattr(value, field), each, field) for field, each in field_types(kind).items()
    }
    unchanged = type(value) is kind and all(new is getattr(value, field) for field, new in fields.items())
    return value if unchanged else kind(**fields)


def _refuse(value: Any, name: str, wanted: str) -> NoReturn:
    raise InputError(f"“{name}” is {shown(value)}. Give {wanted}.")


@cache
def outline(kind: Any) -> Any:
    """A type that decodes whatever `kind` does, but refuses an unknown field at any depth.

    msgspec cannot be told to refuse them in a dataclass, such as a cluster or a warehouse.
    """
    origin = get_origin(kind)
    options = get_args(kind)
    if origin in (Union, UnionType):
        return reduce(operator.or_, map(outline, options))
    if origin is tuple:
        return origin[tuple(map(outline, options))]
    if not _is_record(kind):
        return kind
    config = getattr(kind, "__struct_config__", None)
    return msgspec.defstruct(
        kind.__name__,
        [(name, outline(each), None) for name, each in field_types(kind).items()],
        forbid_unknown_fields=True,
        tag=config and config.tag,
        tag_field=config and config.tag_field,
    )
