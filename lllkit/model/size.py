"""The limit on the size of an instance."""

from lllkit.support.arguments import whole
from lllkit.support.errors import TooLarge
from lllkit.support.rationals import show

MAX_SIZE = 300_000_000
_INDEXABLE = 2**31 - 2

# What one thing counts for against ``max_size``, so that the default allows under 1 GB of them.
AS_OBJECT = 150  # two million Python objects
IN_ARRAYS = 15  # twenty million variables, with their entries in the arrays of a run or a proof


def check_size(variables: int, events: int, slots: int, max_size: int = MAX_SIZE) -> None:
    """Refuse an instance before it is allocated. ``slots`` is the sum of all |vbl(A)|."""
    limit = min(whole(max_size, "max_size"), _INDEXABLE)
    if variables + events + slots > limit:
        advice = "raise max_size to allow it" if limit < _INDEXABLE else "no instance can be larger"
        raise TooLarge(
            f"{show(variables)} variables and {show(events)} events with {show(slots)} uses of a "
            f"variable pass the size limit of {limit:,} in all; {advice}"
        )


def check_claim(
    claimed: int, noun: str, content: int, max_size: int, cost: int = AS_OBJECT
) -> None:
    """Refuse to spend memory on far more vertices or edges than the input has ``content`` for.

    A header of a few bytes, or the shape of a sparse matrix, can claim any number of them. That is
    harmless while they stay a ``range``, so this is called just before each is given an object, or
    becomes a variable.
    """
    fault = f"{claimed:,} {noun} are claimed but few are listed"
    check_memory((claimed - content) * cost, fault, max_size)


def check_memory(needed: int, fault: str, max_size: int) -> None:
    """Refuse things that are within the size limit, but cost far more than an entry of an array."""
    if needed > max(whole(max_size, "max_size"), MAX_SIZE):
        raise TooLarge(
            f"{fault}, and each one would take memory; if the count is right, raise max_size to "
            f"{needed:,}"
        )
