"""Asking a user's rule what it does in each state, and refusing one that changes its mind.

The chain has one answer for each state. That describes the algorithm only if the rule is a function
of its arguments, which no test can prove; asking again exposes the rules that people do write.
"""

import random
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from lllkit.support.errors import InputError
from lllkit.support.wording import brief

_REPEATS = 16  # of each question that has several possible answers, at least
_QUESTIONS = 1000  # shared among those, where that gives each more

Question = tuple[tuple[Any, ...], Mapping[Any, Any]]  # the violated events, and the assignment


def steady_answers(
    questions: Mapping[int, Question], ask: Callable[[int], list[int]], names: Sequence[Any]
) -> dict[int, list[int]]:
    """For each state, the events that ``ask`` returns there every time."""
    answers = {state: ask(state) for state in questions}
    for state in _second_thoughts(questions):
        if (again := ask(state)) != answers[state]:
            violated, assignment = questions[state]
            first, second = (
                " with ".join(brief(names[e]) for e in events) for events in (answers[state], again)
            )
            raise InputError(
                f"select chose {first} and later {second} among the violated {brief(violated)} at "
                f"{brief(dict(assignment))}. The exact chain needs a rule with no memory and no "
                "random choices; use a named rule, or estimate with lll.trials"
            )
    return answers


def _second_thoughts(questions: Mapping[int, Question]) -> list[int]:
    """The states to ask about again, in order."""
    free = [state for state, (violated, _) in questions.items() if len(violated) > 1]
    forced = [state for state, (violated, _) in questions.items() if len(violated) == 1]
    if not free:
        return []
    # A counter could keep step with any regular order, and a memory may hold the last answer, even
    # a forced one. The generator is our own: a refusal is repeatable, and the user's is not moved.
    generator = random.Random(0)
    order = free * max(_REPEATS, _QUESTIONS // len(free))
    if forced:
        order += generator.choices(forced, k=len(order) // 2)
    generator.shuffle(order)
    return order
