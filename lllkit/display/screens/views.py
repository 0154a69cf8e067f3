"""What the explorers of an instance and of a process show for each position of their controls."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import islice
from typing import Any

from lllkit.criteria.answer import heaviest
from lllkit.criteria.deciding import Question
from lllkit.display.colors import ALERT, GOOD, INK, PAPER, SOFT
from lllkit.display.markup import Html, beside, block, figure, headed, table
from lllkit.display.picture import Box, Line, Picture, Words
from lllkit.display.trees import draw_tree
from lllkit.experiments.estimates import proportion
from lllkit.support.errors import TooLarge
from lllkit.support.rationals import show, show_column
from lllkit.support.wording import count
from lllkit.witness.enumeration import witness_trees
from lllkit.witness.galton_watson import GaltonWatson, GrownTree
from lllkit.witness.tree import WitnessTree

LARGEST_GROWN = 10


def criteria_view(
    questions: Sequence[Question], limits: Sequence[Fraction | None], factor: Fraction
) -> Html:
    """Each criterion with all probabilities times ``factor``, beside its own limit."""
    verdicts = [question.decide(1 - 1 / factor) for question in questions]
    bounds = [verdict.bounds if len(questions[0].names) else None for verdict in verdicts]
    sums = [None if b is None else b.total() for b in bounds]
    totals = show_column(sums, 4, "up")
    exact = [show(s) if s is not None and "/" in show(s, 4) else "" for s in sums]
    worst = show_column([None if b is None else b[heaviest(b, 1)[0]] for b in bounds], 4, "up")
    reach = show_column([limit or None for limit in limits], 4, "down")
    rows = [
        ("criterion", "verdict", "expected steps ≤", "as a fraction", "each event ≤", "holds up to")
    ]
    bars = Picture("how far each criterion reaches")
    unit = 420 / max(factor, *(limit or 0 for limit in limits))
    for i, (question, verdict, limit) in enumerate(zip(questions, verdicts, limits, strict=True)):
        word = f"{verdict.mark} {verdict.word}"
        if verdict.holds and question.stated:
            word += " (assumed)"
        up_to = reach[i] and f"× {reach[i]}"
        rows.append((question.criterion.name, word, totals[i], exact[i], worst[i], up_to))
        length = float((limit or 0) * unit)
        color = {True: GOOD, False: ALERT, None: SOFT}[verdict.holds]
        bars.add(
            Words(-8, 24 * i, question.criterion.name, anchor="end"),
            Box(length / 2, 24 * i, length, 14, color, PAPER),
        )
    x = float(factor * unit)
    bars.add(
        Line([(x, -16), (x, 24 * len(limits) - 8)], INK, 2), Words(x, -25, f"× {float(factor):.3g}")
    )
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
