"""Random numbers addressed by (seed, path, purpose, position).

Any draw can be had without making those before it. So every policy sees the same path, results do
not depend on how work is split, and the futures behind one decision can be shown afterwards.
The generator is SplitMix64 (Steele, Lea and Flood, 2014), used as a counter.
"""

import hashlib
from enum import IntEnum

import numpy as np

from drama_core._utils.arrays import Floats, Index, Ints
from drama_core._utils.compiled import kernel

MAX_SEED = 2**53


class Purpose(IntEnum):
    ARRIVALS = 0
    FUTURES = 1
    COINS = 2
    VARIANCE_REDUCTION = 3
    LENGTH = 4
    SPELLS = 5


def stream(seed: int, path: int, purpose: Purpose) -> int:
    """The key of one independent stream."""
    digest = hashlib.blake2b(f"{seed}/{path}/{int(purpose)}".encode(), digest_size=8).digest()
    return int.from_bytes(digest, "little") >> 1


def streams(seed: int, paths: range, purpose: Purpose) -> Ints:
    return np.array([stream(seed, path, purpose) for path in paths])


def uniforms(key: int, count: int) -> Floats:
    return uniform_rows(np.array([key]), 0, count)[0]


def uniform_rows(keys: Ints, start: int, count: int) -> Floats:
    """Draws `start` to `start + count` of each stream, a row a key."""
    out = np.empty((len(keys), count))
    _fill(keys, start, out)
    return out


@kernel
def substream(key: int, index: Index) -> int:
    z = np.uint64(key) + np.uint64(index + 1) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((z ^ (z >> np.uint64(31))) >> np.uint64(1))  # type: ignore[return-value]


@kernel
def uniform(key: int, position: Index) -> float:
    """A draw strictly between 0 and 1."""
    return ((substream(key, position) >> 11) + 0.5) * 2.0**-52


@kernel
def _fill(keys: Ints, start: int, out: Floats) -> None:
    for row in range(out.shape[0]):
        for column in range(out.shape[1]):
            out[row, column] = uniform(keys[row], start + column)
