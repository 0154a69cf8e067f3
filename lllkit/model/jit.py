"""Kernels: loops over arrays that numba compiles, but only once the work repays loading it."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])

# Interpreting this many array operations takes about as long as loading numba and a cached kernel.
WORTH_COMPILING = 300_000

_PART = 1 << 17

# Counting references to the arrays that helpers pass around would take nine tenths of the time.
# The price is that a kernel cannot allocate.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}

_unregistered: list[Callable[..., Any]] = []


def helper(function: F) -> F:
    """Mark a plain function as callable from kernels.

    Numba's cache watches only the kernel's own file. After editing a helper that a kernel in
    another file calls, run ``make clean``.
    """
    _unregistered.append(function)
    return function


class Kernel:
    """A function in numba's subset of Python. It has no bounds checks: validate first.

    A compiled call ignores Ctrl-C, so a kernel that can run long takes a range or a work budget.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self.interpreted = function
        self._compiled: Callable[..., Any] | None = None

    @property
    def loaded(self) -> bool:
        return self._compiled is not None

    @property
    def compiled(self) -> Callable[..., Any]:
        if self._compiled is None:
            import numba
            from numba.extending import register_jitable

            while _unregistered:
                register_jitable(forceinline=True, **_OPTIONS)(_unregistered.pop())
            try:
                self._compiled = numba.njit(cache=True, nogil=True, **_OPTIONS)(self.interpreted)
            except RuntimeError:  # no folder is writable, so there can be no cache
                self._compiled = numba.njit(nogil=True, **_OPTIONS)(self.interpreted)
        return self._compiled

    def suited_to(self, work: int) -> Callable[..., Any]:
        """The form to call for about ``work`` array operations."""
        return self.compiled if self.loaded or work >= WORTH_COMPILING else self.interpreted


def in_parts(function: Callable[[int, int], T], count: int, stretch: int = 1) -> list[T]:
    """Call ``function(first, end)`` on fixed parts of ``range(count)``, on several threads.

    The parts do not depend on the number of threads, which ``LLLKIT_THREADS`` sets.
    """
    firsts = range(0, count, _PART * stretch)
    ends = [min(first + firsts.step, count) for first in firsts]
    wanted = os.environ.get("LLLKIT_THREADS", "")
    threads = min(int(wanted) if wanted.isdecimal() else min(os.cpu_count() or 1, 8), len(firsts))
    if threads < 2:
        return list(map(function, firsts, ends))
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(function, firsts, ends))
