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
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, TypeVar, cast
from weakref import WeakSet

import numba
import numpy as np
from numba.core import caching, compiler, config, serialize, types
from numba.core.dispatcher import Dispatcher
from numba.core.types.containers import BaseTuple

from drama_core._utils import kernel_archive

Function = TypeVar("Function", bound=Callable[..., Any])

_caches: "WeakSet[_ContentCache]" = WeakSet()


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing; its caller passes the output arrays.

    Without allocation Numba can drop reference counting, which would dominate small calls.
    """
    compiled = _jit(function, nogil=True, error_model="numpy", _nrt=False, no_cfunc_wrapper=True)
    if not config.DISABLE_JIT:
        compiled._cache = _ContentCache(compiled)
        _caches.add(compiled._cache)
    return cast(Function, compiled)


def uncompiled_kernels() -> list[str]:
    """Those imported so far that are in neither the archive nor the cache, though it could keep them."""
    archived = kernel_archive.names()
    return sorted(cache.kernel_name() for cache in _caches if cache.awaits_code(archived))


def inlined(function: Function) -> Function:
    """A helper that is pasted into its callers, for loops where passing arguments would dominate."""
    return cast(Function, _jit(function, inline="always"))


def _jit(function: Callable[..., Any], **options: Any) -> Any:
    compiled = numba.njit(**options)(function)
    # Read at once, while the file still holds what was imported.
    compiled.source_digest = _digest(Path(function.__code__.co_filename).read_text("utf-8"), options)
    return compiled


class _ContentCache(caching.NullCache):
    """An entry for each compiled signature, in the archive or a file, named by all that its code depends on.

    No name holds a path or a time, so checkouts can share a folder. Any failure is a miss.
    """

    def __init__(self, compiled: Any) -> None:
        self._compiled = compiled
        self._folder: Path | None = None
        with suppress(RuntimeError):  # no writable cache folder
            folder = Path(caching.FunctionCache(compiled.py_func).cache_path)
            is_shared = config.CACHE_DIR and folder.parent == Path(config.CACHE_DIR)
            self._folder = folder.with_name("drama_core") if is_shared else folder

    def kernel_name(self) -> str:
        return f"{self._compiled.__name__}-{_digest(_describe(self._compiled, set()))}"

    def awaits_code(self, archived: list[str]) -> bool:
        name = self.kernel_name()
        if self._folder is None or any(each.startswith(name) for each in archived):
            return False
        return not any(self._folder.glob(_file_name(f"{name}-*")))

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        for read in (kernel_archive.read, self._read_file):
            with suppress(Exception):
                # zlib's checksum keeps damaged machine code from being run.
                parts = pickle.loads(zlib.decompress(read(self._entry_name(signature))))
                return compiler.CompileResult._rebuild(context, *parts)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        # Dynamic globals are addresses that only this process has.
        if self._folder is None or result.library.has_dynamic_globals:
            return
        draft = self._folder / f"{uuid.uuid4().hex}.tmp"
        with suppress(Exception):
            self._folder.mkdir(parents=True, exist_ok=True)
            try:
                parts = result._replace(type_annotation=None)._reduce()  # a long listing, with paths
                draft.write_bytes(zlib.compress(serialize.dumps(parts)))
                draft.replace(self._folder / _file_name(self._entry_name(signature)))
            finally:
                draft.unlink(missing_ok=True)

    def _entry_name(self, signature: Any) -> str:
        return f"{self.kernel_name()}-{_digest(_describe(signature, set()))}"

    def _read_file(self, entry: str) -> bytes:
        return b"" if self._folder is None else (self._folder / _file_name(entry)).read_bytes()


def _file_name(entry: str) -> str:
    machine = kernel_archive.toolchain(), kernel_archive.target(), sys.implementation.cache_tag
    return f"{entry}-{_digest(machine, np.__version__)}.nbc"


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
