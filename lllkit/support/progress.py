"""A progress bar that appears only when a call turns out to be long."""

import sys
import time
from typing import Any, Self

_PATIENCE = 2.0  # seconds


class Progress:
    """Shows on a terminal and in a notebook, never in a pipe. ``TQDM_DISABLE=1`` turns it off."""

    def __init__(self, what: str, total: int | None = None, unit: str = "steps") -> None:
        self._options = {"desc": what, "total": total, "unit": f" {unit}"}
        self._due = time.monotonic() + _PATIENCE
        self._done = 0
        self._bar: Any = None

    def advance(self, amount: int = 1) -> None:
        self._done += amount
        if self._bar is not None:
            self._bar.update(amount)
        elif time.monotonic() > self._due:
            self._due = float("inf")
            if "ipykernel" in type(sys.stderr).__module__ or (sys.stderr and sys.stderr.isatty()):
                # The text bar, since the notebook bar ignores TQDM_DISABLE.
                from tqdm import tqdm

                self._bar = tqdm(initial=self._done, leave=False, unit_scale=True, **self._options)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self._bar is not None:
            self._bar.close()
