"""Names outside, arrays inside: views that put the user's names on positions."""

import operator
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import islice
from types import GeneratorType, new_class
from typing import Any, TypeVar

from lllkit.support.arguments import require_hashable
from lllkit.support.errors import InputError
from lllkit.support.terminal import printable_repr
from lllkit.support.wording import brief

K = TypeVar("K")
T = TypeVar("T")

_SHOWN = 30  # items in a repr


def _listing(parts: Iterable[str], count: int) -> str:
    more = f", … {count - _SHOWN:,} more" if count > _SHOWN else ""
    return ", ".join(islice(parts, _SHOWN)) + more


class View(Sequence[T]):
    """A read-only sequence, made item by item, that equals any list or tuple of the same items."""

    def _item(self, position: int) -> T:
        raise NotImplementedError

    def __getitem__(self, position: Any) -> Any:
        chosen = range(len(self))[position]
        return _Slice(self, chosen) if isinstance(chosen, range) else self._item(chosen)

    def __iter__(self) -> Iterator[T]:
        return map(self._item, range(len(self)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, View | list | tuple | range):
            return NotImplemented
        return self is other or (len(self) == len(other) and all(map(operator.eq, self, other)))

    def __hash__(self) -> int:
        return hash(tuple(self))

    @property
    def as_list(self) -> list[T]:
        """The items. Of a sequence that is no list, pandas' ``to_json`` writes only attributes."""
        return list(self)

    def __add__(self, other: Sequence[T]) -> list[T]:
        return [*self, *other] if isinstance(other, View | list | tuple) else NotImplemented

    def __radd__(self, other: Sequence[T]) -> list[T]:
        return [*other, *self] if isinstance(other, list | tuple) else NotImplemented

    @printable_repr
    def __repr__(self) -> str:
        return f"[{_listing(map(brief, self), len(self))}]"


class _Slice(View[T]):
    def __init__(self, whole: View[T], positions: range) -> None:
        self._whole, self._positions = whole, positions

    def __len__(self) -> int:
        return len(self._positions)

    def _item(self, position: int) -> T:
        return self._whole[self._positions[position]]  # type: ignore[no-any-return]


class Names(View[Any]):
    """Distinct names in order. A ``range`` or lazy sequence costs nothing until it is searched."""

    def __init__(
        self, names: Sequence[Hashable], noun: str, positions: dict[Hashable, int] | None = None
    ) -> None:
        self._names, self._noun, self._positions = unwrapped(names), noun, positions

    def __getitem__(self, position: Any) -> Any:
        return self._names[position] if type(position) is int else super().__getitem__(position)

    def __len__(self) -> int:
        return len(self._names)

    def _item(self, position: int) -> Any:
        return self._names[position]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._names)

    def __eq__(self, other: object) -> bool:
        same = isinstance(other, Names) and self._names == unwrapped(other)
        return same or super().__eq__(other)

    __hash__ = View.__hash__

    def __reduce__(self) -> tuple[Any, ...]:
        return Names, (self._names, self._noun)

    def _find(self, name: object) -> int | None:
        try:
            if isinstance(self._names, range):
                return self._names.index(operator.index(name))  # type: ignore[arg-type]
            if self._positions is None:
                self._positions = {name: position for position, name in enumerate(self._names)}
            return self._positions.get(name)
        except (TypeError, ValueError):
            return None

    def __contains__(self, name: object) -> bool:
        return self._find(name) is not None

    def index(self, name: object) -> int:  # type: ignore[override]
        """The position of a name, in constant time."""
        position = self._find(name)
        if position is None:
            raise InputError(
                f"there is no {self._noun} named {brief(name)}; the {self._noun}s are {self!r}"
            )
        return position


def unwrapped(names: Sequence[Hashable]) -> Sequence[Hashable]:
    """The tuple, range or lazy sequence behind some names."""
    return names._names if isinstance(names, Names) else names  # noqa: SLF001


def distinct_names(names: Iterable[Hashable], noun: str) -> Names:
    """Names from a user, who may have repeated one."""
    listed, positions = tuple(names), dict[Hashable, int]()
    for position, name in enumerate(listed):
        require_hashable(name, f"the name of {noun} number {position}")
        if (first := positions.setdefault(name, position)) != position:
            raise InputError(
                f"two {noun}s are named {brief(name)}, at positions {first} and {position}"
            )
    return Names(listed, noun, positions)


class ReadOnlyDict(Mapping[K, T]):
    """The base of all our mappings. It passes for a ``dict`` with ``isinstance``.

    pandas asks that of a column, and takes the keys of any other mapping for its values. A true
    subclass of ``dict`` would have to hold every item, since C code reads a dict's storage
    directly.
    """

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return _also_a_dict(type(self))

    def __new__(cls, *arguments: Any, **options: Any) -> Any:
        # This is how dataclasses.asdict, for one, copies what it takes for a dict.
        if len(arguments) == 1 and isinstance(arguments[0], GeneratorType):
            return dict(arguments[0])
        return super().__new__(cls)

    def __or__(self, other: Mapping[K, T]) -> dict[K, T]:
        return {**self, **other}

    def __ror__(self, other: Mapping[K, T]) -> dict[K, T]:
        return {**other, **self}

    def __reduce__(self) -> tuple[Any, ...]:
        return object.__new__, (type(self),), vars(self)

    def copy(self) -> dict[K, T]:
        """A plain ``dict`` with the same items."""
        return dict(self)

    def toDict(self) -> dict[K, T]:
        """The same as ``copy``. Under this name, pandas' ``to_json`` asks for an object's items."""
        return dict(self.items())


@cache
def _also_a_dict(kind: Any) -> type:
    return new_class(kind.__name__, (kind, dict))


class ByName(ReadOnlyDict[Any, T]):
    """A read-only mapping from names to ``value(position)``. It pickles if ``value`` does."""

    def __init__(self, names: Names, value: Callable[[int], T]) -> None:
        self._names = names
        self._value = value

    def __getitem__(self, name: Hashable) -> T:
        position = self._names._find(name)  # noqa: SLF001
        if position is None:
            raise KeyError(name)
        return self._value(position)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[Any]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    @printable_repr
    def __repr__(self) -> str:
        pairs = (f"{brief(name)}: {brief(self._value(i))}" for i, name in enumerate(self._names))
        return f"{{{_listing(pairs, len(self))}}}"
