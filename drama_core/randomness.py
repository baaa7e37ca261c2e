"""Random numbers addressed by (seed, path, purpose, position).

Any draw can be had without making those before it. So every policy sees the same path, results do
not depend on how work is split, and the futures behind one decision can be shown afterwards.
The generator is SplitMix64 (Steele, Lea and Flood, 2014), used as a counter.
"""

import hashlib
import math
from enum import IntEnum

import numpy as np

from drama_core.arrays import Floats, Ints
from drama_core.compiled import kernel


class Purpose(IntEnum):
    ARRIVALS = 0
    FUTURES = 1
    COINS = 2


def stream(seed: int, path: int, purpose: Purpose) -> int:
    """The key of one independent stream."""
    digest = hashlib.blake2b(f"{seed}/{path}/{int(purpose)}".encode(), digest_size=8).digest()
    return int.from_bytes(digest, "little") >> 1


def uniforms(key: int, count: int) -> Floats:
    return uniform_rows(np.array([key]), 0, count)[0]


def uniform_rows(keys: Ints, start: int, count: int) -> Floats:
    """Draws `start` to `start + count` of each stream, a row a key."""
    out = np.empty((len(keys), count))
    _fill(keys, start, out)
    return out


@kernel
def substream(key: int, index: int) -> int:
    z = np.uint64(key) + np.uint64(index + 1) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((z ^ (z >> np.uint64(31))) >> np.uint64(1))  # type: ignore[return-value]


@kernel
def uniform(key: int, position: int) -> float:
    """A draw strictly between 0 and 1."""
    return ((substream(key, position) >> 11) + 0.5) * 2.0**-52


@kernel
def _fill(keys: Ints, start: int, out: Floats) -> None:
    for row in range(out.shape[0]):
        for column in range(out.shape[1]):
            out[row, column] = uniform(keys[row], start + column)


@kernel
def _gamma_candidate(shape: float, normal: float, coin: float) -> float:
    """One trial of Marsaglia and Tsang's method (2000); negative when rejected."""
    d = shape - 1.0 / 3.0
    root = 1.0 + normal / math.sqrt(9.0 * d)
    if root <= 0.0:
        return -1.0
    cube, square = root * root * root, normal * normal
    if coin < 1.0 - 0.0331 * square * square:
        return d * cube
    if math.log(coin) < 0.5 * square + d * (1.0 - cube + math.log(cube)):
        return d * cube
    return -1.0


@kernel
def beta_draw(key: int, a: float, b: float) -> float:
    """A Beta(a, b) draw for a, b >= 1: two gammas that share one pair of polar normals."""
    position = 0
    while True:
        x = 2.0 * uniform(key, position) - 1.0
        y = 2.0 * uniform(key, position + 1) - 1.0
        radius = x * x + y * y
        if radius < 1.0:
            scale = math.sqrt(-2.0 * math.log(radius) / radius)
            first = _gamma_candidate(a, x * scale, uniform(key, position + 2))
            second = _gamma_candidate(b, y * scale, uniform(key, position + 3))
            if first > 0.0 and second > 0.0:
                return first / (first + second)
        position += 4


@kernel
def multinomial_rows(key: int, trials: int, chances: Floats, log_factorials: Floats, out: Ints) -> None:
    """A multinomial draw for each row of `out`; what `chances` lacks of 1 goes uncounted.

    Each count is a conditional binomial, found by inversion outwards from its mode. That takes
    about sqrt(trials) steps, and for up to about 2,000 trials it beats NumPy's sampler.
    """
    rows, rest = out.shape[0], 1.0
    for column in range(out.shape[1]):
        p = min(max(chances[column] / max(rest, 1e-300), 1e-300), 1.0 - 1e-16)
        rest -= chances[column]
        odds, log_p, log_q = p / (1.0 - p), math.log(p), math.log1p(-p)
        for row in range(rows):
            n = trials
            for earlier in range(column):
                n -= out[row, earlier]
            up = down = found = min(int((n + 1) * p), n)
            ways = log_factorials[n] - log_factorials[up] - log_factorials[n - up]
            above = below = math.exp(ways + up * log_p + (n - up) * log_q)
            draw = uniform(key, column * rows + row) - above
            while draw > 0.0 and above + below > 1e-18:
                above *= odds * (n - up) / (up + 1)
                below *= down / (odds * (n - down + 1))
                up, down = min(up + 1, n), max(down - 1, 0)
                found = up if draw <= above else down
                draw -= above + below
            out[row, column] = found
