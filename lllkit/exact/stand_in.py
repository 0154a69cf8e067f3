"""The instance as a user's step sees it, when ``weights=`` replaces some of its laws.

``draw.value`` follows the new weights. But a step may also read a weight or a probability from the
instance, and would then get the old one and make the answer wrong. So those are withheld.
"""

from collections.abc import Collection, Hashable
from typing import Any

from lllkit.model.instance import Instance
from lllkit.support.errors import InputError
from lllkit.support.wording import brief


class StandIn:
    """It has those attributes of an object that no weight bears on."""

    def __init__(self, original: Any, allowed: Collection[str], what: str) -> None:
        self._original, self._allowed, self._what = original, allowed, what

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not hasattr(self._original, name):
            raise AttributeError(f"{self._what} has no attribute {name!r}")
        if name not in self._allowed:
            raise InputError(
                f"with weights=, a resampling procedure cannot read `{name}` of {self._what}, "
                "since it would see the old probabilities; take samples with draw.value, or build "
                "the instance with the new probabilities"
            )
        return getattr(self._original, name)

    def __repr__(self) -> str:
        return f"<{self._what} without its probabilities, since weights= replaces them>"


class InstanceStandIn(StandIn):
    def __init__(self, instance: Instance, reweighted: Collection[int]) -> None:
        allowed = ("variables", "events", "seed", "vbl", "neighbors", "graph", "violated")
        super().__init__(instance, (*allowed, "describe"), "the instance")
        self._reweighted = reweighted

    def variable(self, name: Hashable) -> Any:
        variable = self._original.variable(name)
        if self._original.variables.index(name) not in self._reweighted:
            return variable
        return StandIn(variable, ("name", "values"), f"variable {brief(name)}")
