"""Copying the course of notebooks into a user's folder, for ``lllkit lab``.

A copy may be replaced only if the user has not touched it. So the folder has a record, with the
digest of each file as it was handed out, and a file that no longer has that digest is the user's.
"""

import hashlib
import json
import os
from pathlib import Path

from lllkit.support.files import replacing

FIRST_NOTEBOOK = "00-start-here.ipynb"
_RECORD = ".lllkit-course.json"

# The two releases numbered 1.0.0 left no record. These are the digests of their notebooks.
_UNRECORDED = frozenset(
    """
    82c220c749c8a0c6 bb2b151e568c213e b207c7fb083aeda4 0c22448580b20100 873cdf589c69891c
    f8816a0a52a7b2c2 5dbcb7adbe635e43 57db03d2032a7c53 310adf6ce0df6eac 2e2176d971f6216d

    b3a8cf8f0dfbf6b2 16006c7e135b4a88 a5423dead257c550 79c318679364d5e6 455506b83e8422b3
    114f9a9812e1c1fc cd307b0d34085702 57cbc6dc17dcee5c 1387513779e7e78d 1e734509aab6105b
    1aedeff119622f10 54a00b901e8d6d71 053bb567d929e53c 03a43039234a855f 949586fa344584a8
    b738ebdbe012e5d6 2e81b2406fcebd76
    """.split()  # noqa: SIM905
)


def shipped_course() -> Path:
    """A wheel has the notebooks inside the package, and a clone has them beside it."""
    package = Path(__file__).parent
    installed = package / "notebooks"
    return installed if installed.is_dir() else package.parent / "notebooks"


def copy_course(course: Path, folder: Path) -> list[str]:
    """Add the files that the folder lacks, and update those that the user has not changed.

    Returns the names of the files that have a newer version, but were left as the user has them.
    """
    folder.mkdir(parents=True, exist_ok=True)
    if folder.samefile(course):  # as under `make lab`
        return []
    old_record = _read_record(folder)
    record, kept = dict(old_record), []
    for name in _file_names(course):
        content, copy = (course / name).read_bytes(), folder / name
        newest, present = _digest(content), _digest_of_file(copy)
        if present == newest:
            record[name] = newest
        elif _is_vacant(copy) or present in {*_UNRECORDED, record.get(name, newest)}:
            copy.parent.mkdir(exist_ok=True)
            with replacing(copy) as stream:
                stream.write(content)
            record[name] = newest
        elif record.get(name) != newest:
            kept.append(name)
    if record != old_record:
        with replacing(folder / _RECORD) as stream:
            stream.write(json.dumps(record, indent=1).encode())
    return kept


def _file_names(course: Path) -> list[str]:
    """The lessons, their data and their solutions, without hidden files such as checkpoints."""
    files = filter(Path.is_file, [*course.glob("[!.]*"), *course.glob("solutions/[!.]*")])
    return sorted(file.relative_to(course).as_posix() for file in files)


def _is_vacant(path: Path) -> bool:
    """Nothing has this name, and no file stands where its folder would be."""
    return not os.path.lexists(path) and (path.parent.is_dir() or not os.path.lexists(path.parent))


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _digest_of_file(path: Path) -> str | None:
    """None for anything but a plain, readable file: we never hand out links or folders."""
    is_plain = path.is_file() and not path.is_symlink() and os.access(path, os.R_OK)
    return _digest(path.read_bytes()) if is_plain else None


def _read_record(folder: Path) -> dict[str, str]:
    """A lost or damaged record only makes more files count as the user's."""
    try:
        record = json.loads((folder / _RECORD).read_bytes())
    except (OSError, ValueError):
        return {}
    entries = record.items() if isinstance(record, dict) else ()
    return {name: digest for name, digest in entries if isinstance(digest, str)}
