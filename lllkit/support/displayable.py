"""The one way upward: from any object to its picture in a notebook."""

from typing import Any


class Displayable:
    __slots__ = ()

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, Any]:
        from lllkit.display import mimebundle

        return mimebundle(self)
