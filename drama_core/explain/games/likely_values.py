"""Where requests are likely to fall, for a game's picture."""

from typing import TypedDict

import numpy as np

from drama_core.distributions.distribution import Distribution

BANDS = 112  # with the padding, a hundredth of the values' range each


class LikelyValues(TypedDict):
    """The ends of an axis, and a tint from 0 to 1 for each of its equal bands."""

    low: float
    high: float
    tints: list[float]


def likely_values(law: Distribution) -> LikelyValues:
    """From the distribution alone: an axis fitted to the requests would give away the largest."""
    low, high = law.quantile([0.002, 0.998]).tolist()
    pad = 0.06 * (high - low) or 0.5 * abs(high) or 1.0
    edges = np.linspace(low - pad, high + pad, BANDS + 1)
    tints = np.sqrt(np.maximum(np.diff(law.cdf(edges)), 0))
    return {"low": low - pad, "high": high + pad, "tints": np.round(tints / tints.max(), 2).tolist()}
