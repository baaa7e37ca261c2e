"""What all of a scenario's parts share."""

from typing import Any, ClassVar, Self

import msgspec

from drama_core.errors import InputError
from drama_core.scenarios.fields import conformed, field_types


class Data(msgspec.Struct, frozen=True, forbid_unknown_fields=True, cache_hash=True):
    def but(self, **changes: object) -> Self:
        """A copy with `changes`, checked like a new one. Each is brought to its field's type, or refused."""
        types = field_types(type(self))
        if unknown := changes.keys() - types.keys():
            raise InputError(f"There is no field “{min(unknown)}”. Choose from {', '.join(types)}.")
        changes = {name: conformed(value, types[name], name) for name, value in changes.items()}
        return type(self)(**{**msgspec.structs.asdict(self), **changes})


class SourceBase(Data, frozen=True, tag_field="kind"):
    """Where requests come from. It makes a problem of any size."""

    family: ClassVar[str]

    @property
    def regret_unit(self) -> str:
        return ""

    @property
    def value_title(self) -> str:
        return "Value"

    @property
    def uploaded(self) -> bool:
        """Whether it carries a visitor's own data."""
        return False

    @property
    def longest_horizon(self) -> int | None:
        return None

    def problem(self, horizon: int, share: float) -> Any:
        raise NotImplementedError
