"""Which warehouses ship one order: those whose parcels, shipping and surcharges cost least.

Given the warehouses, each line takes its cheapest units. Their set is found by branch and bound. Arrays have
a row for each line and a column for each warehouse, and a set is a bit for each warehouse.
"""

import numpy as np

from drama_core._utils.arrays import Floats, Index, Ints
from drama_core._utils.compiled import kernel

TIE_TOLERANCE = 1e-12  # of a unit's cost, which is at most 1. Rounding differs by processor
MOST_STEPS = 2**16  # enough to be exact for any order with 15 warehouses


@kernel
def choose(prices: Floats, units: Ints, held: Ints, parcel: float, stack: Ints, sent: Ints) -> None:
    """Fill in `sent`. With no price for a `parcel`, the fewest parcels come first. Ties go to the first."""
    sites, total, spread = held.shape[1], 0, 1.0
    for line in range(units.shape[0]):
        total += units[line]
        for site in range(sites):
            spread += units[line] * abs(prices[line, site])
    parcel = min(parcel, spread) if parcel else spread  # no detour is worth as much as `spread`
    tolerance = TIE_TOLERANCE * total
    best, least = 0, np.inf
    for site in range(sites):
        cost = _take_cheapest(prices, units, held, 1 << site, sent) + parcel
        if cost < least - tolerance:
            best, least = 1 << site, cost
    depth = 1
    stack[0, 0], stack[0, 1], stack[0, 2] = 0, 0, (1 << sites) - 1
    for _ in range(MOST_STEPS):
        if depth == 0:
            break
        depth -= 1
        paid, count, allowed = stack[depth, 0], stack[depth, 1], stack[depth, 2]
        cost = _take_cheapest(prices, units, held, allowed, sent)
        if cost + parcel * max(count, 2) >= least - tolerance:
            continue
        used, busiest, most = 0, 0, 0
        for site in range(sites):
            load = 0
            for line in range(units.shape[0]):
                load += sent[line, site]
            if load:
                used, cost = used | 1 << site, cost + parcel
            if load > most and not paid >> site & 1:
                busiest, most = 1 << site, load
        if cost < least - tolerance:
            best, least = used, cost
        if busiest:  # do without it, or pay for its parcel
            stack[depth, 2] = allowed ^ busiest
            stack[depth + 1, 0], stack[depth + 1, 1], stack[depth + 1, 2] = paid | busiest, count + 1, allowed
            depth += 2
    _take_cheapest(prices, units, held, best, sent)


@kernel
def _take_cheapest(prices: Floats, units: Ints, held: Ints, allowed: Index, sent: Ints) -> float:
    """The cost of the units from these warehouses, which is infinite if they have too few."""
    cost = 0.0
    for line in range(units.shape[0]):
        for site in range(held.shape[1]):
            sent[line, site] = 0
        left = units[line]
        while left:
            best, least = -1, np.inf
            for site in range(held.shape[1]):
                has_more = allowed >> site & 1 and held[line, site] > sent[line, site]
                if has_more and prices[line, site] < least - TIE_TOLERANCE:
                    best, least = site, prices[line, site]
            if best < 0:
                return np.inf
            sent[line, best] = min(left, held[line, best])
            left -= sent[line, best]
            cost += sent[line, best] * least
    return cost
