"""The multitype Galton-Watson process of Section 3."""

import math
from collections import Counter
from collections.abc import Hashable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any

from lllkit.model.domain import Domain
from lllkit.model.instance import Instance, core_of
from lllkit.model.stream import Purpose, Seed, Stream, resolve_seed
from lllkit.support.arguments import choice, exact, whole
from lllkit.support.displayable import Displayable
from lllkit.support.errors import InputError
from lllkit.support.rationals import Interval, showable
from lllkit.support.terminal import printable_repr
from lllkit.support.views import ByName
from lllkit.support.wording import brief, count
from lllkit.witness.counting import MAX_WORK, by_size
from lllkit.witness.extinction import extinction
from lllkit.witness.layout import child_lists
from lllkit.witness.tree import WitnessTree, flattened, from_parents, require_tree

_CHECKED_AT_ONCE = 10_000  # events; in a larger instance a weight is checked when it is first used


class GrownTree(WitnessTree):
    """A `WitnessTree` that was grown by `GaltonWatson.sample`.

    Attributes
    ----------
    seed : int
        The seed from which the tree was grown.
    truncated : bool
        Whether the tree was cut off while it was still growing. A truncated tree is not equal to
        any finished tree.
    """

    __slots__ = ("_seed", "_truncated")

    def __init__(self, tree: WitnessTree, seed: int, truncated: bool) -> None:
        super().__init__(tree.label, tree.children)
        self._seed, self._truncated = seed, truncated

    @property
    def seed(self) -> int:
        return self._seed

    @property
    def truncated(self) -> bool:
        return self._truncated

    def __eq__(self, other: object) -> bool:
        return self._truncated == getattr(other, "truncated", False) and super().__eq__(other)

    __hash__ = WitnessTree.__hash__

    def __reduce__(self) -> tuple[Any, ...]:
        return GrownTree, (WitnessTree(self._label, self._children), self._seed, self._truncated)

    @printable_repr
    def __repr__(self) -> str:
        cut = f"<WitnessTree: root {brief(self._label)}, truncated at size {self.size}>"
        return cut if self._truncated else super().__repr__()


