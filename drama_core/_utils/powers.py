"""Powers of many numbers at once.

A call to the C library's `pow` keeps a loop from using the processor's vector instructions. The same
work in plain arithmetic is several times as fast, and right to about 15 digits.
"""

import math

import numpy as np

from drama_core._utils.arrays import Floats
from drama_core._utils.compiled import inlined, kernel

ONE_BITS, ROOT_HALF_BITS, MANTISSA_MASK = 0x3FF0000000000000, 0x3FE6A09E667F3BCD, 2**52 - 1
INTEGER_BITS = 0x4330000000000000  # of 2^52, in whose last bits a whole number can be read or written
ROUNDER = 1.5 * 2.0**52  # adding this rounds to a whole number
LOG2_SERIES = np.array([2 / math.log(2) / (2 * k + 1) for k in range(10)])
EXP2_SERIES = np.array([math.log(2) ** k / math.factorial(k) for k in range(14)])


@inlined
def _series(coefficients: Floats, count: int, x: float) -> float:
    """Odd and even terms are summed apart, so that neither waits for the other."""
    even, odd = coefficients[count - 2], coefficients[count - 1]
    for k in range(count // 2 - 2, -1, -1):
        even = even * (x * x) + coefficients[2 * k]
        odd = odd * (x * x) + coefficients[2 * k + 1]
    return even + x * odd


@inlined
def _log2(x: float) -> float:
    """With x = 2^e m and m near 1, by the series of ln m = 2 artanh((m - 1) / (m + 1))."""
    bits = np.float64(x).view(np.int64) + (ONE_BITS - ROOT_HALF_BITS)
    exponent = np.int64((np.uint64(bits) >> np.uint64(52)) | np.uint64(INTEGER_BITS)).view(np.float64)
    mantissa = np.int64((bits & MANTISSA_MASK) + ROOT_HALF_BITS).view(np.float64)
    ratio = (mantissa - 1.0) / (mantissa + 1.0)
    return exponent - (2.0**52 + 1023) + ratio * _series(LOG2_SERIES, 10, ratio * ratio)


@inlined
def _exp2(y: float) -> float:
    rounded = y + ROUNDER
    scale = np.int64((np.float64(rounded).view(np.int64) + 1023) << 52).view(np.float64)
    found = scale * _series(EXP2_SERIES, 14, y - (rounded - ROUNDER))
    return found if y > -1000.0 else 0.0


@kernel
def raise_all(numbers: Floats, power: float) -> None:
    """Raise numbers from 0 to about 1 to a positive power, in place."""
    if power == 0.5:
        for i in range(numbers.shape[0]):
            numbers[i] = math.sqrt(numbers[i])
    elif power == 2.0:
        for i in range(numbers.shape[0]):
            numbers[i] *= numbers[i]
    else:
        for i in range(numbers.shape[0]):
            logarithm = _log2(numbers[i])
            numbers[i] = power * logarithm if numbers[i] > 0.0 else -1000.0
        for i in range(numbers.shape[0]):
            numbers[i] = _exp2(numbers[i])
