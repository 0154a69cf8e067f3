"""What the explorers show for each position of their controls, as plain functions."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import islice
from typing import Any

from lllkit.criteria.answer import heaviest
from lllkit.criteria.deciding import Question
from lllkit.display.graphs import draw_graph, events_near
from lllkit.display.markup import Html, beside, block, figure, headed, table
from lllkit.display.picture import ALERT, GOOD, INK, PAPER, SOFT, Box, Line, Picture, Words, label
from lllkit.display.tables import draw_log, draw_table, table_title, window
from lllkit.display.trees import MOST_VERTICES, draw_construction, draw_tree
from lllkit.experiments.estimates import proportion
from lllkit.solvers.run import Run, record_of
from lllkit.support.errors import TooLarge
from lllkit.support.rationals import show
from lllkit.support.wording import count
from lllkit.witness.checking import tau_check
from lllkit.witness.construction import Vertex, grow, tree_of
from lllkit.witness.enumeration import witness_trees
from lllkit.witness.galton_watson import GaltonWatson, GrownTree
from lllkit.witness.tree import WitnessTree

LARGEST_GROWN = 10
_NEAR = 14  # events around a step of a large instance


def vertices_of(run: Run, t: int, lopsided: bool) -> list[Vertex]:
    """As much of a step's tree as can be drawn, and one vertex more if there is more."""
    return grow(record_of(run).history, t, lopsided, most=MOST_VERTICES + 1)


def run_view(run: Run, t: int, since: int, checked: int, lopsided: bool) -> Html:
    """Step ``t``, its partial tree τ^(since), and the first ``checked`` visits of its τ-check."""
    instance = run.instance
    whole = vertices_of(run, t, lopsided)
    vertices = [vertex for vertex in whole[:MOST_VERTICES] if vertex.step >= since]
    cut = len(whole) > MOST_VERTICES and whole[-1].step >= since
    finished = len(vertices) == len(whole)
    checking = finished and record_of(run).tabular
    visits = (
        tau_check(instance, tree_of(instance, whole), run.source).visits[:checked]
        if checking
        else ()
    )
    step_of = {(instance.events[v.event], v.depth): v.step for v in vertices}
    marked = [step_of[visit.label, visit.depth] for visit in visits]
    cells = [cell for visit in visits for cell in visit.cells]

    e, depth = whole[0].event, max(vertex.depth for vertex in whole)
    shown = events_near(instance, e, _NEAR if len(instance.events) > 2 * _NEAR else 2 * _NEAR)
    graph = draw_graph(instance, shown, violated_at(run, t, shown), e)
    steps = window(run, t)
    depths = None
    at_least = "at least " if len(whole) > MOST_VERTICES else ""
    facts = f"resamples {label(instance.events[e])}; its tree has depth {at_least}{depth}"
    if run.rounds is not None:
        facts += f", in round {record_of(run).round_of(t)}"
        trees = {s: vertices_of(run, s, lopsided) for s in steps}
        depths = {
            s: max(v.depth for v in tree) for s, tree in trees.items() if len(tree) <= MOST_VERTICES
        }
    if checking:
        story = f"The τ-check has read the framed cells, at {len(visits)} of {len(whole)} vertices."
    elif finished:
        story = "There is no τ-check: it belongs to the paper's step."
    elif cut:
        story = "The tree is too large to show whole."
    else:
        fate = "joins the tree" if vertices[-1].step == since else "is skipped"
        story = f"Going back, step {since} {fate}."
    bold = marked if finished else [since]
    return block(
        headed(f"Step {t}", f"{facts}. {story}"),
        figure(
            "the log, with the tree's steps in bold",
            draw_log(run, steps, [v.step for v in vertices], depths),
        ),
        beside(
            figure("the graph before the step", graph),
            figure(f"{table_title(run)} before the step", draw_table(run, t, cells)),
            figure(
                f"the {'lopsided' if lopsided else 'witness'} tree",
                draw_construction(instance, vertices, bold, "and more" if cut else ""),
            ),
        ),
    )


def violated_at(run: Run, t: int, events: Sequence[int]) -> list[int]:
    record = record_of(run)
    family = record.core.family
    variables = {v for e in events for v in family.vbl(e)}
    state = {v: record.code(v, record.history.column(v, t)) for v in variables}
    return [e for e in events if family.happens(e, state)]


def criteria_view(
    questions: Sequence[Question], limits: Sequence[Fraction | None], factor: Fraction
) -> Html:
    """Each criterion with all probabilities times ``factor``, beside its own limit."""
    rows: list[Sequence[str]] = [
        ("criterion", "verdict", "expected steps ≤", "each event ≤", "holds up to")
    ]
    bars = Picture("how far each criterion reaches")
    unit = 420 / max(factor, *(limit or 0 for limit in limits))
    for i, (question, limit) in enumerate(zip(questions, limits, strict=True)):
        verdict = question.decide(1 - 1 / factor)
        bounds = ["", ""]
        if verdict.bounds is not None and len(question.names):
            worst = heaviest(verdict.bounds, 1)[0]
            bounds = [
                show(value, 4, "up") for value in (verdict.bounds.total(), verdict.bounds[worst])
            ]
        word = f"{verdict.mark} {verdict.word}"
        if verdict.holds and question.stated:
            word += " (assumed)"
        rows.append(
            (question.criterion.name, word, *bounds, f"× {show(limit, 4, 'down')}" if limit else "")
        )
        length = float((limit or 0) * unit)
        color = {True: GOOD, False: ALERT, None: SOFT}[verdict.holds]
        bars.add(
            Words(-8, 24 * i, question.criterion.name, anchor="end"),
            Box(length / 2, 24 * i, length, 14, color, PAPER),
        )
    x = float(factor * unit)
    bars.add(Line(x, -16, x, 24 * len(limits) - 8, INK, 2), Words(x, -25, f"× {float(factor):.3g}"))
    return block(table(rows), figure("the factors at which each criterion holds", bars))


def process_view(process: GaltonWatson, root: Any, grown: Sequence[GrownTree]) -> Html:
    """The frequencies of the smallest trees beside p_τ, and the last few trees that grew."""
    seen, n = Counter[WitnessTree](grown), len(grown)
    trees = list(islice(witness_trees(process.instance, root, 4, lopsided=process.lopsided), 7))
    estimates = [proportion(seen[tree], n) for tree in trees]
    rows: list[Sequence[str | Picture]] = [
        ["tree", *map(draw_tree, trees)],
        ["exact p_τ", *(f"{float(process.probability(tree)):.4f}" for tree in trees)],
        ["frequency", *(f"{estimate.value:.4f}" for estimate in estimates)],
        [
            "its 95% interval",
            *(f"{estimate.low:.3f}–{estimate.high:.3f}" for estimate in estimates),
        ],
    ]
    try:
        extinction = process.extinction_probability(root, max_events=200)
        dies = f"It dies out with probability {float(extinction.high):.4f}."
    except TooLarge:
        dies = ""
    cut = sum(tree.truncated for tree in grown)
    head = headed(
        f"{count(n, 'tree')} grown;", f"{cut:,} were cut off at {LARGEST_GROWN} vertices. {dies}"
    )
    latest = [
        figure("cut off" if tree.truncated else "died out", draw_tree(tree)) for tree in grown[-6:]
    ]
    return block(head, table(rows), "The last few:", beside(*latest))
