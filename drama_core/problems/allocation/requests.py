"""Requests that bring their own menus."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.errors import InputError, finite_array

MOST_ENTRIES = 20_000_000


@dataclass(frozen=True, eq=False, init=False)
class Request:
    """One request in an `Allocation`, with the ways in which it can be served.

    Action 0 rejects it, at no cost. Action a earns ``rewards[a - 1]`` and uses ``consumption[a - 1]``.

    Parameters
    ----------
    rewards : array_like, shape (actions,)
    consumption : array_like, shape (actions, resources)
        A negative amount adds to the stock, as a return or a delivery does. It can be used from then on.
    state : object, optional
        For the simulator's own use, such as the weather that brought this request.

    Examples
    --------
    This request pays 5 for a unit of the first resource, or 3 for two units of the second.

    >>> dc.Request([5, 3], [[1, 0], [0, 2]]).rewards.tolist()
    [5.0, 3.0]
    """

    rewards: Floats
    consumption: Floats
    state: Any

    def __init__(self, rewards: ArrayLike, consumption: ArrayLike, state: Any = None) -> None:
        uses = finite_array(consumption, "A request's consumptions", 2)
        object.__setattr__(self, "rewards", finite_array(rewards, "A request's rewards"))
        object.__setattr__(self, "consumption", uses)
        object.__setattr__(self, "state", state)
        if len(self.rewards) != len(uses):
            raise InputError("A request needs one row of consumption for each of its rewards.")


class Columns(NamedTuple):
    """A column for each action of each request, and the request that it belongs to.

    `usage` has an entry for each limit, and `resources` says whose limit that is. Stock must last until the
    end, and also until each request that may add to it.
    """

    rewards: Floats
    usage: Floats
    groups: Ints
    resources: Ints

    @classmethod
    def of(cls, requests: Sequence[Request]) -> "Columns":
        usage = np.concatenate([request.consumption for request in requests])
        groups = np.repeat(np.arange(len(requests)), [len(request.rewards) for request in requests])
        columns, resources = np.nonzero(usage < 0)
        ends = [[len(requests)] * usage.shape[1], range(usage.shape[1])]
        until, resources = np.unique(np.hstack([ends, [groups[columns], resources]]), axis=1)
        if len(columns) and len(usage) * len(until) > MOST_ENTRIES:
            raise InputError(
                "Too many requests add to the stock for hindsight to be solved. Use fewer requests."
            )
        rewards = np.concatenate([request.rewards for request in requests])
        return cls(rewards, usage[:, resources] * (groups[:, None] < until), groups, resources)
