"""Section 7: Algorithm 1.1 needs only a way to find a violated event, not a list of all events."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

from lllkit.model.event import Event
from lllkit.model.events.condition import ALWAYS, MAX_TABLE, Condition
from lllkit.model.family import Family
from lllkit.model.instance import Instance, warn_of_rebinding
from lllkit.model.minimal import Reduced
from lllkit.model.source import Source, source_for
from lllkit.model.stream import Seed
from lllkit.model.variable import Variable
from lllkit.solvers.run import Run
from lllkit.support.arguments import whole
from lllkit.support.errors import InputError
from lllkit.support.progress import Progress
from lllkit.support.wording import brief


def solve_implicit(
    variables: Iterable[Variable],
    find_violated: Callable[[Mapping[Any, Any]], Event | None],
    *,
    seed: Seed = None,
    source: Source | None = None,
    max_steps: int = 100_000,
) -> Run:
    """Resample whatever event ``find_violated(assignment)`` returns, until it returns ``None``.

    An event that is found again must have the same name. The run's instance holds just the events
    that were found, in that order, so a certificate for it says nothing of the whole family.

    >>> bits = [Variable(i) for i in range(9)]
    >>> def run_of_three(value):
    ...     found = (i for i in range(7) if value[i] == value[i + 1] == value[i + 2])
    ...     return next((Event.all_equal(i, bits[i : i + 3]) for i in found), None)
    >>> solve_implicit(bits, run_of_three, seed=1).solved
    True
    """
    empty, max_steps = Instance([], variables), whole(max_steps, "max_steps")
    if not callable(find_violated):
        raise InputError(f"find_violated must be a function; got {brief(find_violated)}")
    if seed is not None and source is not None:
        raise InputError("give a seed or a source, not both")
    source = Source(empty, seed) if source is None else source
    space, table, found = empty._space, source_for(empty, source), _Found(empty)
    columns = [0] * len(space)
    state = [table._code(v, 0) for v in range(len(space))]
    values, log = dict(space.assignment(state)), list[int]()
    with Progress("resampling") as progress:
        while (event := find_violated(values.copy())) is not None:
            e = found.add(event, len(log))
            vbl, condition = found.events[e]
            if not condition.happens([state[v] for v in vbl]):
                raise InputError(
                    f"at step {len(log)}, find_violated returned event {brief(event.name)}, "
                    "which is not violated; does another event have the same name?"
                )
            if len(log) == max_steps or condition == ALWAYS:
                break
            for v in vbl:
                columns[v] += 1
                state[v] = table._code(v, columns[v])
                values[space.names[v]] = space.domain(v).decode(state[v])
            log.append(e)
            progress.advance()
    instance = Instance._of(tuple(found.position), Family.of(space, found.events))
    stopped_by = f"the budget max_steps={max_steps:,} is spent"
    return Run(instance, source, log, solved=event is None, stopped_by=stopped_by)


class _Found:
    def __init__(self, empty: Instance) -> None:
        self._empty = empty
        self.position: dict[Hashable, int] = {}
        self.events: list[tuple[list[int], Condition]] = []
        self._declared: list[Event] = []  # kept alive, since ``_known`` has ids of their predicates
        self._known: dict[Hashable, Reduced] = {}

    def add(self, event: Event, step: int) -> int:
        what = f"at step {step}, find_violated returned {brief(event)}"
        if not isinstance(event, Event):
            raise InputError(f"{what}, not an lll.Event or None")
        e = self.position.setdefault(event.name, len(self.events))
        if e < len(self.events):
            if set(event.variables) != set(self._declared[e].variables):
                raise InputError(f"{what}, but that name was given to {self._declared[e]!r}")
            return e
        names = self._empty.variables
        for variable in event.variables:
            if variable.name not in names or variable != self._empty.variable(variable.name):
                raise InputError(f"{what}, whose {variable!r} is not among the variables")
        warn_of_rebinding([event])
        declared = [names.index(variable.name) for variable in event.variables]
        domains = tuple(map(self._empty._space.domain, declared))
        slots, condition = event._reduced(domains, MAX_TABLE, self._known)
        self._declared.append(event)
        self.events.append(([declared[slot] for slot in slots], condition))
        return e
