"""The limit on the size of an instance."""

from lllkit.support.arguments import whole
from lllkit.support.errors import TooLarge
from lllkit.support.rationals import show

MAX_SIZE = 300_000_000
_INDEXABLE = 2**31 - 2
_CLAIM_COST = 150  # so that by default two million things may be claimed, which take under 1 GB


def check_size(variables: int, events: int, slots: int, max_size: int = MAX_SIZE) -> None:
    """Refuse an instance before it is allocated. ``slots`` is the sum of all |vbl(A)|."""
    limit = min(whole(max_size, "max_size"), _INDEXABLE)
    if variables + events + slots > limit:
        advice = "raise max_size to allow it" if limit < _INDEXABLE else "no instance can be larger"
        raise TooLarge(
            f"{show(variables)} variables and {show(events)} events with {show(slots)} uses of a "
            f"variable pass the size limit of {limit:,} in all; {advice}"
        )


def check_claim(claimed: int, noun: str, content: int, max_size: int) -> None:
    """Refuse to spend memory on far more vertices or edges than the input has ``content`` for.

    A header of a few bytes, or the shape of a sparse matrix, can claim any number of them. That is
    harmless while they stay a ``range``, so this is called just before each is given an object.
    """
    needed = (claimed - content) * _CLAIM_COST
    if needed > max(whole(max_size, "max_size"), MAX_SIZE):
        raise TooLarge(
            f"{claimed:,} {noun} are claimed but few are listed, and each one would take "
            f"memory; if the count is right, raise max_size to {needed:,}"
        )
