"""Decorators for compiled kernels: built on first use, then cached on disk."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])
# Without the GIL, a worker's other threads can answer its scheduler during a long kernel.
_OPTIONS = {"cache": True, "nogil": True, "error_model": "numpy"}


def kernel(function: _Function) -> _Function:
    """Compile a function whose arithmetic must happen in the order written."""
    return cast(_Function, numba.njit(**_OPTIONS)(function))


def summing_kernel(function: _Function) -> _Function:
    """Compile a function whose sums may be reordered, which lets them use SIMD."""
    return cast(_Function, numba.njit(fastmath={"reassoc", "contract"}, **_OPTIONS)(function))
