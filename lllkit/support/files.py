"""Bytes in and out: paths, open files, standard input and compression."""

import bz2
import gzip
import lzma
import os
import re
import secrets
import stat
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import IO, Any, NamedTuple, TypeAlias

from lllkit.support.errors import InputError, TooLarge
from lllkit.support.wording import brief

File: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]

MAX_BYTES = 2**31


class Archive(NamedTuple):
    magic: bytes  # a pattern
    unpacker: Callable[[], Any]
    packer: Callable[[IO[bytes]], Any]


def _gzip_packer(stream: IO[bytes]) -> gzip.GzipFile:
    # With no name and no time, the same content gives the same bytes.
    return gzip.GzipFile(filename="", mode="wb", fileobj=stream, mtime=0)


ARCHIVES = {
    ".gz": Archive(rb"\x1f\x8b", partial(zlib.decompressobj, 31), _gzip_packer),
    ".bz2": Archive(rb"BZh[1-9](1AY|\x17r)", bz2.BZ2Decompressor, partial(bz2.open, mode="wb")),
    ".xz": Archive(rb"\xfd7zXZ\x00", lzma.LZMADecompressor, partial(lzma.open, mode="wb")),
}
_NOT_PADDING = re.compile(rb"[^\0]")
_LAYERS = 3  # of compression


class _NoSuchFile(InputError, FileNotFoundError):
    pass


class _OutOfMemory(TooLarge, MemoryError):
    pass


def name_of(file: File) -> str:
    if isinstance(file, str | os.PathLike):
        return "standard input" if file == "-" else os.fspath(file)
    name = getattr(file, "name", None)
    return name if isinstance(name, str) else "the input"


@contextmanager
def naming_memory_errors(file: File) -> Iterator[None]:
    """A bare ``MemoryError`` says neither what was being read, nor that it may well be sound."""
    try:
        yield
    except MemoryError:
        raise _OutOfMemory(f"{name_of(file)}: there is not enough memory to read it") from None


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
        elif getattr(file, "closed", False):
            raise InputError(f"{name}: the file is closed")
        elif hasattr(file, "read"):
            data = _drain(file, name, max_bytes)
        else:
            raise InputError(f"expected a path or an open file; got {brief(file)}")
    except FileNotFoundError:
        raise _NoSuchFile(f"{name}: there is no such file") from None
    except UnicodeDecodeError as error:
        raise InputError(
            f"{name}: the file is not {error.encoding} text; open it with 'rb'"
        ) from None
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise InputError(
            f"{name}: cannot be read: {getattr(error, 'strerror', 0) or error}"
        ) from None
    return data if isinstance(data, str) else _unpacked(data, name, max_bytes)


def _unpacked(data: bytes, name: str, max_bytes: int) -> bytes:
    for _ in range(_LAYERS + 1):
        suffix = next((s for s, archive in ARCHIVES.items() if re.match(archive.magic, data)), None)
        if suffix is None:
            return data
        try:
            data = _streams(data, ARCHIVES[suffix], max_bytes)
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            raise InputError(f"{name}: the {suffix} archive is damaged: {error}") from None
        if len(data) > max_bytes:
            raise _too_long(name, max_bytes)
    raise InputError(f"{name}: the file is compressed more than {_LAYERS} times over")


def _streams(data: bytes, archive: Archive, most: int) -> bytes:
    """Every stream of an archive. Python's own readers skip a damaged later stream in silence."""
    out, at = bytearray(), 0
    while len(out) <= most and (start := _NOT_PADDING.search(data, at)):
        unpacker, at = archive.unpacker(), start.start()
        while not unpacker.eof and len(out) <= most:
            if at >= len(data):
                raise EOFError("the file is cut short")
            piece = data[at : at + (1 << 16)]
            out += unpacker.decompress(piece, most + 1 - len(out))
            at += len(piece) - len(unpacker.unused_data)
    return bytes(out)


def _too_long(name: str, max_bytes: int) -> TooLarge:
    return TooLarge(f"{name}: the file has over max_bytes={max_bytes:,} bytes; raise max_bytes")


def _drain(stream: Any, name: str, max_bytes: int, known_size: int = 0) -> Any:
    parts, size = [], known_size
    while size <= max_bytes and (part := stream.read(1 << 24)):
        parts.append(part)
        size += len(part)
    if size > max_bytes:
        raise _too_long(name, max_bytes)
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
    # Private from its first moment: whoever opens it before a chmod can go on reading after it.
    mode = 0o600 if target.exists() else 0o666
    try:
        with open(draft, "xb", opener=partial(os.open, mode=mode)) as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            _inherit_access(draft, target.stat())
        draft.replace(target)
    except OSError as error:
        raise InputError(
            f"{os.fspath(path)}: cannot be written: {error.strerror or error}"
        ) from error
    finally:
        if draft.exists():
            draft.unlink()


def _inherit_access(draft: Path, old: os.stat_result) -> None:
    """The old file's owner, group and mode, as far as we may give them."""
    mode = stat.S_IMODE(old.st_mode)
    if sys.platform != "win32":
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(draft, owner, group)
        if draft.stat().st_gid != old.st_gid:  # then our group gets only what everyone had
            mode = mode & ~stat.S_IRWXG | (mode & stat.S_IRWXO) << 3
    draft.chmod(mode)
