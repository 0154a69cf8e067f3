"""Section 2's backward construction of the witness tree τ_C(t)."""

from bisect import bisect_right
from collections.abc import Callable, Hashable, Iterable, Sequence
from heapq import heappop, heappush
from typing import Any, NamedTuple, TypeAlias

from lllkit.model.core import Core
from lllkit.model.instance import Instance, core_of
from lllkit.support.arguments import choice
from lllkit.support.errors import InputError
from lllkit.support.views import View
from lllkit.support.wording import brief
from lllkit.witness.log import History, read_log
from lllkit.witness.tree import WitnessTree, from_parents

TieBreak: TypeAlias = str | Callable[[tuple[Any, ...]], Hashable]


class Vertex(NamedTuple):
    step: int  # q(v)
    event: int
    parent: int  # a position in the list of vertices
    depth: int


def witness_tree(
    instance: Instance,
    log: Iterable[Hashable],
    t: int,
    lopsided: bool = False,
    *,
    tie_break: TieBreak = "first",
) -> WitnessTree:
    """Build the witness tree of step ``t`` of a log.

    The root is labelled with the event of step ``t``. The construction then goes backward through
    the earlier steps. It attaches each step below the deepest vertex whose label is that step's
    event or a neighbour of that event. If there is no such vertex, the step is skipped. The paper
    calls this tree τ_C(t) for the log C, and calls its lopsided version ϱ_C(t).

    Parameters
    ----------
    instance : Instance
        The variables and the bad events.
    log : iterable of names
        The resampled events in order, such as ``run.log``.
    t : int
        A step, counted from 0, or from the end if negative.
    lopsided : bool, default False
        Whether to use the lopsided graph Γ′ in place of the dependency graph Γ.
    tie_break : {"first", "last"} or callable, default "first"
        Which vertex a step is attached to, if several are equally deep. "first" and "last" refer to
        the order of the instance's events. A function gets the labels of those vertices, and
        returns one of the labels.

    Returns
    -------
    WitnessTree
        The tree, with step ``t`` at its root and the earlier steps that led to it below.

    Examples
    --------
    >>> import lllkit as lll
    >>> formula = lll.build.cnf([[1, 2, 3], [-3, 4, 5], [5, 6, 7]])
    >>> print(lll.witness_tree(formula, [0, 2, 1, 0, 1], 4))
    1[0[1[0, 2]]]

    References
    ----------
    Moser and Tardos (2010), Sections 2 and 6.
    """
    history = read_log(core_of(instance), log)
    return tree_of(instance, grow(history, history.step(t), bool(lopsided), tie_break))


def partial_trees(
    instance: Instance,
    log: Iterable[Hashable],
    t: int,
    lopsided: bool = False,
    *,
    tie_break: TieBreak = "first",
) -> Sequence[WitnessTree]:
    """List the stages in which `witness_tree` builds a tree.

    Parameters
    ----------
    instance : Instance
        The variables and the bad events.
    log : iterable of names
        The resampled events in order, such as ``run.log``.
    t : int
        A step, counted from 0, or from the end if negative.
    lopsided : bool, default False
        Whether to use the lopsided graph Γ′ in place of the dependency graph Γ.
    tie_break : {"first", "last"} or callable, default "first"
        Which vertex a step is attached to, if several are equally deep. "first" and "last" refer to
        the order of the instance's events. A function gets the labels of those vertices, and
        returns one of the labels.

    Returns
    -------
    Sequence of WitnessTree
        Item ``i`` is τ^(i), built from the steps ``i`` to ``t``. So item ``t`` is the root alone,
        and item 0 is the whole tree.

    Examples
    --------
    >>> import lllkit as lll
    >>> formula = lll.build.cnf([[1, 2, 3], [-3, 4, 5], [5, 6, 7]])
    >>> [str(tree) for tree in lll.partial_trees(formula, [0, 2, 1], 2)]
    ['1[0, 2]', '1[2]', '1']

    References
    ----------
    Moser and Tardos (2010), Section 2.
    """
    history = read_log(core_of(instance), log)
    return _Stages(instance, grow(history, history.step(t), bool(lopsided), tie_break))


class _Stages(View[WitnessTree]):
    def __init__(self, instance: Instance, vertices: list[Vertex]) -> None:
        self._instance, self._vertices = instance, vertices

    def __len__(self) -> int:
        return self._vertices[0].step + 1

    def _item(self, position: int) -> WitnessTree:
        size = bisect_right(self._vertices, -position, key=lambda vertex: -vertex.step)
        return tree_of(self._instance, self._vertices[:size])


def grow(
    history: History,
    t: int,
    lopsided: bool = False,
    tie_break: TieBreak = "first",
    most: int | None = None,
) -> list[Vertex]:
    """The vertices of τ_C(t), or the first ``most``, as attached. Skipped steps are free."""
    if not callable(tie_break):
        choice(tie_break, ("first", "last"), "tie_break", ", or a function")
    vertices: list[Vertex] = []
    due, hosts = [-t], {t: set[int]()}  # the steps still to attach, and the vertices they may join
    while due and len(vertices) != most:
        step = -heappop(due)
        candidates = hosts.pop(step)
        depth = max((vertices[i].depth + 1 for i in candidates), default=0)
        deepest = {vertices[i].event: i for i in candidates if vertices[i].depth + 1 == depth}
        parent = deepest[_break_tie(history.core, sorted(deepest), tie_break)] if depth else -1
        for cause in history.causes(step, lopsided):
            if cause not in hosts:
                heappush(due, -cause)
            hosts.setdefault(cause, set()).add(len(vertices))
        vertices.append(Vertex(step, history.events.item(step), parent, depth))
    return vertices


def tree_of(instance: Instance, vertices: Sequence[Vertex]) -> WitnessTree:
    labels = [instance.events[vertex.event] for vertex in vertices]
    return from_parents(labels, [vertex.parent for vertex in vertices])


def _break_tie(core: Core, events: list[int], tie_break: TieBreak) -> int:
    if len(events) == 1 or not callable(tie_break):
        return events[-1 if tie_break == "last" else 0]
    labels = core.named(events)
    chosen = tie_break(labels)
    if chosen not in labels:
        raise InputError(f"tie_break chose {brief(chosen)}, which is not among {brief(labels)}")
    return events[labels.index(chosen)]
