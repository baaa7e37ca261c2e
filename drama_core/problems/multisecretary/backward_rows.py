"""The compiled loops of the backward pass: V(tau, .) from V(tau - 1, .).

    V(tau, b) = kept + G(q) - (1 - q) (kept - spent),  kept = V(tau - 1, b),  spent = V(tau - 1, b - 1)

A cut-off q falls as b rises, so each piece of Q serves one run of budgets. Within a run there is no
search and no branch, and the compiler can use vector instructions.

The chance of leaving the band obeys the same recursion, with no reward and with 1 beyond the edges.
"""

import math
from typing import NamedTuple

import numpy as np

from drama_core._utils.arrays import Floats, Index, Ints
from drama_core._utils.compiled import inlined, kernel
from drama_core._utils.powers import raise_all
from drama_core.distributions.pieces import (
    ANCHOR_Q,
    ANCHOR_X,
    POWER,
    Q_HIGH,
    Q_LOW,
    SCALE,
    TAIL,
    X_HIGH,
    X_LOW,
    locate,
    mass_below_on,
    quantile_on,
    tail_integral_on,
)

EVEN_PACE, OPTIMAL, FALLING_THRESHOLDS, ANY_THRESHOLDS = range(4)
SHORTEST_RUN = 6  # where a piece has fewer budgets than this on average, each is taken on its own
BY_WIDTH = -1.0  # in place of a radius: each gap's reach follows from its width
TIE = 1e-12  # shares this near are equal, and the lower side wins, so that rounding decides nothing


class Gaps(NamedTuple):
    """Gap i has the edges 2 i and 2 i + 1, which are measured from the problem's origin."""

    quantiles: Floats = np.empty(0)
    midpoints: Floats = np.empty(0)  # a cut-off up to the i-th is nearest to gap i
    widths: Floats = np.empty(0)
    edges: Floats = np.empty(0)
    inner_edges: Floats = np.empty(0)  # of its empty part, where some values lie in it
    stakes: Floats = np.empty(0)  # of a forced decision, for each edge
    radius: float = 0.0


class Choice(NamedTuple):
    """How the policy chooses. Even pace moves to `gaps` within their reach, as CwG does.

    Optimal writes its `thresholds`, if it is given a table for them. The other kinds read theirs.
    """

    kind: int
    gaps: Gaps = Gaps()
    thresholds: Floats = np.empty((0, 0))  # a row a period, and a column a budget from `first_budget` up
    first_budget: int = 0


class Workspace(NamedTuple):
    table: Floats
    lowest_cutoff: float
    tolerance: float
    values: Floats  # V(tau, b) is values[tau % 2, b]
    strays: Floats  # likewise, the chance of leaving the band, in single precision for speed
    budgets: Floats  # 0, 1, 2, ...
    scratch: Floats


@kernel
def step_back(space: Workspace, choice: Choice, done: int, lows: Ints, highs: Ints) -> None:
    """From tau = `done`, a period for each entry of the band's edges after the first."""
    table = space.table
    mean = tail_integral_on(table, np.int64(0), 0.0)
    for row in range(lows.shape[0] - 1):
        tau = done + row + 1
        before, after = space.values[1 - tau % 2], space.values[tau % 2]
        strayed, strays = space.strays[1 - tau % 2], space.strays[tau % 2]
        low, high = max(lows[row + 1], 1), min(highs[row + 1], tau - 1)
        for b in range(highs[row] + 1, high + 1):
            before[b], strayed[b] = 2.0 * before[b - 1] - before[b - 2], 1.0
        for b in range(lows[row] - 1, max(low - 2, 0), -1):
            before[b], strayed[b] = 2.0 * before[b + 1] - before[b + 2], 1.0
        if highs[row + 1] == tau:
            after[tau], strays[tau] = before[tau - 1] + mean, strayed[tau - 1]
        if low > high:
            continue
        spent, kept, out = before[low - 1 : high], before[low : high + 1], after[low : high + 1]
        wanted, scratch = space.scratch[0, : high + 1 - low], space.scratch[1]
        if choice.kind == EVEN_PACE:
            _even_pace(table, choice.gaps, tau, space.budgets[low : high + 1], space.lowest_cutoff, wanted)
        elif choice.kind == OPTIMAL:
            for i in range(wanted.shape[0]):
                wanted[i] = kept[i] - spent[i]
            if choice.thresholds.shape[0]:
                given = choice.thresholds[row, low - choice.first_budget :]
                for i in range(wanted.shape[0]):
                    given[i] = wanted[i]
        else:
            given = choice.thresholds[row, low - choice.first_budget :]
            for i in range(wanted.shape[0]):
                wanted[i] = given[i] - space.tolerance
        # Each of these leaves the cut-offs in `wanted`.
        short_runs = tau < SHORTEST_RUN * table.shape[0]
        if choice.kind == EVEN_PACE and short_runs:
            _each_by_cutoff(table, wanted, spent, kept, out)
        elif choice.kind == EVEN_PACE:
            _by_cutoffs(table, wanted, spent, kept, out, scratch)
        elif short_runs:
            _each_by_threshold(table, space.lowest_cutoff, wanted, spent, kept, out)
        else:
            falling = choice.kind != ANY_THRESHOLDS
            _by_thresholds(table, space.lowest_cutoff, wanted, falling, spent, kept, out, scratch)
        _average(wanted, strayed[low - 1 : high], strayed[low : high + 1], strays[low : high + 1])


