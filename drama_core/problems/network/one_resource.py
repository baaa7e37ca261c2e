"""The dynamic program of one resource whose requests pay a different amount each period.

`pay` and `chances` have a row a period and a column a product; `uses` is each product's whole units.
`values[t, x]` is the best expected pay from period t on with x units left.
"""

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.compiled import kernel

NEGLIGIBLE = 1e-9  # a chance of holding so few or so many units, which cannot steer a step


@kernel
def fill_values(pay: Floats, chances: Floats, uses: Ints, values: Floats) -> None:
    horizon, size = len(pay), values.shape[1]
    for units in range(size):
        values[horizon, units] = 0.0
    for t in range(horizon - 1, -1, -1):
        now, later = values[t], values[t + 1]
        for units in range(size):
            now[units] = later[units]
        for product in range(len(uses)):
            chance, offered = chances[t, product], pay[t, product]
            if chance == 0:
                continue
            # Shifted views, so that the loop counts from 0 and is vectorised.
            gains, kept = now[uses[product] :], later[uses[product] :]
            for index in range(len(gains)):
                gains[index] += chance * max(offered - (kept[index] - later[index]), 0.0)


@kernel
def fill_acceptance(
    pay: Floats, chances: Floats, uses: Ints, values: Floats, scratch: Floats, acceptance: Floats
) -> None:
    """The chance that the program, starting full, would take each product in each period.

    `scratch` has two rows as long as those of `values`, for the distribution of the units left.
    """
    size = values.shape[1]
    held, moved = scratch[0], scratch[1]
    for units in range(size):
        held[units] = 0.0
        moved[units] = 0.0
    low = high = size - 1
    held[high] = 1.0
    for t in range(len(pay)):
        later, lowest = values[t + 1], low
        for product in range(len(uses)):
            chance, offered, use = chances[t, product], pay[t, product], uses[product]
            first = max(low, use)
            mass, kept, spent = held[first : high + 1], later[first:], later[first - use :]
            leaving, arriving = moved[first:], moved[first - use :]
            total = 0.0
            for index in range(len(mass)):
                if offered >= kept[index] - spent[index]:
                    total += mass[index]
                    leaving[index] -= chance * mass[index]
                    arriving[index] += chance * mass[index]
            acceptance[t, product] = total
            lowest = min(lowest, first - use)
        for units in range(lowest, high + 1):
            held[units] += moved[units]
            moved[units] = 0.0
        low = lowest
        while low < high and held[low] < NEGLIGIBLE:
            low += 1
        while high > low and held[high] < NEGLIGIBLE:
            high -= 1
