"""The journal of a sweep: a line of JSON for the sweep, then one for each finished batch.

``docs/saved-files.md`` defines it. Lines are only ever added, so an interruption can tear the last
one and no other.
"""

import hashlib
import json
import os
from pathlib import Path
from typing import Any

import numpy as np

from lllkit.experiments.batches import Tally
from lllkit.model.condition import Predicate, Table
from lllkit.model.errors import InputError
from lllkit.model.instance import Instance
from lllkit.model.linear import Linear

VERSION = 1

_OPENING = b'{"format": "lllkit-sweep"'


class Checkpoint:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"checkpoint must be a path; got {path!r}")
        self._path = Path(path)
        self.header: dict[str, Any] | None = None
        self.tallies: dict[tuple[int, int], Tally] = {}  # by point and first trial
        self.instances: dict[int, str] = {}
        try:
            data = self._path.read_bytes() if self._path.exists() else b""
        except OSError as error:
            raise InputError(f"{self._path}: cannot be read: {error.strerror}") from None
        if not _OPENING.startswith(data[: len(_OPENING)]):
            raise InputError(f"{self._path}: it is not the checkpoint of a sweep")
        self._whole = data.rfind(b"\n") + 1
        for number, line in enumerate(data[: self._whole].splitlines(), 1):
            try:
                self._read(json.loads(line))
            except (ValueError, TypeError, LookupError, AttributeError, RecursionError) as error:
                raise InputError(f"{self._path}, line {number}: it is damaged: {error}") from None
        if not self.tallies:  # nothing is lost by starting afresh
            self.header, self._whole = None, 0

    def _read(self, record: dict[str, Any]) -> None:
        if self.header is None and record["version"] != VERSION:
            raise ValueError(f"version {record['version']} is newer than this lllkit reads")
        if record.pop("sum") != _digest(record):
            raise ValueError("its checksum is wrong")
        if self.header is None:
            self.header = record
            return
        columns = {name: np.array(record[name], np.int64) for name in Tally._fields}
        tally = Tally(**columns)._replace(solved=columns["solved"] > 0)
        self.tallies[record["point"], record["first"]] = tally
        self.instances[record["point"]] = record["instance"]

    def refusal(self, what: str) -> InputError:
        return InputError(
            f"{self._path}: it is the checkpoint of another sweep, with another {what}; "
            "give a new path, or delete it"
        )

    def begin(self, **header: Any) -> None:
        if self.header is None:
            self._append({"format": "lllkit-sweep", "version": VERSION, **header})

    def add(self, point: int, first: int, instance: str, tally: Tally) -> None:
        columns = {
            name: column.astype(np.int64).tolist() for name, column in tally._asdict().items()
        }
        self._append({"point": point, "first": first, "instance": instance, **columns})

    def _append(self, record: dict[str, Any]) -> None:
        line = json.dumps({**record, "sum": _digest(record)}).encode() + b"\n"
        try:
            with self._path.open("ab") as stream:
                stream.truncate(self._whole)  # drops a torn line
                stream.write(line)
                stream.flush()
                os.fsync(stream.fileno())
        except OSError as error:
            raise InputError(f"{self._path}: cannot be written: {error.strerror}") from None
        self._whole += len(line)


def _digest(record: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(record, sort_keys=True).encode()).hexdigest()[:16]


def fingerprint(instance: Instance) -> str:
    """Covers all that a run depends on, but for the insides of Python functions."""
    family, digest = instance._family, hashlib.sha256()
    for array in (family.space.law, family.start, family.var, family.code, family.kind):
        digest.update(np.ascontiguousarray(np.append(array, -2), "<i8").data)
    rows: list[Any] = [domain.shares for domain in family.space.domains]
    for condition in family.conditions:
        if isinstance(condition, Linear):
            rows += [*condition.terms, (condition.low, condition.high)]
        elif isinstance(condition, Table):
            digest.update(condition.truth)
        elif isinstance(condition, Predicate):
            rows.append(() if condition.stated is None else condition.stated.as_integer_ratio())
        else:
            rows += condition.violations()
    digest.update(json.dumps([list(map(hex, row)) for row in rows]).encode())
    return digest.hexdigest()[:32]
