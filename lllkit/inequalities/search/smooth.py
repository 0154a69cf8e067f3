"""Tactics for formulas with a derivative: take logarithms, divide, expand, and differentiate."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from itertools import pairwise
from typing import NamedTuple

from flint import ctx

from lllkit.inequalities.checker.identities import factored
from lllkit.inequalities.checker.intervals import Domain, Range
from lllkit.inequalities.checker.rules import RULES, Goal, Step
from lllkit.inequalities.checker.trees import (
    E,
    Formula,
    Node,
    Refused,
    Symbol,
    args_of,
    as_integer,
    build,
    head_of,
    parts_of,
    symbols_of,
)
from lllkit.inequalities.formulas.algebra import add, minus, multiply, over
from lllkit.inequalities.formulas.evaluation import evaluate
from lllkit.inequalities.formulas.parts import base_and_exponent, factors_of, terms_of
from lllkit.inequalities.formulas.reals import Real
from lllkit.inequalities.search.bounding import helpful_bounds
from lllkit.inequalities.search.expanding import (
    Expansion,
    denominators,
    distributed,
    tidy,
)
from lllkit.inequalities.search.prover import Prover, Solver, Stuck
from lllkit.inequalities.search.samples import (
    UNDEFINED,
    Samples,
    Theta,
    goal_symbols,
    values_in,
)

_ZERO, _ONE = Fraction(0), Fraction(1)
_TAYLOR_TERMS = 5  # the most that are tried; a longer expansion is hard to read
_MOST_DENOMINATORS = 6  # clearing more would make too many terms


class Form(NamedTuple):
    """The arguments of the rule "rewrite"."""

    left: Formula
    right: Formula
    factor: Formula = _ONE

    @property
    def sides(self) -> tuple[Formula, Formula]:
        return self.left, self.right

    def applied_to(self, goal: Goal) -> Goal:
        return goal._replace(left=self.left, right=self.right)


def main_symbols(goal: Goal) -> list[Symbol]:
    """The goal's symbols without the θs, unless it has no others."""
    symbols = goal_symbols(goal)
    return [x for x in symbols if not isinstance(x, Theta)] or symbols


def main_symbol(goal: Goal) -> Symbol:
    """The symbol in which orders of growth are compared."""
    return main_symbols(goal)[-1]


def rewritten(prover: Prover, goal: Goal, form: Form, then: Solver) -> Step:
    if form.sides == goal.sides:
        return then(goal)
    prover.require_plausible(form.applied_to(goal))
    return prover.step(goal, "rewrite", *form, then=then)


def by_plain_signs(prover: Prover, goal: Goal) -> Step | None:
    """Multiply out, divide by the leading term or factorize, until an enclosure is enough."""
    for form in _forms(goal):
        try:
            RULES["enclose"](form.applied_to(goal))
        except Refused:
            continue
        return rewritten(prover, goal, form, prover.enclosed)
    return None


def by_the_sign_of_a_product(prover: Prover, goal: Goal) -> Step | None:
    """Where only a sign is wanted, factors that are plainly positive can go."""
    if goal.left != 0 or head_of(goal.right) == "Number":
        return None
    factors = factors_of(tidy(goal.right))
    rest = [factor for factor in factors if not goal.domain.enclose(factor).is_positive]
    if not 0 < len(rest) < len(factors):
        return by_plain_signs(prover, goal)
    form = Form(_ZERO, build("Mul", *rest), build("Mul", *(f for f in factors if f not in rest)))
    return rewritten(prover, goal, form, prover.direct)


def plainly(prover: Prover) -> Solver:
    def solver(goal: Goal) -> Step:
        try:
            return prover.enclosed(goal)
        except Stuck:
            prover.require_plausible(goal)
            if step := by_plain_signs(prover, goal):
                return step
            raise

    return solver


def by_bounds_on_parts(prover: Prover, goal: Goal) -> Step | None:
    if not goal_symbols(goal):
        return None
    return _with_bounds(prover, goal, Form(tidy(goal.left), tidy(goal.right)))


def by_leading_term(prover: Prover, goal: Goal) -> Step | None:
    """Divide by the leading term, and bound the others."""
    forms = [form for form in _divided(goal) if form.sides != goal.sides]
    return _first_success(partial(_with_bounds, prover, goal), forms)


