"""What all of a scenario's parts share."""

from typing import ClassVar, Self

import msgspec

from drama_core._utils.errors import InputError
from drama_core._utils.story import NEUTRAL, Story, capital
from drama_core.experiments.scenarios.fields import conformed, field_types
from drama_core.problems.problem import Problem


class Data(msgspec.Struct, frozen=True, forbid_unknown_fields=True, cache_hash=True):
    def but(self, **changes: object) -> Self:
        """A copy with `changes`, checked like a new one. Each is brought to its field's type, or refused."""
        types = field_types(type(self))
        if unknown := changes.keys() - types.keys():
            raise InputError(f"There is no field “{min(unknown)}”. Choose from {', '.join(types)}.")
        changes = {name: conformed(value, types[name], name) for name, value in changes.items()}
        return self.replace(**changes)

    def replace(self, **changes: object) -> Self:
        """Like `but`, for values that already have their fields' types."""
        return type(self)(**{**msgspec.structs.asdict(self), **changes})


class SourceBase(Data, frozen=True, tag_field="kind"):
    """Where requests come from. It makes a problem of any size."""

    family: ClassVar[str]
    family_title: ClassVar[str]
    floor: ClassVar[tuple[str, ...]] = ()  # the policy that can always be computed and that none beats

    def words(self, story: Story) -> Story:
        """The story, with whatever the source itself settles."""
        return story

    @property
    def regret_unit(self) -> str:
        return self.words(NEUTRAL).unit

    def share_title(self, words: Story) -> str:
        return f"{capital(words.stock)} per {words.request}, B/T"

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

    def gap_shares(self) -> list[float]:
        """The shares at which the stock exactly covers the values above a gap, widest first."""
        return []

    def shares_to_try(self, horizon: int, share: float) -> list[float]:
        return [round(share * factor, 6) or factor for factor in (0.6, 0.8, 0.9, 1.0, 1.1, 1.2, 1.5)]

    def problem(self, horizon: int, share: float) -> Problem:
        raise NotImplementedError
