"""Compiled kernels on disk. Whatever goes wrong here costs a compilation, and nothing else.

Numba's own cache watches only the kernel's file, unpickles its index before it knows whether that
is stale, and runs damaged machine code. This one has no index. A file is named by a digest of all
that went into it, so a stale one is never opened, and it begins with a checksum.
"""

import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from types import FunctionType
from typing import Any
from uuid import uuid4

import llvmlite
import numba
import numpy as np
from numba.core import caching, serialize
from numba.core.runtime import rtsys

from lllkit.support.compiling.fingerprint import Fingerprint

_KEPT = 128  # files in a folder: every kernel, for every type of its arguments, a few times over

_first_seen: dict[FunctionType, str] = {}


class KernelCache(caching.NullCache):  # type: ignore[misc]
    """What a numba dispatcher asks before it compiles ``function``, and tells afterwards.

    ``settings`` are the options and functions that shape the result without being named in it.
    """

    def __init__(self, function: Callable[..., Any], *settings: Any) -> None:
        self._function, self._settings = function, settings
        self._numba = caching.CompileResultCacheImpl(function)  # raises if no folder is writable
        self._folder = Path(self._numba.locator.get_cache_path(), "lllkit-kernels")

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            # The machine code may call numba's runtime. Numba's own cache also loads all that
            # compiling needs, which takes twice as long as importing it.
            rtsys.initialize(context)
            path = self._path(signature, context.codegen())
            content = path.read_bytes()
            if content == _sealed(path, payload := content[sha256().digest_size :]):
                with suppress(OSError):
                    os.utime(path)  # so that ``_prune`` spares it
                return self._numba.rebuild(context, pickle.loads(payload))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):
            if self._numba.check_cachable(result):
                path = self._path(signature, result.codegen)
                self._folder.mkdir(parents=True, exist_ok=True)
                _write(path, _sealed(path, serialize.dumps(self._numba.reduce(result))))
                _prune(self._folder)

    def _path(self, signature: Any, codegen: Any) -> Path:
        versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
        target = codegen.magic_tuple(), numba.config.BOUNDSCHECK, int(numba.config.OPT)
        arguments = list(map(_layout, signature))
        found = Fingerprint(self._function, self._settings, arguments, versions, target)
        # Numba compiles a helper once in a process. If it was reloaded or patched since, the
        # machine code would be that of the old helper, filed under the digest of the new.
        if any(_first_seen.setdefault(f, text) != text for f, text in found.functions.items()):
            raise LookupError("the code has changed in this process")
        digest = sha256(found.text.encode()).hexdigest()[:32]
        return self._folder / f"{self._function.__name__}-{digest}"


def _layout(kind: Any) -> Any:
    """A numba type, with the classes of named tuples: its own name omits their fields."""
    parts = kind.types if isinstance(kind, numba.types.BaseTuple) else ()
    return str(kind), getattr(kind, "instance_class", None), list(map(_layout, parts))


def _sealed(path: Path, payload: bytes) -> bytes:
    return sha256(path.name.encode() + payload).digest() + payload


def _write(path: Path, content: bytes) -> None:
    """All or nothing, since other processes may be reading."""
    draft = path.with_name(f"draft-{uuid4().hex}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _prune(folder: Path) -> None:
    """Go by last use and not by digest, so that switching between two branches stays cheap."""
    for path in sorted(folder.iterdir(), key=os.path.getmtime, reverse=True)[_KEPT:]:
        with suppress(OSError):
            path.unlink()
