"""The one rule for whether a difference is real. Every verdict, and every sentence that compares, asks it."""

from drama_core._utils.text import amount

RELATIVE_ROUNDING = 1e-7  # of an expected regret, which is a small difference of two large totals
NO_CLEAR_DIFFERENCE = "no clear difference"


def clear_sign(difference: float, margin: float = 0.0, rounding: float = 0.0) -> int:
    """Return a difference's sign, or 0 if chance and rounding could explain it.

    Parameters
    ----------
    difference : float
    margin : float
        Half the width of the difference's 95% interval. If it is NaN, nothing is clear.
    rounding : float
        How far the arithmetic may have moved the difference.
    """
    if abs(difference) > margin + rounding:
        return 1 if difference > 0 else -1
    return 0


def compare(first: float, second: float, margin: float = 0.0, rounding: float = 0.0) -> int:
    """Return `clear_sign` of `first - second`, for a sentence that shows both numbers.

    Two exact numbers that would be printed alike count as equal.
    """
    if margin == 0 and amount(first) == amount(second):
        return 0
    return clear_sign(first - second, margin, rounding + RELATIVE_ROUNDING * max(abs(first), abs(second)))
