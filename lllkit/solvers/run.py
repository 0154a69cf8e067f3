"""What a solver leaves behind."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from lllkit.model.instance import Instance
from lllkit.model.source import Source, source_for
from lllkit.support.arrays import Array, starts
from lllkit.support.displayable import Displayable
from lllkit.support.terminal import printable_repr
from lllkit.support.views import ByName, View
from lllkit.support.wording import brief, count
from lllkit.witness.construction import TieBreak, witness_tree
from lllkit.witness.log import Log
from lllkit.witness.tree import WitnessTree


class Rounds(View[tuple[Any, ...]]):
    """The segments S_j of a parallel run's log."""

    def __init__(self, log: Log, sizes: Array) -> None:
        self._log, self._start = log, starts(sizes)

    def __len__(self) -> int:
        return len(self._start) - 1

    def _item(self, position: int) -> tuple[Any, ...]:
        return tuple(self._log[self._start[position] : self._start[position + 1]])

    def _round_of(self, t: int) -> int:
        return int(self._start.searchsorted(t, side="right")) - 1


class Run(Displayable):
    """An instance, a source and a log, which together determine everything else.

    Solvers and ``replay`` make runs; the constructor is not public.
    """

    def __init__(
        self,
        instance: Instance,
        source: Source,
        events: Array | Sequence[int],
        round_sizes: Array | Sequence[int] | None = None,
        *,
        solved: bool,
        stopped_by: str,
        select: str | None = None,
        seed: int | None = None,
        final: Array | None = None,
    ) -> None:
        self._source = source
        self._log = Log(instance, np.asarray(events, np.int32))
        self._rounds = None if round_sizes is None else Rounds(self._log, np.asarray(round_sizes))
        self._solved, self._stopped_by = solved, stopped_by
        self._select, self._seed = select, source.seed if seed is None else seed
        self._final = final

    @property
    def instance(self) -> Instance:
        return self._log._instance

    @property
    def source(self) -> Source:
        return self._source

    @property
    def log(self) -> Log:
        """The names of the resampled events, step by step."""
        return self._log

    @property
    def rounds(self) -> Rounds | None:
        """The names resampled in each round; ``None`` for a sequential run."""
        return self._rounds

    @property
    def steps(self) -> int:
        return len(self._log)

    @property
    def solved(self) -> bool:
        """Whether the last assignment violates no event."""
        return self._solved

    @property
    def select(self) -> str | None:
        """The name of the selection rule; ``None`` for a function or a replayed log."""
        return self._select

    @property
    def seed(self) -> int | None:
        """The seed in use: of a random rule's choices if it has its own, else of the source."""
        return self._seed

    @property
    def reason(self) -> str:
        """Why the run ended, in words."""
        length = count(self.steps, "step")
        if self._rounds is not None:
            length += f" in {count(len(self._rounds), 'round')}"
        if self._solved:
            return f"solved after {length}"
        if (certain := self.instance._family.certain) is not None:
            return f"not solved: event {brief(self.instance.events[certain])} always happens"
        return f"not solved after {length}: {self._stopped_by}"

    @property
    def assignment(self) -> Mapping[Any, Any]:
        """The last value of each variable, by name."""
        if self._final is None:
            self._final = self._state(self.steps)
        return self.instance._space.assignment(self._final)

    @cached_property
    def counts(self) -> Mapping[Any, int]:
        """N_A for every event, by name."""
        names = self.instance.events
        return ByName(names, np.bincount(self._log._events, minlength=len(names)).item)

    def state(self, t: int) -> Mapping[Any, Any]:
        """The assignment just before step ``t``; ``state(run.steps)`` is the last one."""
        return self.instance._space.assignment(self._state(self._log._step(t, past_end=True)))

    def witness_tree(
        self, t: int, lopsided: bool = False, *, tie_break: TieBreak = "first"
    ) -> WitnessTree:
        """τ_C(t), or ϱ_C(t) if ``lopsided``."""
        return witness_tree(self.instance, self._log, t, lopsided, tie_break=tie_break)

    def _state(self, t: int) -> Array:
        return source_for(self.instance, self._source)._state(self._log._columns(t))

    @printable_repr
    def __repr__(self) -> str:
        return f"<Run: {self.reason}>"
