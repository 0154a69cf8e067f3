"""Automata whose memory is a set of facts about values, so that the values can be renamed.

A decision diagram numbers its nodes, which hides that "π(0) is 3" and "π(0) is 4" leave the same
question open up to a renaming. A reader keeps that in view for ``patterns.py``.
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias

from lllkit.model.events.diagram import YES, Diagram

# A value up to symmetry: its class, and a number that tells it from the others of that class.
Value: TypeAlias = tuple[int, int]
# A label that says what is remembered, and the values of which that is true.
Fact: TypeAlias = tuple[tuple[int, ...], tuple[Value, ...]]
# For each slot of the whole event, its turn to be read.
Turns: TypeAlias = Mapping[int, int]


class Reader(ABC):
    """It starts with no facts, and is given each of its ``slots`` in turn until it settles."""

    slots: frozenset[int]

    @abstractmethod
    def read(self, facts: Iterable[Fact], slot: int, value: Value, code: int) -> list[Fact] | bool:
        """The facts afterwards or, by the last slot at the latest, whether the event happens.

        ``code`` is the slot's code for some value of the same class.
        """

    def compared(self) -> Iterator[Sequence[int]]:
        """Lists of slots whose values it may test for equality."""
        return iter(())

    def layers(self) -> Iterator[tuple[int, Sequence[Sequence[int]]]]:
        """Slots, each with a layer of a diagram. Only a layer can tell one value from another."""
        return iter(())


class DiagramReader(Reader):
    """For any event. Its one fact is the node that it has reached, which names no value."""

    def __init__(self, graph: Diagram, slots: Sequence[int]) -> None:
        self.slots, self._root = frozenset(slots), graph.root
        self._layers = {slots[i]: layer for i, layer in zip(graph.order, graph.layers, strict=True)}

    def read(self, facts: Iterable[Fact], slot: int, value: Value, code: int) -> list[Fact] | bool:
        node = next((label[0] for label, _ in facts), self._root)
        if node >= 0:
            node = self._layers[slot][node][code]
        return node == YES if node < 0 else [((node,), ())]

    def layers(self) -> Iterator[tuple[int, Sequence[Sequence[int]]]]:
        return iter(self._layers.items())


class DistinctReader(Reader):
    """For the event that ``items``, tuples of slots, take under ``low`` or over ``high`` values.

    A fact with an empty label is the value of an item. One labelled by a slot is that slot's value,
    which an unfinished item still needs.
    """

    def __init__(self, items: Sequence[Sequence[int]], low: int, high: int, turns: Turns) -> None:
        self._items, self._low, self._high, self._turns = items, low, high, turns
        self._ending: dict[int, list[Sequence[int]]] = defaultdict(list)  # by their last slot
        self._needed_until: dict[int, int] = {}
        for item in sorted(items, key=lambda item: max(turns[slot] for slot in item)):
            last = max(item, key=turns.__getitem__)
            self._ending[last].append(item)
            self._needed_until |= dict.fromkeys(item, turns[last])
        self.slots = frozenset(self._needed_until)
        self._unfinished, left = {}, len(items)
        for slot in sorted(self.slots, key=turns.__getitem__):
            left = self._unfinished[slot] = left - len(self._ending[slot])

    def read(self, facts: Iterable[Fact], slot: int, value: Value, code: int) -> list[Fact] | bool:
        held, seen = {slot: value}, set()
        for label, values in facts:
            if label:
                held[label[0]] = values[0]
            else:
                seen.add(values)
        seen.update(tuple(held[s] for s in item) for item in self._ending[slot])
        least, most = len(seen), len(seen) + self._unfinished[slot]
        if least > self._high or most < self._low:
            return True
        if self._low <= least and most <= self._high:
            return False
        needed = (s for s in held if self._needed_until[s] > self._turns[slot])
        return [*(((), values) for values in seen), *(((s,), (held[s],)) for s in needed)]

    def compared(self) -> Iterator[Sequence[int]]:
        for length in sorted(set(map(len, self._items))):
            yield from zip(*(item for item in self._items if len(item) == length), strict=True)


class CombinationReader(Reader):
    """For the event that "all ``parts`` turn out as wanted" is ``wanted``.

    A part's facts have its number before their labels. Once the part has turned out as wanted, one
    fact with the label (its number, -1) replaces them.
    """

    def __init__(self, parts: Sequence[tuple[Reader, bool]], wanted: bool) -> None:
        self._parts, self._wanted = parts, wanted
        self._reading: dict[int, list[int]] = defaultdict(list)  # the parts on each slot
        for number, (part, _) in enumerate(parts):
            for slot in part.slots:
                self._reading[slot].append(number)
        self.slots = frozenset(self._reading)

    def read(self, facts: Iterable[Fact], slot: int, value: Value, code: int) -> list[Fact] | bool:
        done: list[Fact] = [((-1,), ())]
        by_part: dict[int, list[Fact]] = defaultdict(list)
        for label, values in facts:
            by_part[label[0]].append((label[1:], values))
        for number in self._reading[slot]:
            if by_part[number] != done:
                part, wanted = self._parts[number]
                after = part.read(by_part[number], slot, value, code)
                if isinstance(after, bool) and after != wanted:
                    return not self._wanted
                by_part[number] = done if isinstance(after, bool) else after
        if sum(own == done for own in by_part.values()) == len(self._parts):
            return self._wanted
        return [((n, *label), values) for n, own in by_part.items() for label, values in own]

    def compared(self) -> Iterator[Sequence[int]]:
        return (slots for part, _ in self._parts for slots in part.compared())

    def layers(self) -> Iterator[tuple[int, Sequence[Sequence[int]]]]:
        return (pair for part, _ in self._parts for pair in part.layers())
