"""A quantile function as a table of power-law pieces, with its inverse and integral.

On a piece, Q(q) = ANCHOR_X + SCALE * |q - ANCHOR_Q| ** POWER. An atom has SCALE 0; a density that
vanishes like distance ** beta at the anchor has POWER 1 / (beta + 1). Regret is a small difference
of large numbers, so G(q), the integral of Q from q to 1, is kept in closed form.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from drama_core._utils.arrays import Floats, Index, Ints
from drama_core._utils.compiled import kernel

Q_LOW, Q_HIGH, X_LOW, X_HIGH, ANCHOR_Q, ANCHOR_X, SCALE, POWER, TAIL = range(9)
QUANTILE, TAIL_INTEGRAL, MASS_BELOW = range(3)


def build(low: ArrayLike, high: ArrayLike, mass: ArrayLike, anchor: ArrayLike, beta: ArrayLike) -> Floats:
    """Sorted, disjoint pieces whose density is proportional to |x - anchor| ** beta."""
    x0, x1, weight, origin, shape = np.broadcast_arrays(
        *(np.asarray(column, dtype=float) for column in (low, high, mass, anchor, beta))
    )
    edges = np.concatenate([[0.0], np.cumsum(weight)])
    edges /= edges[-1]
    keep = np.diff(edges) > 0
    q0, q1, x0, x1, origin, shape = (a[keep] for a in (edges[:-1], edges[1:], x0, x1, origin, shape))

    atom = x0 == x1
    rising = origin <= x0
    far = np.where(atom, 1.0, np.where(rising, x1 - origin, origin - x0))
    near = np.where(atom, 0.0, np.where(rising, x0 - origin, origin - x1))
    inner = (near / far) ** (shape + 1)
    reach = (q1 - q0) / (1 - inner)
    power = np.where(atom, 1.0, 1 / (shape + 1))
    anchor_q = np.where(rising, q0 - inner * reach, q1 + inner * reach)
    scale = np.where(atom, 0.0, np.where(rising, far, -far) / reach**power)
    origin = np.where(atom, x0, origin)
    area = origin * (q1 - q0) + scale * reach ** (power + 1) * (1 - inner ** (power + 1)) / (power + 1)
    return _with_tail(np.column_stack([q0, q1, x0, x1, anchor_q, origin, scale, power]), area)


def shifted(table: Floats, origin: float) -> Floats:
    """The same pieces, with values measured from `origin`."""
    moved = table[:, :TAIL].copy()
    moved[:, [X_LOW, X_HIGH, ANCHOR_X]] -= origin
    flat = moved[:, ANCHOR_X] * (moved[:, Q_HIGH] - moved[:, Q_LOW])
    return _with_tail(moved, flat + _curve(moved, Q_HIGH) - _curve(moved, Q_LOW))


def scaled(table: Floats, factor: float) -> Floats:
    """The same pieces, with every value multiplied by a positive `factor`."""
    stretched = table.copy()
    stretched[:, [X_LOW, X_HIGH, ANCHOR_X, SCALE, TAIL]] *= factor
    return stretched


def _curve(table: Floats, edge: int) -> Floats:
    """The integral of each piece's power law from its anchor to one of its edges."""
    exponent = table[:, POWER] + 1
    return np.abs(table[:, SCALE]) * np.abs(table[:, edge] - table[:, ANCHOR_Q]) ** exponent / exponent


def _with_tail(table: Floats, areas: Floats) -> Floats:
    """Add TAIL, the constant of integration that makes G continuous and G(1) = 0."""
    above = np.concatenate([np.cumsum(areas[::-1])[::-1][1:], [0.0]])
    tail = above + table[:, ANCHOR_X] * table[:, Q_HIGH] + _curve(table, Q_HIGH)
    return np.column_stack([table, tail])


def stacked(tables: list[Floats]) -> tuple[Floats, Ints]:
    """Several tables as one, for compiled loops, and the row at which each begins."""
    return np.concatenate(tables), np.cumsum([0, *map(len, tables)])


def moments_sample(table: Floats) -> tuple[Floats, Floats]:
    """Values and masses that stand in for the pieces when a moment is wanted roughly."""
    steps = (np.arange(8) + 0.5) / 8
    masses = table[:, Q_HIGH] - table[:, Q_LOW]
    values = evaluate(table, table[:, [Q_LOW]] + masses[:, None] * steps, QUANTILE)
    return values.ravel(), np.repeat(masses / len(steps), len(steps))


def evaluate(table: Floats, points: ArrayLike, function: int) -> Floats:
    flat = np.asarray(points, dtype=float)
    out = np.empty(flat.shape)
    _evaluate(table, np.require(flat.ravel(), requirements="W"), function, out.ravel())
    return out if out.ndim else out[()]


@kernel
def locate(table: Floats, column: int, point: float, hint: Index) -> Index:
    """The first piece whose `column` reaches `point`, or the last. `hint` is tried first."""
    if table[hint, column] >= point and (hint == 0 or table[hint - 1, column] < point):
        return hint
    low, high = 0, table.shape[0] - 1
    while low < high:
        middle = (low + high) >> 1
        if table[middle, column] >= point:
            high = middle
        else:
            low = middle + 1
    return low


@kernel
def _raise(base: float, power: float) -> float:
    """base ** power, sparing the slow general case for beta = 0 and beta = 1."""
    if power == 1.0:
        return base
    if power == 0.5:
        return math.sqrt(base)
    return base * base if power == 2.0 else base**power


@kernel
def _rise(table: Floats, piece: Index, q: float) -> float:
    distance = abs(q - table[piece, ANCHOR_Q])
    return table[piece, SCALE] * _raise(distance, table[piece, POWER])


@kernel
def quantile_on(table: Floats, piece: Index, q: float) -> float:
    value = table[piece, ANCHOR_X] + _rise(table, piece, q)
    return min(max(value, table[piece, X_LOW]), table[piece, X_HIGH])


@kernel
def tail_integral_on(table: Floats, piece: Index, q: float) -> float:
    curve = _rise(table, piece, q) * (q - table[piece, ANCHOR_Q]) / (table[piece, POWER] + 1.0)
    return table[piece, TAIL] - table[piece, ANCHOR_X] * q - curve


@kernel
def mass_below_on(table: Floats, piece: Index, x: float) -> float:
    if x <= table[piece, X_LOW]:
        return table[piece, Q_LOW]
    if x >= table[piece, X_HIGH]:
        return table[piece, Q_HIGH]
    scale = table[piece, SCALE]
    distance = _raise((x - table[piece, ANCHOR_X]) / scale, 1.0 / table[piece, POWER])
    return table[piece, ANCHOR_Q] + (distance if scale > 0.0 else -distance)


@kernel
def _evaluate(table: Floats, points: Floats, function: int, out: Floats) -> None:
    column = X_HIGH if function == MASS_BELOW else Q_HIGH
    piece: Index = np.int64(0)
    for i in range(points.shape[0]):
        point = points[i]
        piece = locate(table, column, point, piece)
        if function == QUANTILE:
            out[i] = quantile_on(table, piece, point)
        elif function == TAIL_INTEGRAL:
            out[i] = tail_integral_on(table, piece, point)
        else:
            out[i] = mass_below_on(table, piece, point)
