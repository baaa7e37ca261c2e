"""What a built-in policy says about itself. The app's lists, legends and controls follow from it."""

from collections.abc import Callable, Mapping
from dataclasses import Field, dataclass, field, fields, is_dataclass
from typing import Any, ClassVar, NamedTuple

from drama_core._utils.errors import InputError
from drama_core.problems.rule import RuledPolicy


class Look(NamedTuple):
    """In Plotly's terms. A colour must read on white and on black; the dash tells it apart too."""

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
    tagline: str = ""  # what it does, in three words that follow its name on a figure

    def options_for(self, family: str) -> list[Option]:
        return [option for option in self.options if option.families is None or family in option.families]


class BuiltIn(RuledPolicy):
    cards: ClassVar[tuple[Card, ...]]

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        # `dataclass` writes a repr with every default in it, unless the class has one of its own.
        cls.__repr__ = cls.__repr__  # type: ignore[method-assign]

    def __repr__(self) -> str:
        return self._call(self.settings_shown())

    def spelled_out(self) -> str:
        """Return the repr with the defaults too, for keys that must outlive a change of default."""
        return self._call(self.settings_shown(defaults=True))

    def settings_shown(self, defaults: bool = False) -> dict[str, str]:
        # Compared as text, since True and 1 are equal but may mean different things.
        """Return the settings as text, without those at their default unless `defaults` is set."""
        declared: list[Field[Any]] = (
            [each for each in fields(self) if each.repr] if is_dataclass(self) else []
        )
        texts = {each: repr(getattr(self, each.name)) for each in declared}
        return {each.name: text for each, text in texts.items() if defaults or text != repr(each.default)}

    def _call(self, settings: Mapping[str, str]) -> str:
        return f"{type(self).__name__}({', '.join(f'{key}={text}' for key, text in settings.items())})"

    @property
    def card(self) -> Card:
        """Its label, meaning and look in the app: those of the last variant that fits."""
        fitting = [
            card for card in self.cards if all(getattr(self, key) == each for key, each in card.fixed.items())
        ]
        return fitting[-1]

    def scenario_label(self) -> str:
        """What a scenario calls it on screen."""
        return self.card.label

    def _require(self, condition: bool, needs: str, instead: str) -> None:
        if not condition:
            raise InputError(f"{self.card.label} does not apply here: it needs {needs}. Use {instead}.")

    @classmethod
    def from_card(cls, card: Card, family: str, setting: Callable[[Option], Any]) -> "BuiltIn":
        """Return the policy that a card stands for, with each option's value from `setting`."""
        arguments = {option.argument: setting(option) for option in card.options_for(family)}
        return cls(**arguments, **card.fixed)
