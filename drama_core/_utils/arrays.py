"""Short names for array types."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
# Kernels write np.int64(0), because Numba compiles a callee once more for each literal it is given.
Index = int | np.int64
