"""The pieces from which each kind of event describes itself, in words and in code."""

from collections.abc import Sequence
from typing import Any

from lllkit.model.events.media import Script
from lllkit.model.variable import Variable
from lllkit.support.wording import brief

_SHOWN = 12  # items of a list


def name_text(name: Any) -> str:
    """A variable as one would write it in a formula, where a bare number would read as a value."""
    if isinstance(name, str):
        return name if name.isidentifier() else brief(name)
    index = ", ".join(map(brief, name)) if type(name) is tuple and len(name) > 1 else brief(name)
    return f"x[{index}]"


def listing(items: Sequence[str], separator: str = ", ") -> str:
    """The items, or the first few and the last if there are many."""
    if len(items) <= _SHOWN:
        return separator.join(items)
    return separator.join([*items[:3], f"… {len(items) - 4:,} more …", items[-1]])


def outside(low: int, high: int, least: int, most: int) -> str:
    """In words, that a count between ``least`` and ``most`` leaves [low, high]."""
    ends = []
    if low > least:
        ends.append(f"fewer than {brief(low)}")
    if high < most:
        ends.append(f"more than {brief(high)}")
    return " or ".join(ends) or "no possible number of"


def in_slot_order(
    event: str, name: Any, variables: Sequence[Variable], mentioned: Sequence[int], script: Script
) -> str:
    """Source for an event that mentions its slots in another order, made to keep its vbl's."""
    if list(dict.fromkeys(mentioned)) == list(range(len(variables))):
        return event
    never = f"lll.Event.count(None, {script.expression({v: [] for v in variables})}, (0, 0))"
    return f"lll.Event.any_of({script.expression(name)}, [{never}, {event}])"
