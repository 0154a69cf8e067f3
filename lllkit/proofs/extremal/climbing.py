"""The local search: climb from a good random example, start again when stuck, then simplify."""

from collections.abc import Iterator
from random import Random

from lllkit.proofs.extremal.judging import Entry, Judge
from lllkit.proofs.extremal.recipes import Recipe

_REPEATS = 100  # recipes in a row that bring no new example, after which there seem to be none
_KICK = 3  # moves that are taken blindly, to get away from a summit


def search(judge: Judge, max_examples: int, rng: Random) -> None:
    """Afterwards ``judge.best`` is the answer. A tenth of the budget is kept for simplifying."""
    end = max_examples - max_examples // 10
    draws, patience = 1 + min(max_examples // 20, 200), 50 + max_examples // 8
    start = _best_of(judge, _random(rng), min(draws, end))
    while judge.tried < end:
        before = judge.tried
        if start is not None:
            _climb(judge, start, end, patience, rng)
        last = min(judge.tried + 1 + draws // 4, end)
        start = None
        if judge.best is not None and rng.random() < 0.5:
            start = _best_of(judge, _kicked(judge.best.recipe, rng), last)
        if start is None:
            start = _best_of(judge, _random(rng), last)
        if judge.tried == before and _is_used_up(judge, rng, end):
            break
    _simplify(judge, max_examples)


def _random(rng: Random) -> Iterator[Recipe]:
    while True:
        yield Recipe.random(rng)


def _kicked(recipe: Recipe, rng: Random) -> Iterator[Recipe]:
    while True:
        moved = recipe
        for _ in range(_KICK):
            moved = moved.moved(rng)
        yield moved


def _best_of(judge: Judge, recipes: Iterator[Recipe], end: int) -> Entry | None:
    """Try recipes until ``end`` examples have been scored in all, or they bring nothing new."""
    best, repeats = None, 0
    while judge.tried < end and repeats < _REPEATS:
        before, entry = judge.tried, judge.judge(next(recipes))
        repeats = repeats + 1 if judge.tried == before else 0
        if entry is not None and (best is None or entry.score > best.score):
            best = entry
    return best


def _is_used_up(judge: Judge, rng: Random, end: int) -> bool:
    """Whether many more random draws bring nothing new, as a strict filter might hide the rest."""
    before = judge.tried
    for _ in range(5):
        _best_of(judge, _random(rng), min(before + 1, end))
    return judge.tried == before


def _climb(judge: Judge, current: Entry, end: int, patience: int, rng: Random) -> None:
    """Take every move that is no worse, since a plateau must be crossed to find its way up."""
    last_rise, repeats = judge.tried, 0
    while judge.tried < min(end, last_rise + patience) and repeats < _REPEATS:
        before, entry = judge.tried, judge.judge(current.recipe.moved(rng))
        repeats = repeats + 1 if judge.tried == before else 0
        if entry is not None and entry.score >= current.score:
            if entry.score > current.score:
                last_rise = judge.tried
            current = entry


def _simplify(judge: Judge, end: int) -> None:
    """The judge keeps whatever is as good and simpler, so go on while it keeps something."""
    simplified = None
    while judge.best is not None and judge.best is not simplified:
        simplified = judge.best
        for recipe in simplified.recipe.simpler():
            if judge.tried >= end or judge.best is not simplified:
                break
            judge.judge(recipe)
