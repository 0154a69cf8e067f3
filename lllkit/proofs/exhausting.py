"""Searching for a counterexample among all runs of one instance."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache
from itertools import product
from typing import TYPE_CHECKING, Any, TypeAlias

from lllkit.model.instance import Instance, core_of
from lllkit.model.source import Source
from lllkit.proofs.result import SearchResult, Trial
from lllkit.solvers.run import Record, Run
from lllkit.support.arguments import whole
from lllkit.support.errors import TooLarge
from lllkit.support.progress import Progress
from lllkit.support.rationals import show

if TYPE_CHECKING:
    from lllkit.exact.chain import Chain

Move: TypeAlias = tuple[tuple[int, ...], int]  # the events resampled, and the state that follows


def exhaust(
    claim: Callable[[Any], Any],
    instance: Instance,
    max_steps: int,
    *,
    parallel: bool = False,
    maximal: bool = True,
    max_runs: int = 1_000_000,
) -> SearchResult:
    """Try the claim on every run that ends, solved or at ``max_steps``; the shortest come first.

    That is every table and every choice of event. A run's source has just the cells that it
    read.

    Parameters
    ----------
    claim : callable
        A function of one example. It fails if it raises ``AssertionError``, or returns anything
        falsy other than ``None``.
    instance : Instance
        A small instance with finite variables.
    max_steps : int
        The most steps in a run, or rounds if ``parallel``.
    parallel : bool, default False
        Try runs of Algorithm 1.2, with every choice of independent sets.
    maximal : bool, default True
        Whether each of those sets must be maximal.
    max_runs : int, default 1000000
        If there are more runs, ``TooLarge`` is raised before any is tried.

    Returns
    -------
    SearchResult
        A shortest counterexample, if there is one.

    Raises
    ------
    ClaimCrashed
        If the claim raises anything else; it holds the smallest such example.

    Examples
    --------
    >>> import lllkit as lll
    >>> lll.exhaust(lambda run: run.steps <= 2, lll.build.cnf([[1]]), 2).tried
    4

    References
    ----------
    The manual, "The proof lab" (docs/proof-lab.md).
    """
    from lllkit.exact.chain import Chain

    trial = Trial(claim)
    max_steps, max_runs = whole(max_steps, "max_steps"), whole(max_runs, "max_runs")
    try:
        chain = Chain(instance, max_runs, every_variable=True)
    except TooLarge as error:  # each state starts a run
        raise TooLarge(str(error).replace("max_states", "max_runs")) from None

    @cache
    def moves(state: int) -> list[Move]:
        events = chain.violated[state] if core_of(instance).family.certain is None else []
        sets = _independent_sets(instance, events, maximal) if parallel else product(events)
        return [(chosen, after) for chosen in sets for after in chain.resample(state, chosen)]

    total, paths = 0, Counter(chain.start.keys())
    for length in range(max_steps + 1):
        if total + paths.total() > max_runs:
            raise TooLarge(
                f"there are at least {show(total + paths.total())} runs of up to {length} steps, "
                f"past max_runs={max_runs:,}; lower max_steps, or raise max_runs"
            )
        total += sum(n for state, n in paths.items() if length == max_steps or not moves(state))
        before, paths = paths, Counter()
        if length == max_steps:
            break
        for state, n in before.items():
            for _, after in moves(state):
                paths[after] += n
        if not paths:
            break

    with Progress("searching", total, "runs") as progress:
        for path in _paths(chain, moves, max_steps):
            if trial.fails(_run(chain, path, parallel)):
                break
            progress.advance()
    return trial.result(None)


def _paths(chain: "Chain", moves: Callable[[int], list[Move]], most: int) -> Iterator[list[Move]]:
    level: Iterator[list[Move]] = ([((), state)] for state in chain.start)
    for _ in range(most):
        going = []
        for path in level:
            if moves(path[-1][1]):
                going.append(path)
            else:
                yield path
        if not going:
            return
        level = ([*path, move] for path in going for move in moves(path[-1][1]))
    yield from level


def _independent_sets(
    instance: Instance, events: list[int], maximal: bool
) -> list[tuple[int, ...]]:
    def free(e: int, chosen: tuple[int, ...]) -> bool:
        return not any(e == b or core_of(instance).dependencies.adjacent(e, b) for b in chosen)

    sets: list[tuple[int, ...]] = [()]
    for e in events:
        sets += [(*chosen, e) for chosen in sets if free(e, chosen)]
    return [s for s in sets[1:] if not (maximal and any(free(e, s) for e in events))]


def _run(chain: "Chain", path: list[Move], parallel: bool) -> Run:
    instance = chain.instance
    table: dict[Any, list[Any]] = {name: [] for name in instance.variables}
    for events, state in path:
        values = chain.for_user(state)[1]
        drawn = [instance.variables[v] for e in events for v in core_of(instance).family.vbl(e)]
        for name in drawn or instance.variables:
            table[name].append(values[name])
    record = Record(
        instance,
        Source(instance, table=table),
        [e for events, _ in path for e in events],
        [len(events) for events, _ in path[1:]] if parallel else None,
        solved=not chain.violated[path[-1][1]],
        stopped_by="the search goes no deeper",
    )
    return Run(record)
