"""The general and the cluster-expansion condition, in one form: μ(A) ≥ Pr[A] · φ_A(μ).

For the general criterion μ = x/(1−x), and φ_A is the product of 1 + μ(B) over Γ⁺(A). For cluster
expansion, φ_A sums the products of μ over the independent subsets of Γ⁺(A). Either way φ_A is a
polynomial with positive coefficients, so log φ is increasing and convex in u = log μ.
"""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from lllkit.criteria.numerics.dependency_graph import System
from lllkit.criteria.numerics.independence_polynomials import Circuits
from lllkit.criteria.numerics.neighbor_sums import ones
from lllkit.criteria.numerics.vectors import ROUNDOFF, ULP, Vector
from lllkit.support.arrays import Array, owners
from lllkit.support.budget import Budget


class Point(NamedTuple):
    """log φ at some u. ``slope(d)`` is its derivative along d ≥ 0, with a bound on the error."""

    value: Array
    error: Array
    slope: Callable[[Array], tuple[Array, Array]]
    jacobian: Callable[[], Any]


def _noise(u: Array) -> float:
    """The relative error of μ, x or log(1 + μ), when computed from logarithms of this size."""
    return ROUNDOFF * (4 + min(float(np.abs(u).max(initial=0)), 750))


_UNDERFLOW = 1e-290


class General:
    """With ``inclusive``, Section 6's stronger condition: 1 − x(A) is a factor too."""

    def __init__(self, system: System, inclusive: bool = False) -> None:
        self.system, self._own = system, 1 + inclusive
        self.cost = system.sums.cost
        self.rough = np.zeros(0, int)

    def on(self, system: System, budget: Budget) -> "General":
        return General(system, self._own == 2)

    def phi(self, e: int, mu: Vector | Sequence[Fraction]) -> Fraction:
        alike = Counter(mu[b] for b in self.system.neighbors(e))
        return math.prod(((1 + m) ** n for m, n in alike.items()), start=(1 + mu[e]) ** self._own)

    def above(self, u: Array) -> Point:
        sums, noise = self.system.sums, _noise(u)
        y = np.logaddexp(0, u)

        def total(v: Array) -> tuple[Array, Array]:
            value, error = sums.with_error(v, noise)
            return value + self._own * v, error + 2 * self._own * noise * v + _UNDERFLOW

        def jacobian() -> Any:
            x = np.exp(u - y)
            return sums.matrix.multiply(x) + _diagonal(self._own * x)

        return Point(*total(y), lambda d: total(np.exp(u - y) * d), jacobian)

    below = above


