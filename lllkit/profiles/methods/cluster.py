"""Cluster expansion, in its two forms.

From sizes, the events on one variable are a clique: p_i · (1 + Σ_j D_j·μ_j)^s_i ≤ μ_i.
From counts, any neighbours may be independent: p_i · (μ_i + Π_j (1 + μ_j)^d_ij) ≤ μ_i.
"""

from collections.abc import Iterator
from dataclasses import replace

from lllkit.criteria.cluster import ClusterExpansion
from lllkit.profiles.arithmetic.reals import rational
from lllkit.profiles.methods.by_neighbors import ClusterByNeighbors, numbers_of
from lllkit.profiles.methods.by_sizes import ClusterBySizes
from lllkit.profiles.methods.general import GeneralMethod
from lllkit.profiles.methods.method import Attempt, Method
from lllkit.profiles.methods.newton import solve
from lllkit.profiles.proofs import ClusterNumber, ClusterWeights, Finding, Proof, Weights
from lllkit.profiles.table import Table
from lllkit.support.budget import Budget


class ClusterMethod(Method):
    name = ClusterExpansion.name
    listed = ClusterWeights

    def decide(self, table: Table, budget: Budget) -> Finding:
        return solve(_system(table), budget)

    def attempts(self, table: Table, budget: Budget) -> Iterator[Attempt]:
        yield from super().attempts(table, budget)
        if (unit := table.unit_of_size()) is not None:
            yield lambda: solve(ClusterBySizes(table, unit), budget).short

    def weaker(self, table: Table) -> Method | None:
        # From sizes, a count below 1 can make the general inequality the easier of the two.
        return None if table.by_sizes else GeneralMethod()

    def meets(self, table: Table, weights: Weights) -> list[bool | None]:
        return _system(table).meets(list(map(rational, weights.values)))

    def serves(self, table: Table, proof: Proof) -> bool:
        # The sum over types is bounded as one formula. Where one load rises as another falls, that
        # is far closer than each at its worst.
        if not isinstance(proof, ClusterNumber) or proof.unit is not None:
            return False
        formula, left_over = proof.as_one_formula(table)
        rest = ClusterBySizes(replace(table, types=left_over)).demand(proof)
        return bool(table.bound(formula) + rest <= proof.allowance())


def _system(table: Table) -> ClusterBySizes | ClusterByNeighbors:
    return ClusterBySizes(table) if table.by_sizes else ClusterByNeighbors(*numbers_of(table))
