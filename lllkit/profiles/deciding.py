"""One criterion on one table: the rules that hold for all four alike."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from lllkit.criteria.catalog import CRITERIA
from lllkit.criteria.numerics.verdict import NOT_THESE_WEIGHTS, TOO_CLOSE
from lllkit.profiles.arithmetic.reals import OutOfReach, Unclear, precision
from lllkit.profiles.formulas.tree import length_in_bits
from lllkit.profiles.kind import entries_of
from lllkit.profiles.methods.method import Attempt, Method
from lllkit.profiles.methods.newton import charge
from lllkit.profiles.proofs import Finding, Proof, Weights
from lllkit.profiles.table import Effort, Table, Unbounded
from lllkit.support.budget import Budget

_SERIES_EFFORTS = (Effort(), Effort(384, 192), Effort(384, 1536))


def decide(
    method: Method, table: Table, budget: Budget, given: Weights | None = None, quick: bool = False
) -> Finding:
    """The verdict at a point. Unless ``quick``, the effort is raised until there is one."""
    for effort in [Effort()] if quick else _efforts(table):
        try:
            with precision(effort.bits):
                found = _decide(method, replace(table, effort=effort), budget, given)
        except Unclear as error:
            found = Finding(None, str(error))
            if isinstance(error, OutOfReach):
                break
        if found.holds is not None:
            break
    if found.holds is None and not given and (weaker := method.weaker(table)):
        other = decide(weaker, table, budget, quick=quick)
        if other.proof:
            title = CRITERIA[other.proof.criterion].title
            return other._replace(
                why=f"the proof and the bounds are those of {title}, which is weaker"
            )
    if found.holds is False and not found.failing:
        found = found._replace(failing=tuple(kind.name for kind in table.types))
    return found._replace(effort=effort)


def prove(method: Method, table: Table, budget: Budget, nearby: list[Proof]) -> Proof | None:
    """One proof for the whole of a range, if any is found. ``Unclear`` says what was in the way."""
    obstacle = None
    with precision(table.effort.bits):
        if _screened(table, budget):
            return None
        for attempt in _attempts(method, table, budget, nearby):
            charge(budget, _cost(table))
            try:
                if proof := attempt():
                    return proof
            except Unbounded:
                continue
            except Unclear as error:
                obstacle = obstacle or error
    if obstacle:
        raise obstacle
    return None


def _attempts(
    method: Method, table: Table, budget: Budget, nearby: list[Proof]
) -> Iterator[Attempt]:
    def reused(proof: Proof) -> Proof | None:
        return proof if method.serves(table, proof) else None

    yield from method.attempts(table, budget)
    yield from (partial(reused, proof) for proof in dict.fromkeys(nearby))
    if weaker := method.weaker(table):
        yield from _attempts(weaker, table, budget, nearby)


def _decide(method: Method, table: Table, budget: Budget, given: Weights | None) -> Finding:
    if no := _screened(table, budget):
        return no
    return _check(method, table, given) if given else method.decide(table, budget)


def _screened(table: Table, budget: Budget) -> Finding | None:
    """What every criterion needs: entries that make sense, and probabilities below 1."""
    charge(budget, _cost(table))
    table.require_valid()
    certain = table.certain_types()
    return Finding(False, "a probability is 1 or more", certain) if certain else None


def _check(method: Method, table: Table, given: Weights) -> Finding:
    met = method.meets(table, given)
    if missed := [kind.name for kind, ok in zip(table.types, met, strict=True) if ok is False]:
        return Finding(False, NOT_THESE_WEIGHTS, tuple(missed))
    return Finding(True, proof=given, short=given) if all(met) else Finding(None, TOO_CLOSE)


def _cost(table: Table) -> int:
    """Of bounding the entries, in terms."""
    finite = len(table.finite) * (10 if table.by_sizes else 10 + len(table.types) // 2)
    terms = finite + 10 * table.effort.head * len(table.series)
    return terms if table.where.is_point else 4 * terms


def _efforts(table: Table) -> Iterator[Effort]:
    if table.series:
        yield from _SERIES_EFFORTS
        return
    # Numbers of n bits seldom come closer to the limit than 2⁻ⁿ without being equal to it.
    entries = (entry for kind in table.types for _, entry in entries_of(kind))
    longest = max(map(length_in_bits, (table.factor, *entries)))
    bits = Effort().bits
    while bits < 1000 + 16 * longest:
        yield Effort(bits)
        bits *= 4
