"""Every built-in policy, found by looking through this folder."""

from collections.abc import Callable
from typing import Any

from drama_core import policies
from drama_core._utils.discovery import subclasses_in
from drama_core.policies.card import BuiltIn, Card, Option

_CLASSES = {card: each for each in subclasses_in(policies, BuiltIn) for card in vars(each).get("cards", ())}
CARDS = {card.label: card for card in sorted(_CLASSES, key=lambda card: card.rank)}
OPTIONS = {option.key: option for card in CARDS.values() for option in card.options}


def card_for(label: str) -> Card | None:
    """The card behind a label on screen, such as "CwG (as published)"."""
    return CARDS.get(label) or CARDS.get(label.partition(" (")[0])


def offered(family: str) -> tuple[str, ...]:
    return tuple(
        label
        for label, card in CARDS.items()
        if family in (_CLASSES[card].family_rules if card.families is None else card.families)
    )


def options_for(family: str) -> list[Option]:
    return list(dict.fromkeys(each for label in offered(family) for each in CARDS[label].options_for(family)))


def build(label: str, family: str, setting: Callable[[Option], Any]) -> BuiltIn:
    return _CLASSES[CARDS[label]].from_card(CARDS[label], family, setting)
