"""Noticing when a name that a predicate uses has changed its meaning.

A Python function looks a name up when it is called, not when it is made. So in
``[lambda a: a == i for i in range(9)]`` all nine functions compare with 8.
"""

import dis
import inspect
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from types import CellType, CodeType, FunctionType, MethodType
from typing import Any, NamedTuple

import numpy as np

from lllkit.support.equality import spelling
from lllkit.support.wording import brief

_UNBOUND = object()


class _Binding(NamedTuple):
    name: str
    home: CellType | dict[str, Any]  # a closure's cell, or a module's globals
    value: object  # when the event was made


class Bindings:
    """What each name that a function takes from outside itself stands for, at this moment."""

    def __init__(self, *functions: Callable[..., Any]) -> None:
        self._bindings = [name for f in functions for name in _outer_names(f, set())]

    def __reduce__(self) -> tuple[Any, ...]:
        return Bindings, ()  # a copy in another process has names of its own

    def complaint(self, owner: str) -> str | None:
        """A warning, if a name has been rebound since. It is given only once."""
        for name, home, then in self._bindings:
            now = _look_up(name, home)
            if now is not then and now is not _UNBOUND and not _alike(then, now):
                self._bindings = []
                return (
                    f"a function of {owner} refers to `{name}`, which was {brief(then)} when that "
                    f"was made and is {brief(now)} now. It sees the new value. To keep the old "
                    f"one, bind it: lambda ..., {name}={name}: ..."
                )
        return None

    def changed(self) -> bool:
        """A quick test of whether there may be a ``complaint``."""
        return any(_look_up(name, home) is not then for name, home, then in self._bindings)


def _outer_names(callable_: Any, seen: set[int]) -> Iterator[_Binding]:
    """Those of the function, and of the functions of its own module that it refers to."""
    for function in _functions_in(callable_):
        if id(function) in seen:
            continue
        seen.add(id(function))
        code = function.__code__
        read, written = _names_in(code)
        homes: dict[str, CellType | dict[str, Any]] = dict.fromkeys(read, function.__globals__)
        homes.update(zip(code.co_freevars, function.__closure__ or (), strict=True))
        used = [*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()]
        for name, home in homes.items():
            value = _look_up(name, home)
            # A name that is defined later has only one meaning, and a counter is meant to change.
            if value is not _UNBOUND and name not in written:
                yield _Binding(name, home, value)
                used.append(value)
        for value in used:
            if isinstance(value, FunctionType) and value.__globals__ is function.__globals__:
                yield from _outer_names(value, seen)


def _functions_in(callable_: Any) -> Iterator[FunctionType]:
    """The Python functions behind a partial, a method, a wrapper or a callable object."""
    if isinstance(callable_, partial):
        for part in (callable_.func, *callable_.args, *callable_.keywords.values()):
            yield from _functions_in(part)
    elif isinstance(callable_, np.vectorize):
        yield from _functions_in(callable_.pyfunc)
    elif callable(callable_) and not isinstance(callable_, type):
        function = inspect.unwrap(callable_)
        if not isinstance(function, FunctionType | MethodType):
            function = function.__call__
        if isinstance(function, MethodType):
            function = function.__func__
        if isinstance(function, FunctionType):
            yield function


@lru_cache(maxsize=1024)
def _names_in(code: CodeType) -> tuple[tuple[str, ...], frozenset[str]]:
    """The globals that some code reads, and the outer names that it assigns to."""
    read, written = [], set()
    for instruction in dis.get_instructions(code):
        if instruction.opname == "LOAD_GLOBAL":
            read.append(instruction.argval)
        elif instruction.opname == "STORE_GLOBAL" or (
            instruction.opname == "STORE_DEREF" and instruction.argval in code.co_freevars
        ):
            written.add(instruction.argval)
    for inner in code.co_consts:  # generator expressions and nested functions
        if isinstance(inner, CodeType):
            inner_read, inner_written = _names_in(inner)
            read += inner_read
            written |= inner_written
    return tuple(read), frozenset(written)


def _look_up(name: str, home: CellType | dict[str, Any]) -> object:
    if isinstance(home, dict):
        return home.get(name, _UNBOUND)
    try:
        return home.cell_contents
    except ValueError:
        return _UNBOUND


def _alike(then: object, now: object) -> bool:
    """Whether the new value is as good as the old, as it is when a notebook's cell is run again."""
    if isinstance(then, FunctionType) and isinstance(now, FunctionType):
        same = then.__code__ == now.__code__ and then.__globals__ is now.__globals__
        return same and _alike(_bound(then), _bound(now))
    if isinstance(then, np.ndarray) and isinstance(now, np.ndarray):
        return then.dtype == now.dtype and np.array_equal(then, now)
    try:
        return bool(then == now) and spelling(then) == spelling(now)
    except Exception:  # a data frame, for one, has no plain equality
        return False


def _bound(function: FunctionType) -> tuple[Any, ...]:
    return function.__defaults__, function.__kwdefaults__, function.__closure__
