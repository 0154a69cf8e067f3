"""Everything that decides what a function compiles to, found by following the names in its code.

It is read from memory and not from files, which an editor or pip may have changed since the import.
"""

import sys
from collections.abc import Iterator
from inspect import unwrap
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

# What comes from these is only named: their versions stand for their code.
_LIBRARIES = sys.stdlib_module_names | {"llvmlite", "numba", "numpy"}


class Fingerprint:
    """``text`` is the same in two processes only if the roots would compile alike.

    ``functions`` has the part of it for each function that was reached.
    """

    def __init__(self, *roots: Any) -> None:
        self.functions: dict[FunctionType, str] = {}
        self.text = "\n".join([self._value(roots, ()), *self.functions.values()])

    def _value(self, value: Any, names: tuple[str, ...]) -> str:
        """``names`` are the attributes that may be read, should the value be a module."""
        if isinstance(value, ModuleType):
            return self._module(value, names)
        if isinstance(value, type):
            return _class(value)
        if callable(value) and isinstance(value := unwrap(value), FunctionType):
            return self._function(value)
        if isinstance(value, CodeType):
            shape = value.co_argcount, value.co_varnames, value.co_freevars, value.co_names
            return self._value((shape, value.co_code, value.co_exceptiontable, value.co_consts), ())
        if isinstance(value, np.ndarray):  # whose repr rounds and abridges
            return repr((value.dtype, value.shape, value.strides, value.tobytes()))
        if isinstance(value, np.generic):
            return repr((value.dtype, value.tobytes()))
        if isinstance(value, dict):
            return self._value(list(value.items()), names)
        if isinstance(value, set | frozenset):  # whose order differs between processes
            return repr(sorted(self._value(item, names) for item in value))
        if isinstance(value, tuple | list):
            items = ", ".join(self._value(item, names) for item in value)
            return f"{_class(type(value))}({items})"
        return repr(value)

    def _module(self, module: ModuleType, names: tuple[str, ...]) -> str:
        if _in_library(module.__name__):
            return module.__name__
        # Each name is followed once on a path, since modules can refer to each other.
        read = {
            name: self._value(vars(module)[name], tuple(set(names) - {name}))
            for name in sorted(vars(module).keys() & names)
        }
        return f"{module.__name__}{read}"

    def _function(self, function: FunctionType) -> str:
        name = f"{function.__module__}.{function.__qualname__}"
        if function not in self.functions and not _in_library(name):
            self.functions[function] = name  # in case it calls itself
            code, scope = function.__code__, function.__globals__
            names = tuple(_names(code))
            used = {each: scope[each] for each in names if each in scope}
            cells = [cell.cell_contents for cell in function.__closure__ or ()]
            parts = code, used, cells, function.__defaults__, function.__kwdefaults__
            self.functions[function] += self._value(parts, names)
        return name


def _class(kind: type) -> str:
    """With its module, since a cached kernel is unpickled by importing that."""
    members = getattr(kind, "__members__", None)  # of an enum
    layout = getattr(kind, "_fields", None), getattr(kind, "_field_defaults", None)
    return f"{kind.__module__}.{kind.__qualname__}{members, layout}"


def _names(code: CodeType) -> Iterator[str]:
    """The globals and attributes that the code mentions, inner functions included."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _in_library(name: str) -> bool:
    return name.partition(".")[0] in _LIBRARIES
