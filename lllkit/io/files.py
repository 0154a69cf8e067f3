"""Bytes in and out: paths, open files, standard input and compression."""

import bz2
import gzip
import io
import lzma
import os
import secrets
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, TypeAlias

from lllkit.model.errors import InputError, TooLarge
from lllkit.model.rationals import brief

File: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]

MAX_BYTES = 2**31

ARCHIVES: dict[str, tuple[tuple[bytes, ...], Callable[..., Any]]] = {
    ".gz": ((b"\x1f\x8b",), gzip.open),
    ".bz2": (
        tuple(b"BZh%d%b" % (n, mark) for n in range(1, 10) for mark in (b"1AY", b"\x17r")),
        bz2.open,
    ),
    ".xz": ((b"\xfd7zXZ\x00",), lzma.open),
}
_LAYERS = 3  # of compression


class _NoSuchFile(InputError, FileNotFoundError):
    pass


def name_of(file: File) -> str:
    if isinstance(file, str | os.PathLike):
        return "standard input" if file == "-" else os.fspath(file)
    name = getattr(file, "name", None)
    return name if isinstance(name, str) else "the input"


def fetch(file: File, max_bytes: int) -> bytes | str:
    """The whole content, decompressed. It is text only if the file was opened as text."""
    name = name_of(file)
    try:
        if isinstance(file, str | os.PathLike) and file != "-":
            with open(file, "rb") as stream:
                size = os.fstat(stream.fileno()).st_size
                data = (
                    stream.read()
                    if 0 < size <= max_bytes
                    else _drain(stream, name, max_bytes, size)
                )
        elif file == "-" or file is sys.stdin:
            data = _drain(getattr(sys.stdin, "buffer", sys.stdin), name, max_bytes)
        elif hasattr(file, "read"):
            data = _drain(file, name, max_bytes)
        else:
            raise InputError(f"expected a path or an open file; got {brief(file)}")
    except FileNotFoundError:
        raise _NoSuchFile(f"{name}: there is no such file") from None
    except UnicodeDecodeError as error:
        raise InputError(f"{name}: it is not {error.encoding} text; open it with 'rb'") from None
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise InputError(
            f"{name}: cannot be read: {getattr(error, 'strerror', 0) or error}"
        ) from None
    return data if isinstance(data, str) else _unpacked(data, name, max_bytes)


def _unpacked(data: bytes, name: str, max_bytes: int) -> bytes:
    for _ in range(_LAYERS + 1):
        suffix = next((s for s, (magic, _) in ARCHIVES.items() if data.startswith(magic)), None)
        if suffix is None:
            return data
        try:
            with ARCHIVES[suffix][1](io.BytesIO(data)) as stream:
                data = _drain(stream, name, max_bytes)
        except (OSError, EOFError, zlib.error, lzma.LZMAError, MemoryError) as error:
            raise InputError(
                f"{name}: the {suffix} archive is damaged or cut short: {error}"
            ) from None
    raise InputError(f"{name}: it is compressed more than {_LAYERS} times over")


def _drain(stream: Any, name: str, max_bytes: int, known_size: int = 0) -> Any:
    parts, size = [], known_size
    while size <= max_bytes and (part := stream.read(1 << 24)):
        parts.append(part)
        size += len(part)
    if size > max_bytes:
        raise TooLarge(f"{name}: it has over max_bytes={max_bytes:,} bytes; raise max_bytes")
    return parts[0][:0].join(parts) if parts else b""


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """Write beside the path and then rename, so that a failure leaves the old file whole."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a path to write to; got {brief(path)}")
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise InputError(f"{os.fspath(path)}: cannot be written: it is not a regular file")
    draft = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with open(draft, "xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        raise InputError(
            f"{os.fspath(path)}: cannot be written: {error.strerror or error}"
        ) from error
    finally:
        if draft.exists():
            draft.unlink()
