"""Every lemma that applies, in one report."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

from lllkit.criteria.certifying import certify
from lllkit.exact.chain import MAX_STATES, States
from lllkit.model.instance import Instance
from lllkit.proofs import about_instances, about_runs
from lllkit.proofs.steps import Step
from lllkit.proofs.true_probabilities import without_bounds
from lllkit.solvers.execution import Execution
from lllkit.solvers.rules import RULES
from lllkit.solvers.run import Run, record_of
from lllkit.support.arguments import whole
from lllkit.support.displayable import Displayable
from lllkit.support.errors import InputError, LemmaViolation, TooLarge
from lllkit.support.progress import Progress
from lllkit.support.terminal import printable_repr
from lllkit.support.views import ReadOnlyDict
from lllkit.support.wording import as_table, brief, count
from lllkit.witness.enumeration import witness_trees
from lllkit.witness.galton_watson import GaltonWatson

HOLDS, VIOLATED, NOT_APPLICABLE, NOT_CHECKED = "holds", "violated", "not applicable", "not checked"

ABOUT_RUNS = (
    about_runs.properness,
    about_runs.coupling,
    about_runs.independent_levels,
    about_runs.earlier_is_deeper,
    about_runs.same_cells,
    about_runs.distinct_trees,
    about_runs.depth_equals_step,
    about_runs.smaller_witness,
    about_runs.lopsided_coupling,
    about_runs.swapping,
)


class Finding(NamedTuple):
    statement: str  # its number in the paper
    status: str
    note: str = ""
    violation: LemmaViolation | None = None


class Report(Displayable, ReadOnlyDict[str, Finding]):
    """A finding for each lemma, by its function's name. Truthy if some hold and none is violated.

    For a run, ``examined`` of its ``steps`` were looked at; both are ``None`` for an instance.
    """

    def __init__(
        self, findings: dict[str, Finding], examined: int | None = None, steps: int | None = None
    ) -> None:
        self._findings, self.examined, self.steps = findings, examined, steps

    def __getitem__(self, name: str) -> Finding:
        return self._findings[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._findings)

    def __len__(self) -> int:
        return len(self._findings)

    def __bool__(self) -> bool:
        statuses = {finding.status for finding in self.values()}
        return HOLDS in statuses and VIOLATED not in statuses

    @printable_repr
    def __repr__(self) -> str:
        return f"{as_table(report_rows(self))}\n{coverage(self)}"


def report_rows(report: Report) -> list[tuple[str, ...]]:
    rows = ((f.statement, name, f.status, f.note) for name, f in report.items())
    return [("statement", "check", "result", ""), *rows]


def coverage(report: Report) -> str:
    if report.steps is None:
        return "Checked against the exact chain."
    share = "all" if report.examined == report.steps else f"{report.examined:,} of"
    return f"Examined {share} {count(report.steps, 'step')}."


def check(subject: Run | Instance, *, max_vertices: int = 20_000) -> Report:
    """Check the lemmas on a run, or the theorems on a small instance.

    On a run it examines steps until their trees have ``max_vertices`` in all.

    >>> from lllkit import build, solve_parallel
    >>> report = check(solve_parallel(build.random_ksat(30, 50, seed=1), seed=1))
    >>> bool(report), report["depth_equals_step"].status
    (True, 'holds')
    """
    if isinstance(subject, Instance):
        return _about_instance(subject)
    if not isinstance(subject, Run):
        raise InputError(f"check takes a Run or an Instance; got {brief(subject)}")
    steps, findings = _affordable(subject, whole(max_vertices, "max_vertices", 1)), {}
    with Progress("checking", len(ABOUT_RUNS), "lemmas") as progress:
        for lemma in ABOUT_RUNS:
            unmet = _not_maximal(subject) if lemma is about_runs.depth_equals_step else None
            findings[lemma.__name__] = _finding(lemma, partial(lemma, subject, steps), unmet)
            progress.advance()
    return Report(findings, len(steps), subject.steps)


def _finding(lemma: Callable[..., None], test: Callable[[], Any], unmet: str | None) -> Finding:
    statement = (lemma.__doc__ or "").partition(":")[0].partition(", for")[0].partition(", or")[0]
    if unmet:
        return Finding(statement, NOT_APPLICABLE, unmet)
    try:
        test()
    except LemmaViolation as violation:
        return Finding(statement, VIOLATED, str(violation), violation)
    except TooLarge as error:
        return Finding(statement, NOT_CHECKED, str(error))
    return Finding(statement, HOLDS)


def _affordable(run: Run, room: int) -> list[Step]:
    """From the start for half the room, where trees are small; then spread over the rest."""
    steps, left, t = [], room, 0
    while t < run.steps and left > room // 2:
        steps.append(Step(run, t))  # it has at most t + 1 vertices, and t is below the room
        left, t = left - len(steps[-1].vertices), t + 1
    strides = (1 << k for k in reversed(range((run.steps - t).bit_length())))
    spread = (range(run.steps - stride, t - 1, -2 * stride) for stride in strides)
    for later in chain.from_iterable(spread):
        if left <= 0:
            break
        step = Step(run, later, most=room // 8 + 1)
        left -= len(step.vertices)
        if len(step.vertices) <= room // 8:
            steps.append(step)
    return sorted(steps, key=lambda step: step.t)


def _not_maximal(run: Run) -> str | None:
    if run.rounds is None:
        return "the run is sequential"
    if run.select is not None and RULES[run.select].maximal:
        return None
    execution, family = Execution(run.instance, run.source), record_of(run).core.family
    for j, names in enumerate(run.rounds):
        events = list(map(run.instance.events.index, names))
        used = {v for e in events for v in family.vbl(e)}
        if any(used.isdisjoint(family.vbl(e)) for e in execution.violated.difference(events)):
            return f"round {j} is not a maximal independent set"
        for e in events:
            execution.resample(e)
    return None


def _about_instance(instance: Instance) -> Report:
    States(instance, MAX_STATES, every_variable=True)  # or TooLarge, at once
    instance = without_bounds(instance)
    plain, lopsided, inclusive = (
        None if certify(instance, **options) else f"no weights are known for {graph}"
        for graph, options in _CONDITIONS.items()
    )
    trees = [tree for root in instance.events for tree in witness_trees(instance, root, 2)]
    process = GaltonWatson(instance, "1/4")
    on_trees: dict[Callable[..., None], Any] = {
        about_instances.tree_bound: instance,
        about_instances.galton_watson: process,
    }
    findings = {}
    for lemma, unmet in (
        (about_instances.existence, plain),
        (about_instances.resampling_bound, plain),
        (about_instances.tail_bound, plain),
        (about_instances.derandomization, plain),
        (about_instances.lopsided_bound, lopsided),
        (about_instances.splitting, inclusive),
        (about_instances.attainment, plain),
    ):
        findings[lemma.__name__] = _finding(lemma, partial(lemma, instance), unmet)
    for other, first in on_trees.items():
        finding = _finding(other, partial(list, map(partial(other, first), trees)), None)
        findings[other.__name__] = finding._replace(note=finding.note or "on trees up to size 2")
    return Report(findings)


_CONDITIONS: dict[str, dict[str, Any]] = {
    "Γ": {},
    "Γ′": {"lopsided": True},
    "Γ⁺": {"inclusive": True},
}
