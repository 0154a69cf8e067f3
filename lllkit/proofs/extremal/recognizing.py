"""Telling whether an example was met before, so that it need not be scored again."""

import hashlib
import io
import pickle
from random import Random
from typing import Any, NamedTuple


class Identity(NamedTuple):
    key: bytes | None  # the same for two examples only if they are the same; None if there is none
    has_generator: bool  # whether it holds one of the generators of ``st.randoms()``


class _Pickler(pickle.Pickler):
    """Notes the objects of Hypothesis's own that it meets, and leaves them out."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.left_out: list[Any] = []

    def reducer_override(self, obj: Any) -> Any:
        if type(obj).__module__.partition(".")[0] != "hypothesis":
            return NotImplemented
        self.left_out.append(obj)
        return tuple, ()


def identify(example: Any) -> Identity:
    """What ``st.randoms()`` and ``st.data()`` give makes its choices only while it is scored.

    Until then all such examples look alike, so they get no key.
    """
    file = io.BytesIO()
    pickler = _Pickler(file)
    try:
        pickler.dump(example)
    except Exception:  # a user's object can fail to pickle in any way
        return Identity(None, False)
    if pickler.left_out:
        return Identity(None, all(isinstance(obj, Random) for obj in pickler.left_out))
    return Identity(hashlib.blake2b(file.getvalue(), digest_size=16).digest(), False)