@kernel
def _average(cutoffs: Floats, spent: Floats, kept: Floats, out: Floats) -> None:
    for i in range(cutoffs.shape[0]):
        out[i] = spent[i] + np.float32(cutoffs[i]) * (kept[i] - spent[i])


@kernel
def _even_pace(table: Floats, held: Gaps, tau: int, budgets: Floats, lowest: float, cutoffs: Floats) -> None:
    step = 1.0 / tau
    for i in range(cutoffs.shape[0]):
        cutoff = 1.0 - budgets[i] * step
        cutoffs[i] = cutoff if cutoff > lowest else lowest
    gaps, log_tau = held.quantiles, math.log(tau)
    first = b = int(budgets[0])
    stop = first + cutoffs.shape[0]
    while b < stop and gaps.shape[0]:
        nearest = _nearest_gap(held.midpoints, 1.0 - b / tau)
        gap = gaps[nearest]
        end = stop
        if nearest:
            midpoint = held.midpoints[nearest - 1]
            end = max(int((1.0 - midpoint) * tau) - 1, b + 1)
            while 1.0 - end / tau > midpoint:
                end += 1
        below = min(_reach(table, held, 2 * nearest, float(tau), log_tau), 1.0)
        above = min(_reach(table, held, 2 * nearest + 1, float(tau), log_tau), 1.0)
        low = max(math.ceil((1.0 - gap - above) * tau), b)
        high = min(math.floor((1.0 - gap + below) * tau) + 1, end, stop)
        near = cutoffs[low - first : max(high, low) - first]
        for i in range(near.shape[0]):
            near[i] = max(gap, lowest)
        b = end