class GaltonWatson(Displayable):
    """The branching process that grows a random proper witness tree.

    A vertex labelled A gets a child labelled B with probability x(B), independently for each B in
    Γ⁺(A), which is the set of A and its neighbours. The process may never end.

    Parameters
    ----------
    instance : Instance
        The variables and the bad events.
    x : number or mapping
        The weights: one number in (0, 1) for all events, or a mapping with such a number for each
        event. With SymPy symbols in place of numbers, ``probability`` and ``probability_by_size``
        give formulas.
    lopsided : bool, default False
        Whether to use the lopsided graph Γ′ in place of the dependency graph Γ.

    Attributes
    ----------
    instance : Instance
        The instance whose events label the trees.
    x : mapping
        The weight of each event, by name.
    lopsided : bool
        Whether the process uses the lopsided graph Γ′.

    Examples
    --------
    >>> import lllkit as lll
    >>> formula = lll.build.cnf([[1, 2, 3], [-3, 4, 5], [5, 6, 7]])
    >>> process = lll.GaltonWatson(formula, x="1/4")
    >>> process.probability(lll.WitnessTree.parse("1[0, 2]"))
    Fraction(243, 16384)

    References
    ----------
    Moser and Tardos (2010), Section 3.
    """

    def __init__(self, instance: Instance, x: Any, lopsided: bool = False) -> None:
        self._dependencies = core_of(instance).dependencies
        self._instance, self._lopsided = instance, bool(lopsided)
        self._weights: dict[int, Any] = {}
        if not isinstance(x, Mapping):
            self._given = _weight(x, "x")
            return
        self._given = x if isinstance(x, ByName) else dict(x)
        if len(instance.events) <= _CHECKED_AT_ONCE:
            for e in range(len(instance.events)):
                self._x(e)
            for name in x:
                instance.events.index(name)

    def __reduce__(self) -> tuple[Any, ...]:
        return GaltonWatson, (self._instance, self._given, self._lopsided)

    @property
    def instance(self) -> Instance:
        return self._instance

    @property
    def lopsided(self) -> bool:
        return self._lopsided

    @property
    def x(self) -> Mapping[Any, Any]:
        return ByName(self._instance.events, self._x)

    def probability(self, tree: WitnessTree, method: str = "lemma") -> Any:
        """Compute the probability p_τ that the process yields exactly the tree τ.

        The process starts from the label A of the tree's root. Lemma 3.1 gives
        p_τ = (1 − x(A))/x(A) · Π x′([v]). The product is over the vertices v, and [v] is the label
        of v. For an event B, x′(B) = x(B)·Π(1 − x(C)) over the neighbours C of B.

        Parameters
        ----------
        tree : WitnessTree
            A tree whose labels are names of the instance's events.
        method : {"lemma", "births"}, default "lemma"
            ``"lemma"`` uses that closed form. ``"births"`` uses the definition of the process: it
            multiplies x(B) for each child B that is born, and 1 − x(B) for each that is not.

        Returns
        -------
        Fraction or sympy expression
            The probability; 0 for a tree that the process cannot yield.

        Examples
        --------
        >>> import lllkit as lll
        >>> process = lll.GaltonWatson(lll.build.cnf([[1]]), x="1/4")
        >>> tree = lll.WitnessTree.parse("0[0]")
        >>> process.probability(tree), process.probability(tree, "births")
        (Fraction(3, 16), Fraction(3, 16))

        References
        ----------
        Moser and Tardos (2010), Lemma 3.1.
        """
        require_tree(tree)
        choice(method, ("lemma", "births"), "method")
        labels, parents = flattened(tree)
        events = list(map(self._instance.events.index, labels))
        broods = Counter(
            (e, frozenset(events[child] for child in children))
            for e, children in zip(events, child_lists(parents), strict=True)
        )
        if not tree.is_proper or not all(born.issubset(self._around(e)) for e, born in broods):
            return Fraction(0)
        if method == "lemma":
            product = math.prod(self._x_prime(e) ** n for e, n in Counter(events).items())
            p = (1 - self._x(events[0])) / self._x(events[0]) * product
        else:
            p = math.prod(
                (self._x(b) if b in born else 1 - self._x(b)) ** n
                for (e, born), n in broods.items()
                for b in self._around(e)
            )
        return showable(p) if isinstance(p, Fraction) else p

    def probability_by_size(
        self, root: Hashable, max_size: int, kind: str = "proper", *, max_work: int = MAX_WORK
    ) -> list[Any]:
        """Add up the probabilities p_τ of the trees of each size that have a given root.

        Parameters
        ----------
        root : hashable
            The name of the event at the root.
        max_size : int
            The greatest number of vertices.
        kind : {"proper", "stable"}, default "proper"
            With "proper", every tree is included in which the children of each vertex have distinct
            labels. With "stable", only the trees that ``witness_tree`` can return are included.
        max_work : int, default 50,000,000
            The budget. If more operations are needed, ``TooLarge`` is raised.

        Returns
        -------
        list of Fraction or of sympy expressions
            The totals for the sizes 1, 2, …, ``max_size``.

        Examples
        --------
        >>> import lllkit as lll
        >>> lll.GaltonWatson(lll.build.cnf([[1]]), x="1/4").probability_by_size(0, 3)
        [Fraction(3, 4), Fraction(3, 16), Fraction(3, 64)]

        References
        ----------
        Moser and Tardos (2010), Lemma 3.1.
        """
        totals = by_size(
            self._instance, root, max_size, kind, self._lopsided, self._x_prime, max_work
        )
        x = self._x(self._instance.events.index(root))
        scaled = [total * (1 - x) / x for total in totals]
        return [showable(p) if isinstance(p, Fraction) else p.factor() for p in scaled]

    def sample(self, root: Hashable, seed: Seed = None, *, max_size: int = 10_000) -> GrownTree:
        """Grow one random tree, level by level.

        Parameters
        ----------
        root : hashable
            The name of the event at the root.
        seed : int, optional
            The seed, which determines every random choice. By default a new seed is drawn.
        max_size : int, default 10,000
            The tree is cut off at this many vertices.

        Returns
        -------
        WitnessTree
            The tree, with two more attributes. Its ``seed`` is the seed that was used. Its
            ``truncated`` says whether it was cut off at ``max_size``. A truncated tree is not equal
            to any finished tree.

        Examples
        --------
        >>> import lllkit as lll
        >>> process = lll.GaltonWatson(lll.build.cnf([[1], [1]]), x="99/100")
        >>> tree = process.sample(0, seed=1, max_size=20)
        >>> tree.size, tree.truncated, tree.is_proper
        (20, True, True)

        References
        ----------
        Moser and Tardos (2010), Section 3.
        """
        events, parents = [self._instance.events.index(root)], [-1]
        seed, max_size = resolve_seed(seed), whole(max_size, "max_size", 1)
        stream = Stream(seed, Purpose.GALTON_WATSON)
        for vertex, e in enumerate(events):
            born = [b for b in self._around(e) if stream.draw(_coin(self._number(b)), b, vertex)]
            events += born
            parents += [vertex] * len(born)
            if len(events) > max_size:
                break
        labels = [self._instance.events[e] for e in events[:max_size]]
        return GrownTree(from_parents(labels, parents), seed, len(events) > max_size)

    def extinction_probability(self, root: Hashable, *, max_events: int = 5_000) -> Interval:
        """Find the probability that the process dies out, which is Σ p_τ over all finite trees.

        Parameters
        ----------
        root : hashable
            The name of the event at the root.
        max_events : int, default 5,000
            The budget. If the root's connected component of the graph has more events, ``TooLarge``
            is raised.

        Returns
        -------
        Interval
            Two fractions, ``low`` and ``high``, between which the probability is proved to lie.

        Examples
        --------
        >>> import lllkit as lll
        >>> formula = lll.build.cnf([[1, 2, 3], [-3, 4, 5], [5, 6, 7]])
        >>> lll.GaltonWatson(formula, x="1/2").extinction_probability(1)
        Interval(0.4384471871, 0.4384471872)

        References
        ----------
        Moser and Tardos (2010), Section 3.
        """
        e = self._instance.events.index(root)
        return extinction(e, self._around, self._number, max_events)

    @printable_repr
    def __repr__(self) -> str:
        x = brief(self._given) if isinstance(self._given, Mapping) else self._given
        events = count(len(self._instance.events), "event")
        return f"<GaltonWatson on {'Γ′' if self._lopsided else 'Γ'}: {events}, x = {x}>"

    def _around(self, e: int) -> list[int]:
        return self._dependencies.inclusive(e, self._lopsided)

    def _x(self, e: int) -> Any:
        if not isinstance(self._given, Mapping):
            return self._given
        if e not in self._weights:
            name = self._instance.events[e]
            if name not in self._given:
                raise InputError(f"x has no weight for event {brief(name)}")
            self._weights[e] = _weight(self._given[name], f"x of event {brief(name)}")
        return self._weights[e]

    def _number(self, e: int) -> Fraction:
        x = self._x(e)
        if not isinstance(x, Fraction):
            raise InputError(f"this method needs numbers for x, not the formula {x}")
        return x

    def _x_prime(self, e: int) -> Any:
        around = self._dependencies.neighbors(e, self._lopsided)
        alike = Counter(map(self._x, around))
        return self._x(e) * math.prod((1 - x) ** n for x, n in alike.items())


def given_weights(process: GaltonWatson) -> Any:
    """``x`` as it was given: one number, or a dict."""
    given = process._given  # noqa: SLF001
    return dict(process.x) if isinstance(given, Mapping) else given


def _weight(value: Any, what: str) -> Any:
    if getattr(value, "free_symbols", None):
        return value
    x = exact(value, what)
    if not 0 < x < 1:
        raise InputError(f"{what} must lie strictly between 0 and 1; got {brief(value)}")
    return x


@lru_cache(maxsize=4096)
def _coin(x: Fraction) -> Domain:
    return Domain((False, True), (x.denominator - x.numerator, x.numerator))
