"""The paper's statements about an instance, checked against the exact chain.

``x`` is a number or a mapping, and by default the least weights. Given weights need not meet the
hypothesis: the conclusion is tested all the same. Pr[A] is always computed, and a bound that was
stated for it is ignored.
"""

import math
from fractions import Fraction
from itertools import pairwise
from typing import Any

from lllkit import exact
from lllkit.criteria.certificate import answer_of
from lllkit.criteria.certifying import Numbers, certify
from lllkit.criteria.subjects import for_each_event
from lllkit.model.instance import Instance
from lllkit.proofs.true_probabilities import tabulated, without_bounds
from lllkit.solvers.deterministic import solve_deterministic
from lllkit.support.arguments import Number
from lllkit.support.errors import InputError, LemmaViolation
from lllkit.support.rationals import show
from lllkit.support.wording import brief
from lllkit.witness.checking import tree_weight
from lllkit.witness.galton_watson import GaltonWatson
from lllkit.witness.tree import WitnessTree


def existence(instance: Instance, x: Numbers | None = None) -> None:
    """Theorem 1.1: Pr[no bad event] ≥ Π(1 − x(A))."""
    bound = math.prod(1 - weight for weight in _weights(instance, x).values())
    actual = exact.success_probability(instance)
    _require(actual >= bound, f"Pr[no bad event] = {show(actual)} is below {show(bound)}")


def resampling_bound(instance: Instance, x: Numbers | None = None) -> None:
    """Theorem 1.2: E[N_A] ≤ x(A)/(1 − x(A)), under every selection rule."""
    for event, weight in _weights(instance, x).items():
        worst, bound = _worst(instance, event), weight / (1 - weight)
        _require(worst <= bound, f"E[N] of {brief(event)} can be {show(worst)} > {show(bound)}")


def tail_bound(
    instance: Instance, x: Numbers | None = None, epsilon: Number | None = None, rounds: int = 8
) -> None:
    """Theorem 1.3: Q(k) ≤ (1 − ε)^k · Σ x/(1 − x), for greedy runs and k up to ``rounds``.

    By default ε is the greatest that the weights allow.
    """
    instance = without_bounds(instance)
    certificate = certify(instance, x=x, epsilon="max" if epsilon is None else epsilon)
    weights = _weights(instance, certificate.x if x is None else x)
    slack = answer_of(certificate).epsilon
    _require(exact.success_probability(instance), "the algorithm never stops")
    law = exact.round_distribution(instance, "greedy", rounds)
    for k in range(1, len(law)):
        q, bound = 1 - sum(law[:k]), (1 - slack) ** k * sum(w / (1 - w) for w in weights.values())
        _require(q <= bound, f"Q({k}) = {show(q)} is above {show(bound)}")


def derandomization(instance: Instance, lopsided: bool = False) -> None:
    """Theorem 1.4: the expectation falls from below 1 to 0, and the run finds a solution."""
    run = solve_deterministic(instance, lopsided=lopsided)
    good = run.solved and tuple(run.assignment.values()) in exact.output_distribution(
        instance, "first"
    )
    _require(good, f"the run is {run.reason}")
    falling = all(a >= b for a, b in pairwise(run.expectations))
    _require(falling and run.expectations[0] < 1, "the expectation does not stay below 1")
    for t in range(run.steps):
        tree = run.witness_tree(t, lopsided)
        _require(tree.size < run.threshold, f"a tree reaches u = {run.threshold}", t, tree)


def lopsided_bound(instance: Instance, x: Numbers | None = None) -> None:
    """Theorem 6.1: Theorem 1.2 holds with weights for Γ′."""
    resampling_bound(instance, _weights(instance, x, lopsided=True))


def tree_bound(
    instance: Instance, tree: WitnessTree, select: Any = "first", lopsided: bool = False
) -> None:
    """Lemma 2.1 (ii), or Lemma 6.2 if ``lopsided``: Pr[τ occurs] ≤ Π Pr[[v]]."""
    actual = exact.tree_probability(instance, tree, select, lopsided)
    bound = tree_weight(without_bounds(instance), tree)
    _require(actual <= bound, f"Pr[τ occurs] = {show(actual)} is above {show(bound)}", tree=tree)


def galton_watson(process: GaltonWatson, tree: WitnessTree) -> None:
    """Lemma 3.1: the process yields τ with probability (1 − x(A))/x(A) · Π x′([v])."""
    if not isinstance(process, GaltonWatson):
        raise InputError(f"expected an lll.GaltonWatson; got {brief(process)}")
    births, formula = process.probability(tree, "births"), process.probability(tree, "lemma")
    gap = births - formula
    gap = gap if isinstance(gap, Fraction) else gap.factor()
    _require(gap == 0, f"the births give {brief(births)}, the formula {brief(formula)}", tree=tree)


def splitting(instance: Instance, x: Numbers | None = None) -> None:
    """Section 6: weights for the condition with Γ⁺ carry over to the elementary events."""
    instance = tabulated(instance)
    weights, pieces = _weights(instance, x, inclusive=True), instance.elementary()
    same = exact.success_probability(pieces) == exact.success_probability(instance)
    _require(same, "avoiding the pieces is not the same as avoiding the events")
    p = {piece: pieces.probability(piece) for piece in pieces.events}
    share = {piece: weights[piece[0]] * p[piece] / instance.probability(piece[0]) for piece in p}
    for piece in p:
        room = share[piece] * math.prod(1 - share[b] for b in (piece, *pieces.neighbors(piece)))
        _require(p[piece] <= room, f"the condition fails at the piece {brief(piece)}")


def attainment(instance: Instance, x: Numbers | None = None) -> None:
    """Section 7: E[N_A] can equal x(A)/(1 − x(A)) just when A is isolated and x(A) = Pr[A]."""
    instance = tabulated(instance)  # being isolated is a matter of the minimal vbl(A)
    for event, weight in _weights(instance, x).items():
        attained = _worst(instance, event) == weight / (1 - weight)
        expected = not instance.neighbors(event) and weight == instance.probability(event)
        _require(
            attained == expected,
            f"the bound {'is not' if expected else 'is'} attained at {brief(event)}",
        )


def _weights(instance: Instance, x: Any, **options: Any) -> dict[Any, Fraction]:
    instance = without_bounds(instance)
    if x is None and (x := (certificate := certify(instance, **options)).x) is None:
        raise InputError(f"{certificate.reason} Give x to test the conclusion all the same.")
    weights = for_each_event(instance.events, x, "x", "(0, 1)", lambda v: 0 < v < 1)
    return {name: weights[e] for e, name in enumerate(instance.events)}


def _worst(instance: Instance, event: Any) -> Fraction:
    _require(exact.success_probability(instance), "the algorithm never stops")
    return exact.extreme_resamplings(instance, events=[event])[1]


def _require(
    condition: object, otherwise: str, step: int | None = None, tree: WitnessTree | None = None
) -> None:
    if not condition:
        raise LemmaViolation(otherwise, step, tree)