@inlined
def _reach(table: Floats, gaps: Gaps, edge: Index, tau: float, log_tau: float) -> float:
    """How far CE's cut-off may lie from a gap, on the side of this edge. `policies/cwg.py` says why."""
    if gaps.radius != BY_WIDTH:
        return math.sqrt(gaps.radius * log_tau / tau)
    gap, width, side = gaps.quantiles[edge // 2], gaps.widths[edge // 2], 2 * (edge % 2) - 1
    root = math.sqrt(tau)
    spread = gaps.stakes[edge] / root
    if width <= 2.0 * spread:
        return 0.0
    deviation, start = math.sqrt(gap * (1.0 - gap)) / root, gaps.edges[edge]
    further = side * (_quantile(table, gap + 3.0 * side * deviation - TIE) - start)
    if 0 <= edge + side < gaps.edges.shape[0]:
        further = min(further, side * (gaps.edges[edge + side] - start))
    value = _quantile(table, gap + side * deviation - TIE)
    spread = max(spread, 0.3 * further, abs(value - start), side * (value - gaps.inner_edges[edge]))
    if width <= 2.0 * spread:
        return 0.0
    is_capped = width >= 2.0 * spread * root
    return deviation * math.sqrt(log_tau if is_capped else 2.0 * math.log(width / (2.0 * spread)))


@kernel
def _quantile(table: Floats, share: float) -> float:
    share = min(max(share, 0.0), 1.0)
    return quantile_on(table, locate(table, Q_HIGH, share, np.int64(0)), share)


@kernel
def fill_reaches(table: Floats, gaps: Gaps, edges: Ints, periods_left: Floats, out: Floats) -> None:
    """The reach for each pair of an edge and the periods left. Equal pairs mostly come in runs."""
    for i in range(out.shape[0]):
        if i and edges[i] == edges[i - 1] and periods_left[i] == periods_left[i - 1]:
            out[i] = out[i - 1]
        else:
            out[i] = _reach(table, gaps, edges[i], periods_left[i], math.log(periods_left[i]))


@inlined
def _nearest_gap(midpoints: Floats, cutoff: float) -> int:
    low, high = 0, midpoints.shape[0]
    while low < high:
        middle = (low + high) >> 1
        if midpoints[middle] >= cutoff:
            high = middle
        else:
            low = middle + 1
    return low


@kernel
def _end_of_run(numbers: Floats, start: int, low: float, high: float, falling: bool) -> int:
    """The first place after `start` whose number is not above `low` and up to `high`."""
    size, inside = numbers.shape[0], start
    if not falling:
        while inside + 1 < size and low < numbers[inside + 1] <= high:
            inside += 1
        return inside + 1
    stride = 1
    while inside + stride < size and numbers[inside + stride] > low:
        inside += stride
        stride *= 8
    outside = min(inside + stride, size)
    while outside - inside > 1:
        middle = (inside + outside) >> 1
        if numbers[middle] > low:
            inside = middle
        else:
            outside = middle
    return outside


@inlined
def _value(gain: float, cutoff: float, spent: float, kept: float) -> float:
    return kept + (gain - (1.0 - cutoff) * (kept - spent))


@inlined
def _locate_nearby(table: Floats, column: int, point: float, piece: Index) -> Index:
    for _ in range(8):
        if piece == 0 or table[piece - 1, column] < point:
            break
        piece -= 1
    return locate(table, column, point, piece)


@kernel
def _each_by_cutoff(table: Floats, cutoffs: Floats, spent: Floats, kept: Floats, out: Floats) -> None:
    piece: Index = np.int64(0)
    for i in range(cutoffs.shape[0]):
        piece = _locate_nearby(table, Q_HIGH, cutoffs[i], piece)
        out[i] = _value(tail_integral_on(table, piece, cutoffs[i]), cutoffs[i], spent[i], kept[i])


@kernel
def _each_by_threshold(
    table: Floats, lowest_cutoff: float, thresholds: Floats, spent: Floats, kept: Floats, out: Floats
) -> None:
    piece: Index = np.int64(0)
    for i in range(thresholds.shape[0]):
        piece = _locate_nearby(table, X_HIGH, thresholds[i], piece)
        cutoff = thresholds[i] = max(mass_below_on(table, piece, thresholds[i]), lowest_cutoff)
        out[i] = _value(tail_integral_on(table, piece, cutoff), cutoff, spent[i], kept[i])


@kernel
def _by_cutoffs(
    table: Floats, cutoffs: Floats, all_spent: Floats, all_kept: Floats, all_out: Floats, scratch: Floats
) -> None:
    piece: Index = np.int64(0)
    start = 0
    while start < cutoffs.shape[0]:
        piece = locate(table, Q_HIGH, cutoffs[start], max(piece - 1, 0))
        stop = _end_of_run(cutoffs, start, table[piece, Q_LOW] if piece else -1.0, 1.0, True)
        q, spent, kept = cutoffs[start:stop], all_spent[start:stop], all_kept[start:stop]
        out, powers = all_out[start:stop], scratch[: stop - start]
        tail, anchor_x, anchor_q = table[piece, TAIL], table[piece, ANCHOR_X], table[piece, ANCHOR_Q]
        power = table[piece, POWER]
        curve = abs(table[piece, SCALE]) / (power + 1.0)
        if power == 1.0:
            for i in range(q.shape[0]):
                gain = tail - anchor_x * q[i] - curve * (q[i] - anchor_q) ** 2
                out[i] = _value(gain, q[i], spent[i], kept[i])
        else:
            for i in range(q.shape[0]):
                powers[i] = abs(q[i] - anchor_q)
            raise_all(powers, power)
            for i in range(q.shape[0]):
                gain = tail - anchor_x * q[i] - curve * powers[i] * abs(q[i] - anchor_q)
                out[i] = _value(gain, q[i], spent[i], kept[i])
        start = stop


@kernel
def _by_thresholds(
    table: Floats,
    lowest_cutoff: float,
    thresholds: Floats,
    falling: bool,
    all_spent: Floats,
    all_kept: Floats,
    all_out: Floats,
    scratch: Floats,
) -> None:
    piece: Index = np.int64(0)
    start = 0
    while start < thresholds.shape[0]:
        first = thresholds[start]
        piece = locate(table, X_HIGH, first, max(piece - 1, 0))
        low, high = table[piece, X_LOW], table[piece, X_HIGH]
        cutoff = -1.0  # unless the run lies where there are no values, and so has one cut-off
        if first > high:
            low, high, cutoff = high, np.inf, 1.0
        elif first <= low:
            low, high = table[piece - 1, X_HIGH] if piece else -np.inf, low
            cutoff = max(table[piece, Q_LOW], lowest_cutoff)
        stop = _end_of_run(thresholds, start, low, high, falling)
        x, spent, kept = thresholds[start:stop], all_spent[start:stop], all_kept[start:stop]
        out, distances = all_out[start:stop], scratch[: stop - start]
        start = stop
        if cutoff >= 0.0:
            gain = tail_integral_on(table, piece, cutoff)
            for i in range(x.shape[0]):
                out[i], x[i] = _value(gain, cutoff, spent[i], kept[i]), cutoff
            continue
        tail, anchor_x, anchor_q = table[piece, TAIL], table[piece, ANCHOR_X], table[piece, ANCHOR_Q]
        power, inverse_scale = table[piece, POWER], 1.0 / abs(table[piece, SCALE])
        share = 1.0 / (power + 1.0)
        if power == 1.0:
            for i in range(x.shape[0]):
                shift = (x[i] - anchor_x) * inverse_scale
                gain = tail - anchor_x * (anchor_q + shift) - (x[i] - anchor_x) * shift * share
                out[i], x[i] = _value(gain, anchor_q + shift, spent[i], kept[i]), anchor_q + shift
        else:
            for i in range(x.shape[0]):
                distances[i] = abs(x[i] - anchor_x) * inverse_scale
            raise_all(distances, 1.0 / power)
            for i in range(x.shape[0]):
                shift = math.copysign(distances[i], x[i] - anchor_x)
                gain = tail - anchor_x * (anchor_q + shift) - (x[i] - anchor_x) * shift * share
                out[i], x[i] = _value(gain, anchor_q + shift, spent[i], kept[i]), anchor_q + shift
