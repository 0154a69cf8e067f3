"""Kernels: loops over arrays that numba compiles, but only once the work repays loading it."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])

# Interpreting this many array operations takes about as long as loading numba and a cached kernel.
WORTH_COMPILING = 300_000

_PART = 1 << 17

# Counting references to the arrays that helpers pass around would take nine tenths of the time.
# The price is that a kernel cannot allocate.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}

_registering = threading.Lock()
_unregistered: list[Callable[..., Any]] = []


def helper(function: F) -> F:
    """Mark a plain function as callable from kernels.

    Numba's cache watches only the kernel's own file. After editing a helper that a kernel in
    another file calls, run ``make clean``.
    """
    _unregistered.append(function)
    return function


def prefetch(array: Any, index: Any) -> None:
    """In a kernel, ask the processor for ``array[index]`` ahead of its use. Any index is safe."""


def times(a: Any, b: Any) -> Any:
    """``a * b``, whose low 64 bits are right even in a kernel, where overflow is undefined."""
    return a * b


@cache
def _teach_numba() -> None:
    from llvmlite import ir
    from numba import extending, types
    from numba.core import cgutils

    def hint(typing: Any, array: Any, index: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            data = context.make_array(array)(context, builder, arguments[0]).data
            address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
            kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t] + [cgutils.int32_t] * 3)
            function = builder.module.declare_intrinsic("llvm.prefetch", [cgutils.voidptr_t], kind)
            builder.call(function, [address, *map(cgutils.int32_t, (0, 3, 1))])  # read, keep, data
            return context.get_dummy_value()

        return types.void(array, types.intp), emit

    intrinsic = extending.intrinsic(hint)
    overload = partial(extending.overload, jit_options={"forceinline": True, **_OPTIONS})
    overload(prefetch)(lambda array, index: lambda array, index: intrinsic(array, index))
    overload(times)(lambda a, b: lambda a, b: np.int64(np.uint64(a) * np.uint64(b)))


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

            with _registering:  # trials may run on several threads
                _teach_numba()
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
