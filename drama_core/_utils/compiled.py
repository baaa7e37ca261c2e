"""How hot loops are compiled.

Kernels release the GIL and are run from plain threads: Numba's own `parallel=True` can abort the
process when two threads call it at once.
"""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.dispatcher import Dispatcher

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing; its caller passes the output arrays.

    Without allocation Numba can drop reference counting, which would dominate small calls.
    """
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
    compiled = numba.njit(**options)(function)
    with suppress(RuntimeError):  # no writable cache folder
        compiled._cache = _DependencyCache(function)
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """A helper that is pasted into its callers, for loops where passing arguments would dominate."""
    _file_digest(function.__code__.co_filename)  # now, while the file still holds what was imported
    return cast(Function, numba.njit(inline="always")(function))


class _CacheFile(IndexDataCacheFile):
    def _load_index(self) -> dict[Any, Any]:
        """An old index may name a class that has since been renamed or moved. It is then simply stale."""
        try:
            return super()._load_index()
        except (AttributeError, ImportError):
            return {}


class _DependencyCache(FunctionCache):
    """Numba's cache looks only at a kernel's own file. This one also notices a change in what it uses."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        # By content, so that a checkout which only touches the file keeps its compiled code.
        stamp = _file_digest(function.__code__.co_filename)
        self._cache_file = _CacheFile(self.cache_path, self._impl.filename_base, stamp)

    def _index_key(self, signature: Any, codegen: Any) -> tuple[Any, ...]:
        used = repr(sorted(_dependencies(self._py_func, visited=set())))
        return (*super()._index_key(signature, codegen), hashlib.sha256(used.encode()).hexdigest())


def _dependencies(function: Callable[..., Any], visited: set[object]) -> set[str]:
    """The files of all the kernels that `function` reaches, and the constants that they read."""
    visited.add(function)
    names = function.__code__.co_names
    scopes = [function.__globals__]
    scopes += [vars(each) for each in map(function.__globals__.get, names) if isinstance(each, ModuleType)]
    found = {_file_digest(function.__code__.co_filename)}
    for name, value in [(name, scope[name]) for scope in scopes for name in names if name in scope]:
        if isinstance(value, Dispatcher) and value.py_func not in visited:
            found |= _dependencies(value.py_func, visited)
        elif isinstance(value, int | float | tuple | np.generic | np.ndarray):
            found.add(f"{name} = {np.asarray(value, dtype=object).tolist()!r}")
    return found


@cache
def _file_digest(name: str) -> str:
    return hashlib.sha256(Path(name).read_bytes()).hexdigest()
