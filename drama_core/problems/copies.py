"""A user's policy, copied for one path."""

import copy
import random
from typing import Any

import numpy as np

from drama_core._utils.errors import InputError
from drama_core.problems.policy import Keys, Policy


def copy_for_path(policy: Policy, keys: Keys) -> Policy:
    """Each generator that the policy holds, however deep, is seeded again by its own state and the path.

    Otherwise every path would toss the same coins, and an interval would leave out their variance.
    """
    copies: dict[int, Any] = {}
    try:
        found = copy.deepcopy(policy, copies)
    except (TypeError, NotImplementedError, copy.Error) as error:
        raise InputError(
            f"Each path needs a fresh copy of {policy.name}, and it cannot be copied: {error}. "
            "Keep such things outside the policy, or define `__deepcopy__`."
        ) from None
    sources = [_source_of(each) for original, each in copies.items() if id(each) != original]
    for source in {id(each): each for each in sources}.values():
        if isinstance(source, np.random.BitGenerator):
            source.state = type(source)([int(source.random_raw()), keys.coins]).state
        elif isinstance(source, random.Random):
            source.seed(source.getrandbits(64) << 64 | keys.coins)
    return found


def _source_of(held: Any) -> Any:
    if isinstance(held, np.random.RandomState):
        return held._bit_generator
    return held.bit_generator if isinstance(held, np.random.Generator) else held
