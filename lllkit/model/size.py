"""The limit on the size of an instance."""

from lllkit.support.arguments import whole
from lllkit.support.errors import TooLarge
from lllkit.support.rationals import show

MAX_SIZE = 300_000_000
_INDEXABLE = 2**31 - 2


def check_size(variables: int, events: int, slots: int, max_size: int = MAX_SIZE) -> None:
    """Refuse an instance before it is allocated. ``slots`` is the sum of all |vbl(A)|."""
    limit = min(whole(max_size, "max_size"), _INDEXABLE)
    if variables + events + slots > limit:
        advice = "raise max_size to allow it" if limit < _INDEXABLE else "no instance can be larger"
        raise TooLarge(
            f"{show(variables)} variables and {show(events)} events with {show(slots)} uses of a "
            f"variable pass the size limit of {limit:,} in all; {advice}"
        )
