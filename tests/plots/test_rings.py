"""Crowded rings."""

from itertools import combinations

import numpy as np

from drama_core.plots.paths.rings import stand_clear


def test_bold_rings_are_apart_and_each_other_one_is_under_a_dearer_bold_one():
    rng = np.random.default_rng(0)
    x, y = rng.uniform(0, 60, (2, 200))
    diameters = np.sort(rng.uniform(12, 30, 200))[::-1]
    bold = stand_clear(x, y, diameters)

    def crowd(a, b):
        return np.hypot(x[a] - x[b], y[a] - y[b]) <= 0.4 * (diameters[a] + diameters[b])

    assert bold[0]
    assert not any(crowd(a, b) for a, b in combinations(np.flatnonzero(bold), 2))
    for ring in np.flatnonzero(~bold):
        assert any(crowd(dearer, ring) for dearer in np.flatnonzero(bold[:ring]))
