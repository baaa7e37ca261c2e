"""The integer optimum of a packing program with 0-1 columns, found among the plans near the LP's.

At any prices, a plan earns their dual bound less two losses: the surplus of each column on which it
goes against the prices, and the price of the capacity that it leaves. So listing every set of
columns whose surpluses add up to less than some allowance finds every plan that loses less than that.
"""

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.progress import tick

MAX_NUMBERS = 400_000
WIDENING = 1.4
OVERDRAFT = 1e-9


def best_near(rewards: Floats, usage: Floats, capacity: Floats, prices: Floats) -> Floats | None:
    """The optimum, or None if proving it takes too long a list. Uses and rewards are of about size 1."""
    surplus = rewards - usage @ prices
    taken = surplus > 0
    order = np.argsort(np.abs(surplus))
    losses = np.abs(surplus[order])
    # A row a column: what going against the prices there loses, and adds to the capacity left.
    changes = np.column_stack([losses, np.where(taken[order, None], usage[order], -usage[order])])
    start = np.append(0.0, capacity - taken @ usage)
    allowance = max(losses[: len(capacity) + 6].max(), 1e-9)
    while True:
        tick()
        listed = _sets_within(start, changes, allowance)
        if listed is None:
            return None
        plans, parents, last_changes = listed
        left = plans[:, 1:]
        lost = np.where((left >= -OVERDRAFT).all(axis=1), plans[:, 0] + left @ prices, np.inf)
        best = int(lost.argmin())
        if lost[best] <= allowance:
            break
        allowance = min(WIDENING * allowance, lost[best])
    while best:
        taken[order[last_changes[best]]] ^= True
        best = parents[best]
    return taken.astype(float)


def _sets_within(start: Floats, changes: Floats, allowance: float) -> tuple[Floats, Ints, Ints] | None:
    """Each set's sum, the set that it extends, and the change that it adds to that one."""
    most = MAX_NUMBERS // len(start)
    plans = np.empty((most, len(start)), order="F")
    parents = np.empty(most, dtype=np.int64)
    last_changes = np.empty(most, dtype=np.int64)
    plans[0] = start
    size = 1
    # The dearest first, so that the list is short for most of the passes over it.
    for index in np.flatnonzero(changes[:, 0] <= allowance)[::-1]:
        extended = np.flatnonzero(plans[:size, 0] + changes[index, 0] <= allowance)
        new = slice(size, size + len(extended))
        if new.stop > most:
            return None
        plans[new] = plans[extended] + changes[index]
        parents[new] = extended
        last_changes[new] = index
        size = new.stop
    return plans[:size], parents, last_changes
