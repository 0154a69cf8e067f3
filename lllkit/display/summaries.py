"""What each object shows as the last line of a cell."""

from collections.abc import Sequence
from functools import singledispatch
from typing import Any

from lllkit.criteria.certificate import Certificate
from lllkit.criteria.certifying import Comparison
from lllkit.display.graphs import MOST_EVENTS, draw_graph
from lllkit.display.markup import Html, beside, block, chip, figure, headed, table
from lllkit.display.picture import label
from lllkit.display.tables import draw_check, draw_log, draw_table, window
from lllkit.display.trees import MOST_VERTICES, draw_construction, draw_tree
from lllkit.experiments.sweeping import Sweep
from lllkit.model.instance import Instance
from lllkit.proofs.report import Report
from lllkit.proofs.result import SearchResult
from lllkit.solvers.deterministic import DeterministicRun
from lllkit.solvers.run import Run
from lllkit.support.errors import LLLError
from lllkit.support.rationals import show
from lllkit.support.wording import brief, count
from lllkit.witness.checking import TauCheck
from lllkit.witness.construction import grow
from lllkit.witness.tree import WitnessTree

_ROWS = 8
_INDEXED = 200_000  # steps; the index of a longer log takes too long to build unasked


@singledispatch
def summary(obj: object) -> Html:
    return block(repr(obj).strip("<>"))


def _more(shown: int, total: int, columns: int) -> list[list[str]]:
    return [[f"… {total - shown:,} more", *[""] * (columns - 1)]] * (total > shown)


@summary.register
def _instance(instance: Instance) -> Html:
    m, rows = len(instance.events), list[Sequence[str]]([("event", "vbl", "Pr")])
    for e, name in enumerate(instance.events[:_ROWS]):
        family = instance._family
        try:
            p = "≤ " * family.stated(e) + show(family.probability(e, None, 2**16))
        except LLLError:
            p = "not computed"
        vbl = [label(instance.variables[v]) for v in family.vbl(e)[:9]]
        rows.append((chip(name), ", ".join(vbl[:8] + ["…"] * (len(vbl) > 8)), p))
    graph = draw_graph(instance, range(m)) if 0 < m <= MOST_EVENTS else ""
    sizes = f"with {count(len(instance.variables), 'variable')} and {count(m, 'event')}"
    return block(
        headed("Instance", sizes), beside(table([*rows, *_more(_ROWS, m, 3)]) if m else "", graph)
    )


@summary.register
def _certificate(certificate: Certificate) -> Html:
    head, names = headed(certificate._verdict.mark, certificate.reason), certificate._question.names
    if certificate.holds is False and certificate._quick_to_scale:
        factor = show(certificate.scale.low, 3, "down")
        return block(head, f"It holds with all probabilities times {factor}.")
    if not certificate or not len(names):
        return block(head)
    events: Sequence[int] = range(min(_ROWS, len(names)))
    if len(names) > _ROWS and certificate.proved_by != "shearer":
        events = certificate._heaviest(_ROWS)
    p, x, bounds = certificate._question.system.p, certificate.x is not None, certificate._bounds
    rows: list[Sequence[str]] = [("event", "Pr", *["x"] * x, "expected resamplings ≤")]
    for e in events:
        weight = [show(certificate._x(e))] * x
        rows.append((chip(names[e]), show(p[e]), *weight, show(bounds[e], rounding="up")))
    rows += _more(_ROWS, len(names), 3 + x)
    rows.append(("all", "", *[""] * x, show(bounds.total(), rounding="up")))
    return block(head, table(rows))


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
    vertices = grow(run.log, t, most=MOST_VERTICES // 2)
    rest = "and maybe more" * (len(vertices) == MOST_VERTICES // 2)
    tree = figure(
        f"the witness tree of step {t:,}", draw_construction(run.instance, vertices, rest=rest)
    )
    cells = figure("the table, coloured by who resampled", draw_table(run, run.steps))
    return block(head, log, beside(cells, tree))


@summary.register
def _tree(tree: WitnessTree) -> Html:
    return block(draw_tree(tree), "It was still growing." * getattr(tree, "truncated", False))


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
    rows = [(a, b, marks.get(status, status), note) for a, b, status, note in report._rows()]
    trees = (f.violation.tree for f in report.values() if f.violation and f.violation.tree)
    return block(table(rows), report._coverage(), *map(draw_tree, list(trees)[:1]))


@summary.register
def _table(obj: Comparison | Sweep) -> Html:
    return block(table(obj._rows()))


@summary.register
def _search(result: SearchResult) -> Html:
    head = headed("✗" if result.found else "✓", result._summary())
    return block(head, *_example(result.example, result.step) if result.found else ())


def _example(example: Any, step: int | None) -> list[str]:
    if isinstance(example, Run):
        t = step if step is not None and step < example.steps else None
        return [summary(example.instance), _run(example, t)]
    if isinstance(example, tuple):
        return [part for item in example[:_ROWS] for part in _example(item, None)]
    return [summary(example) if hasattr(example, "_repr_mimebundle_") else brief(example)]
