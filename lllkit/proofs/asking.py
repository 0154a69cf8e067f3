"""Calling a user's claim or score on one example, without taking "undecided" for an answer."""

from collections.abc import Callable
from typing import Any, NamedTuple

from lllkit.support.errors import InputError
from lllkit.support.undecided import watching
from lllkit.support.wording import count

# An undecided certificate is falsy, has None for its weights and bounds, and refuses whatever needs
# a proof. These errors follow from that; any other is a fault in the user's function.
_FOLLOW_FROM_UNDECIDED = (AssertionError, AttributeError, InputError, TypeError)


class Reply(NamedTuple):
    """What a function returned or raised. If it met an undecided certificate, neither counts."""

    value: Any = None
    error: Exception | None = None
    undecided: bool = False


def ask(function: Callable[[Any], Any], example: Any) -> Reply:
    with watching() as watch:
        try:
            value = function(example)
        except Exception as error:
            explained = isinstance(error, _FOLLOW_FROM_UNDECIDED) or is_rejection(error)
            if not (watch.met_undecided and explained):
                return Reply(error=error)
    return Reply(undecided=True) if watch.met_undecided else Reply(value)


def is_rejection(error: Exception | None) -> bool:
    """Whether it comes from ``hypothesis.assume``."""
    if error is None:
        return False
    from hypothesis.errors import UnsatisfiedAssumption

    return isinstance(error, UnsatisfiedAssumption)


def undecided_sentence(function: str, undecided: int, noun: str) -> str:
    return (
        f"The {function} met an undecided certificate on {count(undecided, noun)}, which the "
        "search passed over; a larger max_work may decide more."
    )
