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


def inner_kernel(function: _Function) -> _Function:
    """A `kernel` that allocates nothing. Counting references would cost more than its work."""
    return cast(_Function, numba.njit(_nrt=False, **_OPTIONS)(function))


def summing_kernel(function: _Function) -> _Function:
    """An `inner_kernel` whose sums may be reordered, which lets them use SIMD."""
    reordering = {"reassoc", "contract"}
    return cast(_Function, numba.njit(_nrt=False, fastmath=reordering, **_OPTIONS)(function))
