"""The frame of the search: taking one step, and splitting a range where no tactic works.

A *tactic* takes a prover and a goal. It returns a derivation, or ``None`` if it does not apply, or
raises ``Stuck`` if it tried in vain. Every step goes through the checker's own rule at once.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from flint import ctx

from lllkit.inequalities.checker.intervals import ANYTHING, SignNeeded
from lllkit.inequalities.checker.rules import RULES, Goal, Step
from lllkit.inequalities.checker.trees import (
    FOREVER,
    Formula,
    Node,
    Refused,
    Symbol,
    args_of,
    build,
    exp,
    head_of,
    log,
    parts_of,
    power,
    replaced,
    symbols_of,
)
from lllkit.inequalities.formulas.algebra import simplified
from lllkit.inequalities.formulas.evaluation import evaluate
from lllkit.inequalities.formulas.parts import terms_of
from lllkit.inequalities.formulas.reals import Real, Unclear, fraction, upper
from lllkit.inequalities.search.samples import (
    UNDEFINED,
    Point,
    Samples,
    Theta,
    between,
    goal_symbols,
    inner_ends,
    is_false,
    margin_at,
    values_in,
)
from lllkit.support.budget import Budget

Solver: TypeAlias = Callable[[Goal], Step]
Tactic: TypeAlias = Callable[["Prover", Goal], Step | None]

FARTHEST_BITS = 4096  # no range is split beyond a number of this length
_WORK_PER_NODE = 50_000  # of a goal, for one tactic; in array operations, the unit of max_work
_PATIENCE = 6 * 10**8  # the work that one range gets, before it is split
_DEEPEST, _SPLITS_ASIDE, _FEW_VALUES = 20, 10, 4
_BISECTIONS = 24  # in looking for the value at which a goal stops being false
_TERMS_TO_TRY = (0, 1, 2, 1000, 2**80)  # of a series; the late ones show whether the terms grow


class Stuck(Exception):
    """No proof was found.

    If the cause is known, it is that ``goal`` is false ``at`` a point. That goal may be one that
    later steps led to, so the point is only a hint about the first goal.
    """

    def __init__(
        self,
        goal: Goal | None = None,
        at: Point | None = None,
        why: str = "",
        refutes: bool = False,
    ) -> None:
        self.goal, self.at, self.why = goal, at or {}, why
        self.refutes = refutes  # no split can help, since the sum of a series is too large there


class Prover:
    def __init__(self, tactics: Sequence[Tactic], budget: Budget) -> None:
        self._tactics, self._budget = tactics, budget
        self._failures: dict[tuple[Any, ...], tuple[int, Stuck]] = {}
        self._depth = self._thetas = 0
        self._reserve = 0  # the present attempt gives up when the budget falls to this
        self.met_a_tie = False  # which a higher precision might settle

    def theta(self) -> Theta:
        self._thetas += 1
        return Theta(f"theta_{self._thetas}")

    def step(
        self,
        goal: Goal,
        rule: str,
        *arguments: Any,
        then: Solver | None = None,
        first: Solver | None = None,
    ) -> Step:
        """Apply a rule. ``then`` proves its last premise, and ``first`` any others."""
        try:
            premises = RULES[rule](goal, *arguments)
        except SignNeeded as need:
            return self.with_sign(
                goal, need.part, lambda g: self.step(g, rule, *arguments, then=then, first=first)
            )
        except Refused as refusal:
            raise Stuck(why=str(refusal)) from None
        if not premises:
            return Step(rule, arguments)
        last = (then or self.direct)(premises[-1])
        return Step(rule, arguments, (*map(first or self.aside, premises[:-1]), last))

    def with_sign(self, goal: Goal, part: Formula, then: Solver) -> Step:
        """First prove that a part is positive, or negative, as the samples suggest."""
        is_own = symbols_of(part) <= goal.domain.ranges.keys()
        if not (symbols_of(part) and is_own) or goal.domain.facts.get(part, ANYTHING).never_zero:
            self.met_a_tie |= not symbols_of(part)
            raise Stuck(why="a part of the formula may have no value")
        values = [
            v
            for v in Samples.of(goal.domain, part).values(part)
            if v is not None and v is not UNDEFINED
        ]
        sides = (
            (part, Fraction(0)) if values and all(v <= 0 for v in values) else (Fraction(0), part)
        )
        # Under a root it may be 0. If that is not enough, the checker will ask again.
        strict = (
            goal.domain.enclose(part).low >= 0
            or part in goal.domain.facts
            or not any(value == 0 for value in values)
        )
        return self.step(goal, "have", *sides, strict, then=then)

    def enclosed(self, goal: Goal) -> Step:
        return self.step(goal, "enclose")

    def aside(self, goal: Goal) -> Step:
        """A hypothesis, or a bound on a part."""
        return self.cover(goal, _SPLITS_ASIDE)

    def direct(self, goal: Goal) -> Step:
        """By the first tactic that works, with no split of this goal's ranges."""
        self._charge(goal)
        try:
            RULES["enclose"](goal)
            return Step("enclose")
        except SignNeeded as need:
            if symbols_of(part := need.part):
                self.require_plausible(goal)
                if not _has_a_single_value(goal):
                    return self._deeper(goal, lambda g: self.with_sign(g, part, self.direct))
        except Refused:
            pass
        self.require_plausible(goal)
        return self._deeper(goal, self._by_tactics)

    def _deeper(self, goal: Goal, solver: Solver) -> Step:
        key = (*goal[:3], *goal.domain.ranges.items(), len(goal.domain.facts))
        depth, failure = self._failures.get(key, (_DEEPEST, Stuck()))
        if depth <= self._depth:
            raise failure
        self._failures[key] = self._depth, Stuck()  # so that it is not met again inside itself
        self._depth += 1
        try:
            step = solver(goal)
            del self._failures[key]
            return step
        except Stuck as stuck:
            self._failures[key] = self._depth - 1, stuck
            raise
        finally:
            self._depth -= 1

    def _by_tactics(self, goal: Goal) -> Step:
        failures = [Stuck()]
        for tactic in self._tactics:
            self._charge(goal)
            try:
                if step := tactic(self, goal):
                    return step
            except Final as final:
                raise max([final.cause, *failures], key=_usefulness) from None
            except Stuck as stuck:
                failures.append(stuck)
            except (Unclear, Refused) as error:
                failures.append(Stuck(why=str(error)))
        raise max(failures, key=_usefulness)

    def _charge(self, goal: Goal) -> None:
        self._budget.spend(int(_WORK_PER_NODE * _size(goal) * (1 + ctx.prec / 1500) ** 1.6))
        if self._budget.left < self._reserve:
            raise _Tired

    def _patiently(self, goal: Goal) -> Step:
        """An attempt that leads nowhere must leave some work for the splits that follow it."""
        if self._depth:
            return self.direct(goal)
        self._reserve = self._budget.left - _PATIENCE * (1 + _size(goal) // 30)
        try:
            return self.direct(goal)
        except _Tired:
            self._failures.clear()
            raise Stuck from None
        finally:
            self._reserve = 0

    def require_plausible(self, goal: Goal) -> None:
        """Of a series on the left, a few terms stand for the whole."""
        goal = (
            goal._replace(left=build("Add", *map(_some_terms, terms_of(goal.left))))
            if _has_series(goal.left)
            else goal
        )
        samples = Samples.of(goal.domain, goal.left, goal.right)
        for point, margin in zip(samples.points, samples.margins(goal), strict=True):
            if is_false(goal, margin):
                raise Stuck(goal, point)

    def cover(self, goal: Goal, splits: int) -> Step:
        """Directly, or else on the parts of a range, with at most so many splits in all."""
        left = splits

        def solve(goal: Goal, turn: int = 0) -> Step:
            nonlocal left
            try:
                return self.enclosed(goal) if _has_few_values(goal) else self._patiently(goal)
            except Stuck as stuck:
                self.require_plausible(goal)
                split = _where_to_split(goal, stuck, turn)
                if split is None or stuck.refutes or (left <= 0 and not _has_few_values(goal)):
                    raise
            left -= 1

            def each(part: Goal) -> Step:
                return solve(part, turn + 1)

            return self.step(goal, "split", *split, then=each, first=each)

        return solve(goal)


class _Tired(Exception):
    """The present attempt has had its share of the work."""


class Final(Exception):
    """A step lost nothing, and what it led to was not proved. So no other tactic is tried."""

    def __init__(self, cause: Stuck) -> None:
        self.cause = cause


def finally_by(solver: Callable[[], Step]) -> Step:
    try:
        return solver()
    except Stuck as stuck:
        raise Final(stuck) from None


def _usefulness(stuck: Stuck) -> tuple[bool, bool]:
    return any(
        isinstance(v, Fraction) for x, v in stuck.at.items() if not isinstance(x, Theta)
    ), bool(stuck.why)


def _has_series(formula: Formula) -> bool:
    return any(head_of(term) == "Sum" for term in terms_of(formula))


def _some_terms(formula: Formula) -> Formula:
    if head_of(formula) != "Sum" or args_of(formula)[3] != FOREVER:
        return formula
    term, k, first, _ = args_of(formula)
    assert isinstance(k, Node)
    return build("Add", *(replaced(term, {k: first + n}) for n in _TERMS_TO_TRY))


def _size(goal: Goal) -> int:
    return sum(1 for side in goal.sides for _ in parts_of(side))


def _has_a_single_value(goal: Goal) -> bool:
    ranges = (goal.domain.ranges[x] for x in goal_symbols(goal))
    return any(values.low == values.high and values.low is not None for values in ranges)


def _has_few_values(goal: Goal) -> bool:
    """Then looking at each is quicker than thinking."""
    symbols = goal_symbols(goal)
    if len(symbols) != 1 or not (values := goal.domain.ranges[symbols[0]]).whole:
        return False
    low, high = values.low, values.high
    return isinstance(low, Fraction) and isinstance(high, Fraction) and 0 < high - low < _FEW_VALUES


def _where_to_split(goal: Goal, stuck: Stuck, turn: int) -> tuple[Symbol, Formula, bool] | None:
    """Where the goal in the way stops being false, if that is known; else in the middle."""
    ranges = goal.domain.ranges
    wide = [
        x for x in goal_symbols(goal) if ranges[x].low is None or ranges[x].low != ranges[x].high
    ]
    if not wide or _has_a_single_value(goal):
        return None
    symbols = [x for x in wide if not isinstance(x, Theta)] or wide
    for x in symbols if turn % 3 < 2 else ():  # a hint that leads nowhere must not stop the halving
        if found := _at_a_boundary(goal, stuck, x):
            return found
    x = symbols[turn % len(symbols)]
    low, high = inner_ends(ranges[x])
    if low is None:
        return (
            x,
            -between(-(high if high is not None else Fraction(1)), None, ranges[x].whole),
            False,
        )
    if not ranges[x].whole and high is not None and (constant := _familiar_constant(low, high)):
        return x, constant, False
    middle = between(low, high, ranges[x].whole)
    finest = FARTHEST_BITS if ranges[x].whole or middle.denominator == 1 else ctx.prec // 2
    is_short = (
        middle - low if ranges[x].whole else middle
    ).numerator.bit_length() <= FARTHEST_BITS * 2
    return (x, middle, False) if is_short and middle.denominator.bit_length() <= finest else None


def _familiar_constant(low: Fraction, high: Fraction) -> Formula | None:
    """Such as 1/e or √2, inside a narrow range. An inequality may be tight just there."""
    if not 0 < 2**6 * (high - low) < low < 2**20:
        return None
    ways = [(log, exp), (lambda y: power(y, 2), lambda y: power(y, Fraction(1, 2))), (exp, log)]
    for inverse, function in ways[: 3 if low < 5 else 2]:
        a, b = (fraction(upper(evaluate(inverse(end)))) for end in (low, high))
        for denominator in range(1, 4):
            simple = Fraction(math.floor(b * denominator), denominator)
            if a + (b - a) / 2**20 < simple < b - (b - a) / 2**20:
                return simplified(function(simple))
    return None


def _at_a_boundary(goal: Goal, stuck: Stuck, x: Symbol) -> tuple[Symbol, Formula, bool] | None:
    """A split between a value at which the goal in the way is false and one at which it is true."""
    values, obstacle, hint = goal.domain.ranges[x], stuck.goal, stuck.at.get(x)
    low, high = inner_ends(values)
    if obstacle is None or not isinstance(hint, Fraction) or low is None:
        return None
    if hint < low or (high is not None and hint > high):
        return None

    def margin(value: Fraction) -> Real:
        return margin_at(obstacle, {**stuck.at, x: value})

    def fails(value: Fraction) -> bool:
        return is_false(obstacle, margin(value))

    samples = [value for value in values_in(values) if isinstance(value, Fraction)]
    samples.sort(key=lambda value: (value < hint, abs(value - hint)))  # the nearest above first
    true_at = next((value for value in samples if not fails(value)), None)
    if true_at is None:
        return None
    false_at, true_at = boundary(fails, hint, true_at, values.whole, steps=_BISECTIONS)
    if values.whole:
        return x, max(false_at, true_at) - 1, False
    # Of real numbers, only an exact boundary is of use, such as a zero of a base.
    margins = {end: margin(end) for end in (false_at, true_at)}
    for end, gap in margins.items():
        if gap is UNDEFINED or gap == 0:
            if end == false_at:
                return x, end, True
            return (x, end, False) if low < end != high else None
    return None


def boundary(
    fails: Callable[[Fraction], bool],
    false_at: Fraction,
    true_at: Fraction,
    whole: bool,
    steps: int,
) -> tuple[Fraction, Fraction]:
    """The two moved towards each other."""
    for _ in range(steps):
        low, high = sorted((false_at, true_at))
        if not low < (middle := between(low, high, whole)) < high:
            break
        false_at, true_at = (middle, true_at) if fails(middle) else (false_at, middle)
    return false_at, true_at
