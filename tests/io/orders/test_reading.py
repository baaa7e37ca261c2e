import numpy as np
import pytest

from drama_core.io.orders.reading import first_equal


@pytest.mark.parametrize("size", [0, 1, 300])
def test_the_first_equal_row_is_the_one_that_a_search_finds(size):
    limits = np.iinfo(np.int64)
    keys = np.random.default_rng(size).choice([limits.min, -1, 0, 7, 8, limits.max], size)
    assert first_equal(keys).tolist() == [keys.tolist().index(key) for key in keys.tolist()]