def _with_bounds(prover: Prover, goal: Goal, form: Form) -> Step | None:
    try:
        bounds = helpful_bounds(form.applied_to(goal))
    except Refused:
        bounds = None
    if bounds is None:
        return None

    def one_by_one(goal: Goal, done: int = 0) -> Step:
        if done == len(bounds):
            return prover.enclosed(goal)
        return prover.step(goal, "have", *bounds[done], then=lambda g: one_by_one(g, done + 1))

    return rewritten(prover, goal, form, one_by_one)


def by_logarithms(prover: Prover, goal: Goal) -> Step | None:
    """If the sides are positive products, with a factor that a logarithm makes simpler."""
    for form in (Form(tidy(goal.left), tidy(goal.right)), *_expanded(goal)):
        sums = sum(head_of(side) == "Add" and bool(symbols_of(side)) for side in form.sides)
        factors = [factor for side in form.sides for factor in factors_of(side)]
        is_exponential = any(symbols_of(base_and_exponent(factor)[1]) for factor in factors)
        if not (
            sums <= 1
            if is_exponential
            else sums == 0 and any(map(_is_awkward, factors)) and not _is_short(goal)
        ):
            continue
        logarithms = (
            args_of(base)[0]
            for base, _ in map(base_and_exponent, factors)
            if head_of(base) == "log"
        )
        if any(symbols_of(x) and _is_small(goal, minus(x, _ONE)) for x in logarithms):
            continue  # log log(1 + u) would be harder still
        samples = Samples.of(goal.domain, *form.sides)
        values = (value for side in form.sides for value in samples.values(side))
        if not any(v is UNDEFINED or (v is not None and v <= 0) for v in values):
            return rewritten(
                prover,
                goal,
                form,
                lambda g: prover.step(g, "logarithms", then=lambda h: _expand_first(prover, h)),
            )
    return None


def _is_awkward(factor: Formula) -> bool:
    """A logarithm, or a root or a high power of a sum."""
    base, n = base_and_exponent(factor)
    is_low = abs(as_integer(n) or 99) <= 12
    return bool(symbols_of(base)) and (
        head_of(base) == "log" or (head_of(base) == "Add" and not is_low)
    )


def _expand_first(prover: Prover, goal: Goal) -> Step:
    return rewritten(prover, goal, _expanded(goal)[0], prover.direct)


def by_plain_derivative(prover: Prover, goal: Goal) -> Step | None:
    return _by_derivative(prover, goal, plainly(prover))


def by_derivative(prover: Prover, goal: Goal) -> Step | None:
    return _by_derivative(prover, goal, prover.direct)


def _by_derivative(prover: Prover, goal: Goal, slope: Solver) -> Step | None:
    """Find a form in which the margin is monotone. ``slope`` proves the sign of its derivative."""

    def attempt(form: Form) -> Step | None:
        changed = form.applied_to(goal)
        for x in reversed(main_symbols(changed)):
            if (increasing := _direction(changed, x)) is not None:
                then = partial(_monotone, prover, x=x, increasing=increasing, slope=slope)
                return rewritten(prover, goal, form, then)
        return None

    forms = [Form(*goal.sides), *_expanded(goal), *_divided(goal)]
    return _first_success(attempt, list(dict.fromkeys(forms)))


def _direction(goal: Goal, x: Symbol) -> bool | None:
    """Whether the margin seems to increase with x.

    ``None`` unless it seems to be monotone, with its least value at a finite end of the range.
    """
    samples = Samples.of(goal.domain, *goal.sides)
    lines: dict[tuple[Formula, ...], list[Real]] = {}  # by the values of the other symbols
    for point, margin in zip(samples.points, samples.margins(goal), strict=True):
        if margin is not None and margin is not UNDEFINED:
            others = tuple(value for y, value in point.items() if y != x)
            lines.setdefault(others, []).append(margin)
    changes = [b - a for line in lines.values() for a, b in pairwise(line)]
    values = goal.domain.ranges[x]
    if values.low is not None and not any(change < 0 for change in changes):
        return True
    if values.high is not None and not any(change > 0 for change in changes):
        return False
    return None


def _monotone(prover: Prover, goal: Goal, x: Symbol, increasing: bool, slope: Solver) -> Step:
    values = goal.domain.ranges[x]
    if values.whole:
        again = partial(_monotone, prover, x=x, increasing=increasing, slope=slope)
        return prover.step(goal, "real", x, then=again)
    strictly = goal.strict and (values.low_open if increasing else values.high_open)
    try:
        return prover.step(goal, "monotone", x, increasing, strictly, first=slope)
    except Stuck:
        if not strictly:
            raise
    return prover.step(goal, "monotone", x, increasing, False, first=slope)


