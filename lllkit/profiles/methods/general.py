"""The general criterion: p_i ≤ x_i · Π_j (1 − x_j)^d_ij."""

from collections.abc import Iterator

from lllkit.criteria.general import General
from lllkit.profiles.arithmetic.reals import rational
from lllkit.profiles.methods.by_neighbors import GeneralByMultiples, GeneralByNeighbors, numbers_of
from lllkit.profiles.methods.by_sizes import GeneralBySizes
from lllkit.profiles.methods.method import Attempt, Method
from lllkit.profiles.methods.newton import solve
from lllkit.profiles.methods.symmetric import SymmetricMethod
from lllkit.profiles.proofs import Finding, GeneralWeights, Weights
from lllkit.profiles.table import Table
from lllkit.support.budget import Budget


class GeneralMethod(Method):
    name = General.name
    listed = GeneralWeights

    def decide(self, table: Table, budget: Budget) -> Finding:
        return solve(_system(table), budget)

    def attempts(self, table: Table, budget: Budget) -> Iterator[Attempt]:
        if not table.by_sizes:
            yield lambda: solve(GeneralByMultiples(table), budget).short
        yield from super().attempts(table, budget)
        if (unit := table.unit_of_size()) is not None:
            yield lambda: solve(GeneralBySizes(table, unit), budget).short

    def weaker(self, table: Table) -> Method | None:
        return None if table.series else SymmetricMethod()

    def meets(self, table: Table, weights: Weights) -> list[bool | None]:
        return _system(table).meets(list(map(rational, weights.values)))


def _system(table: Table) -> GeneralBySizes | GeneralByNeighbors:
    return GeneralBySizes(table) if table.by_sizes else GeneralByNeighbors(*numbers_of(table))