class Cluster:
    """Where a neighbourhood is too large to sum over, ``above`` and ``below`` enclose φ."""

    def __init__(self, system: System, budget: Budget) -> None:
        self.system, self._circuits = system, Circuits(system, budget)
        self.rough = np.flatnonzero(~self._circuits.exact)
        self.cost = self._circuits.size + (3 * system.sums.cost if len(self.rough) else 0)

    def on(self, system: System, budget: Budget) -> "Cluster":
        return Cluster(system, budget)

    def phi(self, e: int, mu: Vector | Sequence[Fraction]) -> Fraction:
        """Exactly, or from above for a rough event."""
        if self._circuits.exact[e]:
            return mu[e] + self._circuits.value(e, mu)
        instance, one = self.system.instance, Fraction(1)
        z = math.prod((1 + mu[b] for b in self.system.neighbors(e)), start=one)
        if instance is not None and self.system.cliques:
            cliques = map(instance._dependencies.events_of, instance._family.vbl(e))
            sums = (sum((mu[b] for b in clique if b != e), one) for clique in cliques)
            z = min(z, math.prod(sums, start=one))
        return mu[e] + z

    def above(self, u: Array) -> Point:
        return self._point(u, self._either if self.system.cliques else self._all_subsets)

    def below(self, u: Array) -> Point:
        return self._point(u, self._singletons)

    def _point(self, u: Array, rough: Callable[[Array, float], Point]) -> Point:
        """φ_A = μ(A) + Z, where Z is the sum for Γ(A) alone."""
        mu, noise = np.exp(u), _noise(u)
        z, gradient, depth = self._circuits.evaluate(mu)
        inner = Point(
            np.log(z), depth * (noise + 2 * ULP), lambda d: (gradient @ d, 0 * d), lambda: gradient
        )
        if len(self.rough):
            inner = _where(self._circuits.exact, inner, rough(mu, noise))
        value = np.logaddexp(u, inner.value)
        error = inner.error + noise + 2 * ROUNDOFF * value
        own, rest = np.exp(u - value), np.exp(inner.value - value)

        def slope(d: Array) -> tuple[Array, Array]:
            along, wrong = inner.slope(d)
            result = own * d + rest * along
            return result, rest * wrong + 8 * error * result

        return Point(
            value, error, slope, lambda: _diagonal(own) + _diagonal(rest) @ inner.jacobian()
        )

    def _either(self, mu: Array, noise: float) -> Point:
        """Cliques are usually better, but they count a neighbour once for each variable."""
        cliques, subsets = self._cliques(mu, noise), self._all_subsets(mu, noise)
        return _where(cliques.value <= subsets.value, cliques, subsets)

    def _all_subsets(self, mu: Array, noise: float) -> Point:
        sums, x = self.system.sums, mu / (1 + mu)
        return Point(
            *sums.with_error(np.log1p(mu), noise),
            lambda d: sums.with_error(x * d, noise),
            lambda: sums.matrix @ _diagonal(x),
        )

    def _singletons(self, mu: Array, noise: float) -> Point:
        sums = self.system.sums
        total, error = sums.with_error(mu, noise)
        z = 1 + np.maximum(total, 0)

        def slope(d: Array) -> tuple[Array, Array]:
            along, wrong = sums.with_error(mu * d, noise)
            return along / z, wrong / z

        return Point(
            np.log(z),
            _log_error(error, z),
            slope,
            lambda: _diagonal(1 / z) @ sums.matrix @ _diagonal(mu),
        )

    def _cliques(self, mu: Array, noise: float) -> Point:
        """An independent set has at most one event on each variable of A."""
        from scipy import sparse

        assert self.system.instance is not None
        family = self.system.instance._family
        event, var = owners(family.start), family.var
        incidence = ones(family.start, var, len(family.space))

        def by_event(terms: Array) -> Array:
            return np.bincount(event, terms, len(family))

        totals = mu @ incidence
        load = np.diff(self.system.instance._dependencies.occurrences[0])
        z = 1 + np.maximum(totals[var] - mu[event], 0)
        value = by_event(np.log(z))
        error = by_event(_log_error((totals * (load * ULP + 2 * noise))[var], z))

        def slope(d: Array) -> tuple[Array, Array]:
            along = by_event((((mu * d) @ incidence)[var] - (mu * d)[event]) / z)
            return along, np.full(len(d), np.inf)  # no proof rests on the slope from above

        def jacobian() -> Any:
            shares = sparse.csr_array((1 / z, var, family.start), shape=incidence.shape)
            others = shares @ incidence.T - _diagonal(by_event(1 / z))
            return others @ _diagonal(mu)

        return Point(value, error + np.diff(family.start) * ULP * value, slope, jacobian)


def _log_error(error: Array, z: Array) -> Array:
    """How far off log z can be, if z is off by ``error`` and is truly at least 1."""
    result: Array = error / np.maximum(z - error, 1) + ROUNDOFF * (1 + np.log(z))
    return result


def _where(rows: Array, a: Point, b: Point) -> Point:
    def slope(d: Array) -> tuple[Array, Array]:
        (along_a, wrong_a), (along_b, wrong_b) = a.slope(d), b.slope(d)
        return np.where(rows, along_a, along_b), np.where(rows, wrong_a, wrong_b)

    return Point(
        np.where(rows, a.value, b.value),
        np.where(rows, a.error, b.error),
        slope,
        lambda: _diagonal(1.0 * rows) @ a.jacobian() + _diagonal(1.0 * ~rows) @ b.jacobian(),
    )


def _diagonal(entries: Array) -> Any:
    from scipy import sparse

    return sparse.diags_array(entries, dtype=float)
