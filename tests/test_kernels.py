"""Kernels that small inputs run interpreted give the same results compiled."""

import io

import pytest

import lllkit as lll
from lllkit.solvers.compiled import sequential as kernels
from lllkit.support.compiling.jit import Kernel

STAR = [
    [1, -2 if i % 3 else 2, i + 3, -(i // 2 + 70), *range(200, 200 + i % 20)] for i in range(60)
]


def results():
    formula = lll.build.cnf([*STAR, [5, 5, 6], [7, -7]])
    text = "p cnf 3 2\nc note\n1 -2 0 3\n-1"
    with pytest.warns(UserWarning):
        read = lll.read(io.StringIO(text)), lll.read(io.StringIO("p hs 3 2\n1 2 \n\n2 3"))
    sparse = lll.build.bounded_ksat(60, 30, 6, 3, seed=1)
    return (
        formula,
        read,
        formula.neighbors(4),
        [lll.certify(formula, "symmetric", lopsided=flag).reason for flag in (False, True)],
        round(float(lll.certify(sparse, "cluster").total), 9),
        lll.trials(sparse, 50, seed=1).records(),
    )


def test_both_forms(monkeypatch):
    monkeypatch.setattr(Kernel, "suited_to", lambda self, work: self.interpreted)
    interpreted = results()
    monkeypatch.setattr(Kernel, "suited_to", lambda self, work: self.compiled)
    assert kernels.run_trials.compiled
    assert results() == interpreted


@pytest.mark.parametrize("solver", [lll.solve, lll.solve_parallel])
def test_a_formula_large_enough_to_prefetch(solver):
    formula = lll.build.random_ksat(200_000, 70_000, seed=1)
    assert solver(formula, seed=1, compiled=True).log == solver(formula, seed=1, compiled=False).log


def test_variables_with_more_values_than_a_byte_holds():
    instance = lll.build.graph_coloring([(u, v) for u in range(80) for v in range(u)], 300)
    a, b = (lll.solve(instance, seed=1, compiled=compiled) for compiled in (False, True))
    assert a.steps > 5 and (a.log, a.assignment) == (b.log, b.assignment)


def test_a_kernel_compiles_where_it_cannot_be_cached():
    scope = {}
    exec("def double(x): return 2 * x", scope)  # with no file, numba finds no place for a cache
    assert Kernel(scope["double"]).compiled(21) == 42