def _without_thetas(prover: Prover, goal: Goal) -> Step:
    """Put each θ at its worse end, where it is plain which that is, and prove what is left."""
    for theta in goal_symbols(goal):
        if isinstance(theta, Theta) and (step := _at_the_worse_end(prover, goal, theta)):
            return step
    return prover.direct(goal)


def _at_the_worse_end(prover: Prover, goal: Goal, theta: Theta) -> Step | None:
    increasing = _direction(goal, theta)
    if increasing is None:
        return None
    strictly = goal.strict and not increasing and goal.domain.ranges[theta].high_open
    try:
        slope, _ = RULES["monotone"](goal, theta, increasing, strictly)
        proof = plainly(prover)(slope)
    except (Refused, Stuck):
        return None
    then = partial(_without_thetas, prover)
    return prover.step(
        goal, "monotone", theta, increasing, strictly, first=lambda _: proof, then=then
    )


def cited(prover: Prover, goal: Goal, citations: Sequence[tuple[str, Node, Formula]]) -> Step:
    """Each citation is a name, a part and a parameter."""
    if not citations:
        prover.require_plausible(goal)
        return _without_thetas(prover, goal)
    return prover.step(
        goal, "cite", *citations[0], prover.theta(), then=lambda g: cited(prover, g, citations[1:])
    )


def by_lowest_order(
    prover: Prover, goal: Goal, name: str, parts: Sequence[Node], highest: int
) -> Step:
    """Cite an expansion for each part, with as few terms as will do."""
    for order in range(1, highest + 1):
        try:
            return cited(prover, goal, [(name, part, Fraction(order)) for part in parts])
        except Stuck as stuck:
            if order == highest or (stuck.goal is None and order > 1):
                raise
    raise Stuck


def by_taylor_for_logarithms(prover: Prover, goal: Goal) -> Step | None:
    """x·log(1 + 1/x) is ∞·0, until the logarithm is expanded."""
    return _by_taylor(prover, goal, everywhere=False)


def by_taylor(prover: Prover, goal: Goal) -> Step | None:
    """Where the leading terms cancel."""
    return _by_taylor(prover, goal, everywhere=True)


def _by_taylor(prover: Prover, goal: Goal, everywhere: bool) -> Step | None:
    """Expand only the logarithms in products, or ``everywhere`` also exponentials and roots."""
    x, form = main_symbol(goal), _expanded(goal)[0]
    if _is_short(goal) and not _is_singular_at_the_start(goal, x):
        return None
    parts = dict.fromkeys(_expandable_parts(goal, form, everywhere))
    outermost = [
        part
        for part in parts
        if not any(part != other and part in parts_of(other) for other in parts)
    ]
    if not outermost:
        return None
    then = partial(by_lowest_order, prover, name="Taylor", parts=outermost, highest=_TAYLOR_TERMS)
    return rewritten(prover, goal, form, then)


def _expandable_parts(goal: Goal, form: Form, everywhere: bool) -> Iterator[Node]:
    """The parts log(1 + u), exp(u) and (1 + u)^c of a form, in which u is small."""
    x = main_symbol(goal)
    for node in (part for side in form.sides for part in parts_of(side)):
        moving = [factor for factor in factors_of(node) if x in symbols_of(factor)]
        if len(moving) < 2 and not everywhere:
            continue
        for factor in moving:
            base, exponent = base_and_exponent(factor)
            if head_of(base) == "log":
                part, u = base, minus(args_of(base)[0], _ONE)
            elif everywhere and base == E:
                part, u = factor, exponent
            elif everywhere and isinstance(exponent, Fraction) and exponent.denominator > 1:
                part, u = factor, minus(base, _ONE)
            else:
                continue
            # An exp(θ·u) may be the remainder of an expansion, and expanding it would never end.
            is_remainder = base == E and any(isinstance(s, Theta) for s in symbols_of(u))
            if isinstance(part, Node) and not is_remainder and _is_small(goal, u):
                yield part


def _is_small(goal: Goal, formula: Formula) -> bool:
    """At the far end."""
    return all(_expansion(goal).log_size(term) < -2 for term in terms_of(formula))


