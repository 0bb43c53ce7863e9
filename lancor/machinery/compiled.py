"""Decorators for compiled kernels: built on first use, once for all processes, and kept on disk.

Numba's own cache looks at a kernel's file alone, and would serve old code after an edit to a
callee. It has no public way to change that, so this file extends its dispatcher.
"""

import gc
import hashlib
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache, cached_property
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import CompileResultCacheImpl, FunctionCache, NullCache
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from lancor.machinery.callees import callee_type
from lancor.machinery.locks import locked

_Function = TypeVar("_Function", bound=Callable[..., Any])
_ROOT = Path(__file__).parents[2]
# Without the GIL, a worker's other threads can answer its scheduler during a long kernel.
_OPTIONS = {"nopython": True, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: _Function) -> _Function:
    """Compile a function whose arithmetic must happen in the order written."""
    return cast(_Function, _Kernel(function))


def inner_kernel(function: _Function) -> _Function:
    """A `kernel` that allocates nothing. Counting references would cost more than its work."""
    return cast(_Function, _Kernel(function, _nrt=False))


def summing_kernel(function: _Function) -> _Function:
    """An `inner_kernel` whose sums may be reordered, which lets them use SIMD."""
    return cast(_Function, _Kernel(function, _nrt=False, fastmath={"reassoc", "contract"}))


@cache
def _source(module: str) -> str:
    file = _ROOT.joinpath(*module.split(".")).with_suffix(".py")
    return file.read_text(encoding="utf-8") if file.is_file() else ""


@cache
def _imports(module: str) -> list[str]:
    found = re.findall(r"^from ((?:lancor|competitors)\S*) import (\w*)", _source(module), re.M)
    return [name for parent, first in found for name in (parent, f"{parent}.{first}".strip("."))]


@cache
def sources_digest(module: str) -> str:
    """Of the module and of all that it imports from us, directly or not."""
    modules = [module]
    for name in modules:
        modules += [other for other in dict.fromkeys(_imports(name)) if other not in modules]
    return hashlib.sha256("\0".join(map(_source, modules)).encode()).hexdigest()[:12]


class _Files(CompileResultCacheImpl):  # type: ignore[misc]
    def __init__(self, function: Any) -> None:
        self.digest = sources_digest(function.__module__)
        super().__init__(function)

    def get_filename_base(self, name: str, abiflags: str) -> str:
        self.name = name
        return f"{name}-{self.digest}.{sys.implementation.cache_tag}{abiflags}"


class _Cache(FunctionCache):  # type: ignore[misc]
    _impl_class = _Files

    @contextmanager
    def held(self) -> Iterator[None]:
        """A process that needs a kernel which another is compiling waits, and then loads it."""
        with locked(Path(self.cache_path, f"{self._impl.name}.lock"), wait=True):
            yield

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba prepares its whole compiler before it looks, so an empty cache is spared that.
        is_stored = any(Path(self.cache_path).glob(f"{self._impl.name}-{self._impl.digest}.*.nbi"))
        loaded = super().load_overload(signature, context) if is_stored else None
        if loaded is None and not _may_compile.get():
            raise NotCompiled
        return loaded

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):  # a full disk only costs the next process some time
            for file in Path(self.cache_path).glob(f"{self._impl.name}-*.nb?"):
                if self._impl.digest not in file.name:
                    file.unlink()
            super().save_overload(signature, compiled)


class NotCompiled(BaseException):
    """Passes through the handlers that count a sample's failure."""


_may_compile = ContextVar("may_compile", default=True)


@contextmanager
def only_from_cache() -> Iterator[None]:
    """In this block, a kernel that could be on disk, but is not, raises `NotCompiled`."""
    token = _may_compile.set(False)
    try:
        yield
    finally:
        _may_compile.reset(token)


class _Kernel(CPUDispatcher):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        super().__init__(function, targetoptions=_OPTIONS | options)
        self._cache: Any = NullCache()
        with suppress(RuntimeError):  # no folder is writable
            self._cache = _Cache(function)

    @cached_property
    def _numba_type_(self) -> Any:
        return callee_type(self.py_func, self.targetoptions)

    def compile(self, signature: Any) -> Any:
        with global_compiler_lock, _jit_enabled(), _no_collecting():
            if tuple(signature) in self.overloads or not isinstance(self._cache, _Cache):
                return super().compile(signature)
            with self._cache.held():
                return super().compile(signature)


@contextmanager
def _jit_enabled() -> Iterator[None]:
    """NUMBA_DISABLE_JIT is meant for the user's functions; ours cannot run as Python."""
    chosen, numba.config.DISABLE_JIT = numba.config.DISABLE_JIT, 0
    try:
        yield
    finally:
        numba.config.DISABLE_JIT = chosen


@contextmanager
def _no_collecting() -> Iterator[None]:
    """The compiler's many small objects would be searched for cycles again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
