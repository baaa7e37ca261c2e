"""What a built-in policy says about itself. The app's lists, legends and controls follow from it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

from drama_core.model.rule import RuledPolicy


class Look(NamedTuple):
    """In Plotly's terms. A colour must read on white and on black, and the dash must tell it apart too."""

    colour: str
    dash: str
    symbol: str


class Option(NamedTuple):
    """A control. A scenario keeps its value under `key`, and the policy takes it as `argument`."""

    key: str
    argument: str
    default: float | bool
    label: str
    help: str
    step: float | None = None  # None for a switch
    families: tuple[str, ...] | None = None  # None for all that the policy serves


@dataclass(frozen=True, eq=False)
class Card:
    """`rank` orders the lists, roughly from the simplest policy to the best."""

    label: str
    rank: int
    meaning: str
    look: Look
    options: tuple[Option, ...] = ()
    fixed: Mapping[str, Any] = field(default_factory=dict)  # arguments that make this card a variant
    families: tuple[str, ...] | None = None

    def options_for(self, family: str) -> list[Option]:
        return [option for option in self.options if option.families is None or family in option.families]


class BuiltIn(RuledPolicy):
    cards: ClassVar[tuple[Card, ...]]

    @property
    def card(self) -> Card:
        """The last variant that fits."""
        fitting = [
            card for card in self.cards if all(getattr(self, key) == each for key, each in card.fixed.items())
        ]
        return fitting[-1]

    @classmethod
    def from_card(cls, card: Card, family: str, setting: Callable[[Option], Any]) -> "BuiltIn":
        arguments = {option.argument: setting(option) for option in card.options_for(family)}
        return cls(**arguments, **card.fixed)
