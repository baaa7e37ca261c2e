"""Counts what sessions keep of their uploads against one budget of memory."""

from collections.abc import Sequence

from drama_core._utils.errors import InputError
from pages.ui.server import limits
from pages.ui.server.memory_budget import Claim, MemoryBudget
from pages.ui.server.setup import reclaim_memory

HELD = MemoryBudget(0.6 * limits.limit("DRAMA_MAX_MEGABYTES"))


def claim(megabytes: float, instead_of: Claim | None = None) -> Claim | None:
    """None if there is no room. Visitors who have left give way to one who is here."""
    while (made := HELD.claim(megabytes, instead_of)) is None:
        if not reclaim_memory():
            return HELD.claim(megabytes, instead_of)  # another script may just have reclaimed it
    return made


def hold_first(needs: Sequence[float], instead_of: Claim | None) -> tuple[int, Claim | None]:
    """The position of the first of these falling needs that has room, and its claim.

    A lone visitor is never refused, so only the last two may exceed the whole budget.
    """
    for position, megabytes in enumerate(needs):
        if not megabytes:
            return position, None
        may_try = megabytes <= HELD.megabytes or position >= len(needs) - 2
        if may_try and (made := claim(megabytes, instead_of)):
            return position, made
    raise InputError(
        "The server holds too many visitors' uploads just now. "
        "Try again later, or run the app on your own computer."
    )
