"""How one criterion is decided for a profile. ``catalog.py`` lists the four."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import ClassVar, TypeAlias

from lllkit.profiles.proofs import Finding, Proof, Weights
from lllkit.profiles.table import Table
from lllkit.support.budget import Budget

Attempt: TypeAlias = Callable[[], Proof | None]


class Method(ABC):
    """Its tables have valid entries, and probabilities below 1. It may raise ``Unclear``."""

    name: ClassVar[str]  # that of the criterion
    listed: ClassVar[type[Weights]]  # its proof by weights, if a user may give those

    @abstractmethod
    def decide(self, table: Table, budget: Budget) -> Finding:
        """The verdict at a point. On a range it takes each bound at its worst, so a no is void."""

    def attempts(self, table: Table, budget: Budget) -> Iterator[Attempt]:
        """Ways to one proof for a whole range, the plainest first."""
        yield lambda: self.decide(table, budget).short

    def serves(self, table: Table, proof: Proof) -> bool:
        """Whether a proof that was found nearby is shown to serve for the whole range."""
        return False

    def weaker(self, table: Table) -> "Method | None":
        """A method whose yes is a yes for this one."""
        return None

    def meets(self, table: Table, weights: Weights) -> list[bool | None]:
        """Whether a user's weights meet the inequality of each type."""
        raise NotImplementedError
