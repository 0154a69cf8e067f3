"""From a log back to a run, if that log could have happened."""

from collections.abc import Hashable, Iterable
from itertools import chain

import numpy as np

from lllkit.model.family import Family
from lllkit.model.instance import Instance
from lllkit.model.source import Source, source_for
from lllkit.solvers.run import Run
from lllkit.support.arguments import ordered
from lllkit.support.arrays import Array, owners, starts, take_rows
from lllkit.support.errors import InputError, ReplayError
from lllkit.support.progress import Progress
from lllkit.support.wording import brief
from lllkit.witness.log import Log, as_log

_CHUNK = 1 << 17  # steps


def replay(
    instance: Instance,
    source: Source,
    log: Iterable[Hashable] | None = None,
    *,
    rounds: Iterable[Iterable[Hashable]] | None = None,
) -> Run:
    """The run with this log, or with these rounds, on this source.

    Raises ``ReplayError`` at the first step whose event is not violated, or shares a variable with
    an earlier event of its round. The log may stop before the instance is solved.

    >>> from lllkit.build import cnf
    >>> formula = cnf([[1]])
    >>> replay(formula, Source(formula, table={1: [False, True, True]}), [0, 0])
    Traceback (most recent call last):
    lllkit.support.errors.ReplayError: step 1 resamples event 0, which is not violated at {1: True}
    """
    if rounds is None:
        if log is None:
            raise InputError("replay needs a log, or rounds")
        return replayed(as_log(instance, log, ReplayError), source, None)
    listed = [ordered(part, f"round {j}") for j, part in enumerate(ordered(rounds, "rounds"))]
    checked = as_log(instance, chain.from_iterable(listed), ReplayError)
    if log is not None and checked != ordered(log, "the log"):
        raise InputError("the log is not the rounds, one after another; give only one of the two")
    return replayed(checked, source, np.array(list(map(len, listed)), np.int64))


def swap(run: Run, t: int) -> Run:
    """The sequential run with steps ``t`` and ``t + 1`` exchanged, on the same source.

    The proof of Lemma 6.2 shows that this is possible if the two events are not lopsidependent.
    Otherwise it may raise ``ReplayError``.
    """
    require_run(run)
    t, events = run.log._step(t), run.log._events.copy()
    run.log._step(t + 1)
    events[[t, t + 1]] = events[[t + 1, t]]
    return replayed(Log(run.instance, events), run.source, None)


def require_run(run: object) -> None:
    if not isinstance(run, Run):
        raise InputError(f"expected a Run, from a solver or lll.replay; got {brief(run)}")


def replayed(log: Log, source: Source, round_sizes: Array | None) -> Run:
    instance, family = log._instance, log._instance._family
    table = source_for(instance, source)
    bad_round = None if round_sizes is None else _bad_round(log, round_sizes)
    end = len(log) if bad_round is None else bad_round.step or 0
    # With no seed, go step by step: a wrong step comes before the missing cell that it causes.
    chunk = _CHUNK if source.seed is not None else 1
    columns = np.zeros(len(family.space), np.int64)
    with Progress("replaying", end) as progress:
        for first in range(0, end, chunk):
            _check_steps(log, table, columns, first, min(first + chunk, end))
            progress.advance(chunk)
    if bad_round is not None:
        raise bad_round
    final = table._state(columns)
    return Run(
        instance,
        source,
        log._events,
        round_sizes,
        solved=not len(family.violated(final)),
        stopped_by="the log ends there",
        final=final,
    )


def _check_steps(log: Log, source: Source, columns: Array, first: int, end: int) -> None:
    """Each step reads cells of its own, so all can be checked at once. Advances ``columns``."""
    family, events = log._instance._family, log._events[first:end]
    start, slots = take_rows(family.start, events)
    variables = family.var[slots]
    order = np.argsort(variables, kind="stable")
    earlier = np.empty_like(order)  # the uses of the same variable before this one
    earlier[order] = np.arange(len(order)) - variables[order].searchsorted(variables[order])
    cells = source._cells(variables, columns[variables] + earlier)
    np.add.at(columns, variables, 1)

    code, kind = family.code[slots], family.kind[events]
    steps = Family(family.space, start, np.arange(len(slots)), code, kind, family.conditions)
    violated = steps.violated(cells)
    if len(violated) < len(events):
        i = int(np.setdiff1d(np.arange(len(events)), violated)[0])
        seen = zip(family.vbl(int(events[i])), cells[start[i] : start[i + 1]], strict=True)
        values = {family.space.names[v]: family.space.domain(v).decode(c) for v, c in seen}
        raise ReplayError(
            f"step {first + i} resamples event {brief(log[first + i])}, "
            f"which is not violated at {brief(values)}",
            first + i,
        )


def _bad_round(log: Log, sizes: Array) -> ReplayError | None:
    """The first fault in the rounds themselves, whatever the source."""
    family, start = log._instance._family, starts(sizes)
    faults = [
        ReplayError(f"round {j}, at step {start[j]}, is empty", int(start[j]))
        for j in np.flatnonzero(sizes == 0)[:1]
    ]
    variables, step = log._uses()
    keys = owners(start)[step].astype(np.int64) << 32 | variables
    repeated = np.ones(len(keys), bool)
    repeated[np.unique(keys, return_index=True)[1]] = False
    for i in np.flatnonzero(repeated)[:1]:
        message = (
            f"step {step[i]} resamples event {brief(log[step[i]])}, but round {keys[i] >> 32} has "
            f"already resampled its variable {brief(family.space.names[variables[i]])}"
        )
        faults.append(ReplayError(message, int(step[i])))
    return min(faults, key=lambda fault: fault.step or 0, default=None)
