"""What each object shows as the last line of a cell."""

from collections.abc import Sequence
from functools import singledispatch
from typing import Any

from lllkit.criteria.answer import heaviest
from lllkit.criteria.certificate import Certificate, answer_of
from lllkit.criteria.certifying import Comparison, comparison_rows
from lllkit.display.graphs import MOST_EVENTS, draw_graph
from lllkit.display.markup import Html, beside, block, chip, figure, headed, table
from lllkit.display.picture import label
from lllkit.display.tables import draw_check, draw_log, draw_table, table_title, window
from lllkit.display.trees import MOST_VERTICES, draw_construction, draw_tree
from lllkit.experiments.sweeping import Sweep, sweep_rows
from lllkit.model.instance import Instance, core_of
from lllkit.proofs.report import Report, coverage, report_rows
from lllkit.proofs.result import SearchResult, search_summary
from lllkit.solvers.deterministic import DeterministicRun
from lllkit.solvers.run import Run, record_of
from lllkit.support.errors import LLLError
from lllkit.support.rationals import show
from lllkit.support.wording import brief, count
from lllkit.witness.checking import TauCheck
from lllkit.witness.construction import grow
from lllkit.witness.galton_watson import GrownTree
from lllkit.witness.tree import WitnessTree

_ROWS = 8
_INDEXED = 200_000  # steps; the index of a longer log takes too long to build unasked


@singledispatch
def summary(obj: object) -> Html:
    return block(repr(obj).strip("<>"))


def _more(total: int, columns: int) -> list[list[str]]:
    """A row for those that are not shown, if there are any."""
    if total <= _ROWS:
        return []
    return [[f"… {total - _ROWS:,} more", *[""] * (columns - 1)]]


@summary.register
def _instance(instance: Instance) -> Html:
    m = len(instance.events)
    rows: list[Sequence[str]] = [("event", "vbl", "Pr")]
    for e, name in enumerate(instance.events[:_ROWS]):
        family = core_of(instance).family
        try:
            p = show(family.probability(e, None, 2**16))
            p = f"≤ {p}" if family.stated(e) else p
        except LLLError:
            p = "not computed"
        vbl = [label(instance.variables[v]) for v in family.vbl(e)[:9]]
        rows.append((chip(name), ", ".join([*vbl[:8], "…"] if len(vbl) > 8 else vbl), p))
    graph = draw_graph(instance, range(m)) if 0 < m <= MOST_EVENTS else ""
    sizes = f"with {count(len(instance.variables), 'variable')} and {count(m, 'event')}"
    return block(
        headed("Instance", sizes), beside(table([*rows, *_more(m, 3)]) if m else "", graph)
    )


@summary.register
def _certificate(certificate: Certificate) -> Html:
    answer = answer_of(certificate)
    head = headed(answer.verdict.mark, certificate.reason)
    names = answer.question.names
    if certificate.holds is False and answer.quick_to_scale:
        factor = show(certificate.scale.low, 3, "down")
        return block(head, f"It holds with all probabilities times {factor}.")
    bounds, x = answer.verdict.bounds, certificate.x
    if bounds is None or not len(names):
        return block(head)
    events: Sequence[int] = range(min(_ROWS, len(names)))
    if len(names) > _ROWS and answer.prover.weights:
        events = heaviest(bounds, _ROWS)
    columns = {
        "event": [chip(names[e]) for e in events],
        "Pr": [show(answer.question.system.p[e]) for e in events],
    }
    if x is not None:
        columns["x"] = [show(x[names[e]]) for e in events]
    columns["expected resamplings ≤"] = [show(bounds[e], rounding="up") for e in events]
    rows = [list(columns), *zip(*columns.values(), strict=True), *_more(len(names), len(columns))]
    total = ["all", *[""] * (len(columns) - 2), show(bounds.total(), rounding="up")]
    return block(head, table([*rows, total]))


@summary.register
def _run(run: Run, t: int | None = None) -> Html:
    head = headed("Run", f"{run.reason}.")
    if isinstance(run, DeterministicRun) and run.expectations:
        weight = (
            f"{count(run.list_size, 'tree')} of total weight {show(run.expectations[0], 4, 'up')}"
        )
        head = block(head, f"The table was chosen against {weight}, with u = {run.threshold}.")
    if not run.steps:
        return block(
            head, figure("the table", draw_table(run, 0)) if len(run.instance.variables) else ""
        )
    log = draw_log(run, window(run, t or 0), () if t is None else [t])
    if run.steps > _INDEXED:
        return block(head, log)
    t = run.steps - 1 if t is None else t
    vertices = grow(record_of(run).history, t, most=MOST_VERTICES // 2)
    rest = "and maybe more" if len(vertices) == MOST_VERTICES // 2 else ""
    tree = figure(
        f"the witness tree of step {t:,}", draw_construction(run.instance, vertices, rest=rest)
    )
    cells = figure(f"{table_title(run)}, coloured by who resampled", draw_table(run, run.steps))
    return block(head, log, beside(cells, tree))


@summary.register
def _tree(tree: WitnessTree) -> Html:
    truncated = isinstance(tree, GrownTree) and tree.truncated
    return block(draw_tree(tree), "It was still growing." if truncated else "")


@summary.register
def _check(check: TauCheck) -> Html:
    head = headed("τ-check", repr(check).removeprefix("<TauCheck: ")[:-1] + ".")
    return block(
        head,
        beside(
            figure("the tree", draw_tree(check.tree)), figure("the cells read", draw_check(check))
        ),
    )


@summary.register
def _report(report: Report) -> Html:
    marks = {"holds": "✓ holds", "violated": "✗ violated"}
    rows = [(a, b, marks.get(status, status), note) for a, b, status, note in report_rows(report)]
    trees = (f.violation.tree for f in report.values() if f.violation and f.violation.tree)
    return block(table(rows), coverage(report), *map(draw_tree, list(trees)[:1]))


@summary.register
def _comparison(comparison: Comparison) -> Html:
    return block(table(comparison_rows(comparison)))


@summary.register
def _sweep(sweep: Sweep) -> Html:
    return block(table(sweep_rows(sweep)))


@summary.register
def _search(result: SearchResult) -> Html:
    head = headed("✗" if result.found else "✓", search_summary(result))
    if not result.found:
        return block(head)
    return block(head, *_example(result.example, result.step))


def _example(example: Any, step: int | None) -> list[str]:
    if isinstance(example, Run):
        t = step if step is not None and step < example.steps else None
        return [summary(example.instance), _run(example, t)]
    if isinstance(example, tuple):
        return [part for item in example[:_ROWS] for part in _example(item, None)]
    return [summary(example) if hasattr(example, "_repr_mimebundle_") else brief(example)]
