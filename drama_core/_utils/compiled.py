"""How hot loops are compiled.

Kernels release the GIL and are run from plain threads: Numba's own `parallel=True` can abort the
process when two threads call it at once.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing; its caller passes the output arrays.

    Without allocation Numba can drop reference counting, which would dominate small calls.
    """
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # no writable cache folder
        return cast(Function, numba.njit(**options)(function))


def inlined(function: Function) -> Function:
    """A helper that is pasted into its callers, for loops where passing arguments would dominate."""
    return cast(Function, numba.njit(inline="always")(function))