def _is_short(goal: Goal) -> bool:
    """On a short range, derivatives do better than orders of growth."""
    values = goal.domain.ranges[main_symbol(goal)]
    if values.low is None or values.high is None:
        return False
    return bool(evaluate(values.high) < 4 * abs(evaluate(values.low)) + 4)


def _first_success(attempt: Callable[[Form], Step | None], forms: Sequence[Form]) -> Step | None:
    """If the attempt succeeds with no form, its first failure is raised."""
    failures = []
    for form in forms:
        try:
            if step := attempt(form):
                return step
        except Stuck as stuck:
            failures.append(stuck)
    if failures:
        raise failures[0]
    return None


def _forms(goal: Goal) -> Iterator[Form]:
    yield Form(tidy(goal.left), tidy(goal.right))
    if goal_symbols(goal):
        yield from _expanded(goal)
        yield from _divided(goal)
    yield Form(_ZERO, factored(goal.right - goal.left)[0])


def _expansion(goal: Goal) -> Expansion:
    ranges = tuple((x, goal.domain.ranges[x]._replace(whole=False)) for x in goal_symbols(goal))
    x = main_symbol(goal)
    return _expansion_towards(x, ranges, _is_singular_at_the_start(goal, x), ctx.prec)


@lru_cache(maxsize=256)
def _expansion_towards(
    x: Symbol, ranges: tuple[tuple[Symbol, Range], ...], start: bool, bits: int
) -> Expansion:
    elsewhere = {
        y: _ONE / 2 if isinstance(y, Theta) else values_in(r, few=True)[-2:][0] for y, r in ranges
    }
    along = values_in(dict(ranges)[x])
    return Expansion(x, [{**elsewhere, x: value} for value in (along if start else along[::-1])])


def _is_singular_at_the_start(goal: Goal, x: Symbol) -> bool:
    """Then the orders of growth are compared there, and not at the end of the range."""
    values = goal.domain.ranges[x]
    if not values.low_open or values.high is None:
        return False
    closed = Domain({**goal.domain.ranges, x: Range(values.low, values.low)})
    try:
        closed.enclose(goal.left), closed.enclose(goal.right)
    except Refused:
        return True
    return False


def _expanded(goal: Goal) -> list[Form]:
    """Multiplied out; and that again after the denominators are cleared, if there are a few."""
    return [_sides(expansion, terms, factor) for expansion, terms, factor in _sums(goal)]


def _divided(goal: Goal) -> list[Form]:
    """The same over the leading term."""
    forms = []
    for expansion, terms, factor in _sums(goal):
        if terms:
            lead, _ = expansion.parted(expansion.leading(terms))
            lead = multiply(lead, -_ONE) if expansion.is_negative(lead) else lead
            forms.append(
                _sides(expansion, [over(term, lead) for term in terms], multiply(factor, lead))
            )
    return forms


def _sums(goal: Goal) -> list[tuple[Expansion, list[Formula], Formula]]:
    return _sums_of(minus(tidy(goal.right), tidy(goal.left)), _expansion(goal))


@lru_cache(maxsize=256)
def _sums_of(
    difference: Formula, expansion: Expansion
) -> list[tuple[Expansion, list[Formula], Formula]]:
    sums: list[tuple[Expansion, list[Formula], Formula]] = [
        (expansion, expansion.terms(difference), _ONE)
    ]
    flat = distributed(difference)
    if not any(head_of(base_and_exponent(d)[0]) == "Add" for d in denominators(flat)):
        flat = add(*map(distributed, sums[0][1]))
    if 0 < len(below := denominators(flat)) <= _MOST_DENOMINATORS:
        common = multiply(*below)
        common = multiply(common, -_ONE) if expansion.is_negative(common) else common
        cleared = add(
            *(multiply(term, *below, over(common, multiply(*below))) for term in terms_of(flat))
        )
        sums.append((expansion, expansion.terms(cleared), over(_ONE, common)))
    return sums


def _sides(expansion: Expansion, terms: list[Formula], factor: Formula) -> Form:
    """With the negative terms on the left."""
    left = [multiply(term, -_ONE) for term in terms if expansion.is_negative(term)]
    return Form(
        build("Add", *left),
        build("Add", *(t for t in terms if not expansion.is_negative(t))),
        factor,
    )
