"""Noticing that a user's code has met an undecided certificate.

What such code returns cannot show it: ``not certificate`` is ``True`` for "undecided" as it is for
"fails". So certificates report to whoever is watching.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any


class Watch:
    met_undecided = False


# Several, since a claim may run a search of its own. Each thread has its own.
_WATCHES: ContextVar[tuple[Watch, ...]] = ContextVar("watches", default=())


@contextmanager
def watching() -> Iterator[Watch]:
    watch = Watch()
    before = _WATCHES.set((*_WATCHES.get(), watch))
    try:
        yield watch
    finally:
        _WATCHES.reset(before)


class Watched:
    """A result with ``holds``. A search learns of any use of one that is undecided."""

    if not TYPE_CHECKING:  # a type checker would take it to allow any attribute

        def __getattribute__(self, name: str) -> Any:
            if not name.startswith("_"):
                notice(self)
            return super().__getattribute__(name)


def notice(certificate: object) -> None:
    """Tell every watch if the certificate is undecided."""
    watches = _WATCHES.get()
    # ``Watched.__getattribute__`` calls this function, so the verdict is read past it.
    if watches and object.__getattribute__(certificate, "holds") is None:
        for watch in watches:
            watch.met_undecided = True
