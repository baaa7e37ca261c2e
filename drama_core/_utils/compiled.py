"""How hot loops are compiled, and how their compiled code is kept.

Kernels release the GIL and are run from plain threads: Numba's own `parallel=True` can abort the
process when two threads call it at once.
"""

import hashlib
import pickle
import sys
import uuid
import zlib
from collections.abc import Callable
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import caching, compiler, config, serialize, types
from numba.core.dispatcher import Dispatcher
from numba.core.types.containers import BaseTuple

Function = TypeVar("Function", bound=Callable[..., Any])
TOOLS = (sys.implementation.cache_tag, numba.__version__, version("llvmlite"), np.__version__)


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing; its caller passes the output arrays.

    Without allocation Numba can drop reference counting, which would dominate small calls.
    """
    compiled = _jit(function, nogil=True, error_model="numpy", _nrt=False, no_cfunc_wrapper=True)
    with suppress(RuntimeError):  # no writable cache folder
        compiled._cache = _ContentCache(compiled)
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """A helper that is pasted into its callers, for loops where passing arguments would dominate."""
    return cast(Function, _jit(function, inline="always"))


def _jit(function: Callable[..., Any], **options: Any) -> Any:
    compiled = numba.njit(**options)(function)
    # Read at once, while the file still holds what was imported.
    compiled.source_digest = _digest(Path(function.__code__.co_filename).read_text("utf-8"), options)
    return compiled


class _ContentCache(caching.NullCache):
    """A file for each compiled signature, named by all that its code depends on.

    No name holds a path or a time, so checkouts can share a folder. Any failure is a miss.
    """

    def __init__(self, compiled: Any) -> None:
        self._compiled = compiled
        folder = Path(caching.FunctionCache(compiled.py_func).cache_path)
        is_shared = config.CACHE_DIR and folder.parent == Path(config.CACHE_DIR)
        self._folder = folder.with_name("drama_core") if is_shared else folder

    @property
    def cache_path(self) -> str:
        return str(self._folder)

    def entry_name(self, signature: Any, codegen: Any) -> str:
        """The kernel, a hash of its code, and a hash of the compiler and the processor."""
        code = _digest(_describe(self._compiled, set()), _describe(signature, set()))
        machine = _digest(TOOLS, codegen.magic_tuple(), config.OPT, config.BOUNDSCHECK)
        return f"{self._compiled.__name__}-{code}-{machine}.nbc"

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        with suppress(Exception):
            packed = (self._folder / self.entry_name(signature, context.codegen())).read_bytes()
            # zlib's checksum keeps damaged machine code from being run.
            return compiler.CompileResult._rebuild(context, *pickle.loads(zlib.decompress(packed)))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:  # addresses that only this process has
            return
        draft = self._folder / f"{uuid.uuid4().hex}.tmp"
        with suppress(Exception):
            self._folder.mkdir(parents=True, exist_ok=True)
            try:
                draft.write_bytes(zlib.compress(serialize.dumps(result._reduce())))
                draft.replace(self._folder / self.entry_name(signature, result.codegen))
            finally:
                draft.unlink(missing_ok=True)


def _describe(value: Any, seen: set[Dispatcher]) -> Any:
    """What compiled code takes from a kernel, a constant, a class or an argument's type, as plain data."""
    if isinstance(value, Dispatcher):
        function, is_new = value.py_func, value not in seen
        seen.add(value)
        used = _describe(_used_by(function), seen) if is_new else None
        return function.__module__, function.__qualname__, vars(value)["source_digest"], used
    if isinstance(value, tuple | BaseTuple):
        kind = getattr(value, "instance_class", type(value))
        return _describe(kind, seen), [_describe(each, seen) for each in value]
    if isinstance(value, type):
        defaults = tuple(getattr(value, "_field_defaults", {}).items())
        layout = getattr(value, "_fields", None), [_describe(each, seen) for each in defaults]
        return value.__module__, value.__qualname__, layout
    if isinstance(value, np.ndarray | np.generic):
        return str(value.dtype), value.tolist()
    if isinstance(value, int | float | complex | str | bytes | np.dtype | types.Type | None):
        return repr(value)
    return getattr(value, "__name__", None)


def _used_by(function: Any) -> tuple[Any, ...]:
    """A function's defaults, its closure, and each global or module's attribute that it names."""
    names = _names(function.__code__)
    scopes = [function.__globals__]
    scopes += [vars(each) for each in map(function.__globals__.get, names) if isinstance(each, ModuleType)]
    named = [(name, scope[name]) for scope in scopes for name in names if name in scope]
    closure = [cell.cell_contents for cell in function.__closure__ or ()]
    # A package has a submodule as an attribute only once something has imported it.
    return function.__defaults__, *closure, *(each for each in named if not isinstance(each[1], ModuleType))


def _names(code: CodeType) -> list[str]:
    nested = [name for each in code.co_consts if isinstance(each, CodeType) for name in _names(each)]
    return sorted({*code.co_names, *nested})


def _digest(*content: Any) -> str:
    return hashlib.sha256(repr(content).encode()).hexdigest()[:20]
