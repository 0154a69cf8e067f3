"""What the two solvers share: their arguments, and the choice between their two forms."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from lllkit.model.instance import Instance, require_instance
from lllkit.model.source import Source, source_for
from lllkit.model.stream import Purpose, Seed, Stream, resolve_seed
from lllkit.solvers import rules
from lllkit.solvers.run import Run
from lllkit.support.arguments import choice, whole
from lllkit.support.arrays import Array
from lllkit.support.compiling.jit import WORTH_COMPILING
from lllkit.support.errors import InputError

_PATIENCE = 1.0  # seconds that the readable form gets before a kernel starts the run again
_LONGEST = 2**31 - 2  # columns are int32


def default_steps(instance: Instance) -> int:
    return 1_000_000 + 20 * len(instance.events)


class Outcome(NamedTuple):
    events: Array
    round_sizes: Array | None
    solved: bool
    final: Array


@dataclass(frozen=True)
class Job:
    instance: Instance
    source: Source
    select: Any
    parallel: bool
    limit: int  # of steps, or of rounds
    seed: int | None  # of the rule's choices

    @classmethod
    def of(
        cls,
        instance: Instance,
        seed: Seed,
        source: Source | None,
        select: Any,
        limit: int | None,
        parallel: bool,
    ) -> "Job":
        require_instance(instance)
        if not callable(select):
            named = rules.PARALLEL if parallel else rules.SEQUENTIAL
            choice(select, named, "select", ", or a function f(violated, assignment)")
        if limit is None:
            limit = 100_000 if parallel else default_steps(instance)
        limit = min(whole(limit, "max_rounds" if parallel else "max_steps"), _LONGEST)
        if instance._family.certain is not None:
            limit = 0
        given = None if seed is None else resolve_seed(seed)
        source = Source(instance, given) if source is None else source
        source_for(instance, source)
        if select in rules.RANDOM:
            own = resolve_seed(source.seed if given is None else given)
            return cls(instance, source, select, parallel, limit, own)
        if given is not None and source.seed not in (None, given):
            raise InputError(
                f"seed={given} would have no effect: the source has its own, {source.seed}, "
                "and the selection rule is not random"
            )
        return cls(instance, source, select, parallel, limit, None)

    @property
    def choices(self) -> Stream:
        return Stream(self.seed or 0, Purpose.SELECTION)

    def run(self, readable: Callable[["Job", float], Outcome | None], compiled: bool | None) -> Run:
        """Both forms give the same log, so which one runs is only a matter of speed."""
        from lllkit.solvers.compiled import driver

        obstacle = driver.obstacle(self)
        if compiled and obstacle:
            raise InputError(f"the compiled solver cannot run this: {obstacle}")
        outcome = None
        if not obstacle and (compiled is None or compiled):
            small = len(self.instance._family.var) + len(self.instance.variables) < WORTH_COMPILING
            if compiled is None and small and not driver.loaded(self):
                outcome = readable(self, time.monotonic() + _PATIENCE)
            outcome = outcome or driver.execute(self)
        outcome = outcome or readable(self, math.inf)
        assert outcome is not None
        budget = "max_rounds" if self.parallel else "max_steps"
        return Run(
            self.instance,
            self.source,
            outcome.events,
            outcome.round_sizes,
            solved=outcome.solved,
            stopped_by=f"the budget {budget}={self.limit:,} is spent",
            select=None if callable(self.select) else self.select,
            seed=self.seed,
            final=outcome.final,
        )
