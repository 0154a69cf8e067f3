"""Grouping things by what they share."""

from collections.abc import Hashable, Iterable, Sequence


def components(sets: Sequence[Iterable[Hashable]]) -> list[list[int]]:
    """The positions of the sets, in groups that are linked by common members. All are ascending.

    >>> components(["ab", "x", "bc", ""])
    [[0, 2], [1], [3]]
    """
    holders: dict[Hashable, list[int]] = {}
    for i, members in enumerate(sets):
        for member in members:
            holders.setdefault(member, []).append(i)
    groups, seen = [], set[int]()
    for first in range(len(sets)):
        if first not in seen:
            group = [first]
            seen.add(first)
            for i in group:
                linked = {j for member in sets[i] for j in holders.pop(member, ())} - seen
                group += linked
                seen |= linked
            groups.append(sorted(group))
    return groups
