"""Listing witness trees, smallest first."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any, TypeAlias

from lllkit.model.instance import Instance, core_of, require_instance
from lllkit.support.arguments import choice, whole
from lllkit.witness.tree import WitnessTree, node

KINDS = ("proper", "stable")

Forest: TypeAlias = tuple[WitnessTree, ...]

# Short lists of subtrees are kept, so that a new tree is usually one new vertex on old subtrees.
_LONGEST_KEPT = 5_000
_MOST_KEPT = 1_000_000


def witness_trees(
    instance: Instance,
    root: Hashable,
    max_size: int,
    kind: str = "proper",
    lopsided: bool = False,
    *,
    max_depth: int | None = None,
) -> Iterator[WitnessTree]:
    """List the witness trees that have a given root, smallest first.

    Parameters
    ----------
    instance : Instance
        The variables and the bad events.
    root : hashable
        The name of the event at the root.
    max_size : int
        The greatest number of vertices.
    kind : {"proper", "stable"}, default "proper"
        "proper" gives the paper's set 𝒯_A, the trees in which the children of each vertex have
        distinct labels. "stable" gives only the trees that `witness_tree` can return. In a stable
        tree every level is an independent set, and the parent of a vertex is the first of its
        possible parents in the order of the instance's events.
    lopsided : bool, default False
        Whether to use the lopsided graph Γ′ in place of the dependency graph Γ.
    max_depth : int, optional
        The greatest distance of a vertex from the root.

    Returns
    -------
    iterator of WitnessTree
        Each tree once. A tree is made only when the iterator reaches it.

    Examples
    --------
    >>> import lllkit as lll
    >>> formula = lll.build.cnf([[1, 2], [2, 3]])
    >>> [str(tree) for tree in lll.witness_trees(formula, 0, 3, "stable")]
    ['0', '0[0]', '0[1]', '0[0[0]]', '0[0[1]]', '0[1[0]]', '0[1[1]]']

    References
    ----------
    Moser and Tardos (2010), Sections 2 and 3.
    """
    require_instance(instance)
    e, sizes = instance.events.index(root), range(1, whole(max_size, "max_size") + 1)
    depth = sizes.stop if max_depth is None else whole(max_depth, "max_depth")
    lister = Lister(instance, bool(lopsided))
    if choice(kind, KINDS, "kind") == "proper":
        return _until_empty(lister.proper(e, size, depth) for size in sizes)
    return _until_empty((f[0] for f in lister.stable((e,), size, depth)) for size in sizes)


def _until_empty(by_size: Iterable[Iterable[WitnessTree]]) -> Iterator[WitnessTree]:
    """A size with no tree has none beyond it."""
    for trees in by_size:
        tree = None
        for tree in trees:
            yield tree
        if tree is None:
            return


class Lister:
    """Each method lists what has exactly ``size`` vertices and no more than ``depth``."""

    def __init__(self, instance: Instance, lopsided: bool) -> None:
        self._name = instance.events.__getitem__
        self._dependencies = core_of(instance).dependencies
        self._lopsided = lopsided
        self._kept: dict[Hashable, list[Any]] = {}
        self._room = _MOST_KEPT

    def _listed(self, make: Callable[..., Iterator[Any]], *key: Any) -> Iterable[Any]:
        kept = self._kept.get((make, key))
        return self._keeping(make, key) if kept is None else kept

    def _keeping(self, make: Callable[..., Iterator[Any]], key: tuple[Any, ...]) -> Iterator[Any]:
        items, kept = make(*key), []
        for item in items:
            yield item
            kept.append(item)
            if len(kept) > _LONGEST_KEPT:
                yield from items
                return
        if self._room < 0:
            self._kept, self._room = {}, _MOST_KEPT
        self._kept[make, key] = kept
        self._room -= len(kept) + 1

    def proper(self, e: int, size: int, depth: int) -> Iterable[WitnessTree]:
        return self._listed(self._proper, e, size, min(depth, size - 1))

    def _proper(self, e: int, size: int, depth: int) -> Iterator[WitnessTree]:
        label = self._name(e)
        if size == 1:
            yield node(label)
        elif depth > 0:
            for children in self._listed(self._children, e, 0, size - 1, depth - 1):
                yield node(label, children)

    def _children(self, e: int, first: int, size: int, depth: int) -> Iterator[Forest]:
        """Subtrees with distinct roots from Γ⁺(e), from its position ``first`` on."""
        around = self._dependencies.inclusive(e, self._lopsided)
        for i in range(first, len(around)):
            for tree in self.proper(around[i], size, depth):
                yield (tree,)
            if i + 1 == len(around):
                break
            for part in range(1, size):
                left = size - part
                for tree in self.proper(around[i], part, depth):
                    rest = None
                    for rest in self._listed(self._children, e, i + 1, left, min(depth, left - 1)):
                        yield (tree, *rest)
                    if rest is None:
                        break

    def stable(self, level: tuple[int, ...], size: int, depth: int) -> Iterable[Forest]:
        """A level with all that hangs below it: one subtree for each of its events."""
        return self._listed(self._stable, level, size, min(depth, size - len(level)))

    def _stable(self, level: tuple[int, ...], size: int, depth: int) -> Iterator[Forest]:
        labels, left = list(map(self._name, level)), size - len(level)
        if left == 0:
            yield tuple(map(node, labels))
        if left == 0 or depth == 0:
            return
        holder = {
            b: i
            for i in reversed(range(len(level)))
            for b in self._dependencies.inclusive(level[i], self._lopsided)
        }
        for below in self.independent_sets(sorted(holder), left):
            forests = self.stable(below, left, depth - 1)
            if len(level) == 1:
                yield from ((node(labels[0], forest),) for forest in forests)
                continue
            holders = [holder[b] for b in below]
            for forest in forests:
                children: list[Forest] = [()] * len(level)
                for i, tree in zip(holders, forest, strict=True):
                    children[i] += (tree,)
                yield tuple(map(node, labels, children))

    def independent_sets(self, events: Sequence[int], most: int) -> Iterator[tuple[int, ...]]:
        """The independent subsets with 1 to ``most`` events."""
        for i, e in enumerate(events):
            yield (e,)
            if most > 1:
                around = set(self._dependencies.neighbors(e, self._lopsided))
                free = [b for b in events[i + 1 :] if b not in around]
                for rest in self.independent_sets(free, most - 1):
                    yield (e, *rest)
