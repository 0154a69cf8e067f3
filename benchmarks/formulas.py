"""lllkit beside SAT solvers. Every solution is verified against the clauses, in NumPy."""

import resource
import shlex
import subprocess
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import lllkit as lll
from benchmarks.measure import Measured, peak_megabytes, timed
from lllkit.model.instance import core_of
from lllkit.support.arrays import Array

FORMULAS: dict[str, Callable[[], lll.Instance]] = {
    "bounded": partial(lll.build.bounded_ksat, 727_273, 10**6, 8, 11, seed=1),
    "random": partial(lll.build.random_ksat, 500_000, 10**6, seed=1),
    "hard": partial(lll.build.random_ksat, 5_000, 21_000, seed=1),
    "bounded-10x": partial(lll.build.bounded_ksat, 7_272_728, 10**7, 8, 11, seed=1),
    "random-10x": partial(lll.build.random_ksat, 5_000_000, 10**7, seed=1),
}
FLIPS = 10_000_000


def prepare(name: str, stem: Path) -> Measured:
    """Write the formula as an array, and unless it is huge as a DIMACS file too."""
    formula = FORMULAS[name]()
    family = core_of(formula).family
    np.save(stem, ((family.var + 1) * (1 - 2 * family.code)).reshape(len(family), -1))
    if len(family) <= 10**6:
        lll.write_cnf(formula, stem.with_suffix(".cnf"))
    return Measured(0)


def clauses_of(stem: Path) -> Array:
    clauses: Array = np.load(stem.with_suffix(".npy"))
    return clauses


def verify(clauses: Array, true: Array) -> None:
    """``true`` lists the variables that are true."""
    value = np.zeros(max(clauses.max(), -clauses.min(), true.max()) + 1, bool)
    value[true] = True
    for part in np.array_split(clauses, 100):
        if not (value[np.abs(part)] == (part > 0)).any(axis=1).all():
            raise SystemExit("a solver gave a wrong solution")


def _solved(solve: Callable[[], lll.Run], stem: Path) -> Measured:
    """The clock stops when the user holds the solution as an array."""
    seconds, (run, values) = timed(lambda: (done := solve(), done.to_numpy()), 9)
    megabytes = peak_megabytes()
    verify(clauses_of(stem), 1 + np.flatnonzero(values))
    return Measured(seconds, run.reason, megabytes)


def from_array(stem: Path, solver: Callable[..., lll.Run] = lll.solve) -> Measured:
    clauses = clauses_of(stem)
    return _solved(lambda: solver(lll.build.cnf(clauses), seed=1), stem)


def from_file(stem: Path) -> Measured:
    return _solved(lambda: lll.solve(lll.read(stem.with_suffix(".cnf")), seed=1), stem)


def inner_loop(stem: Path) -> Measured:
    formula = lll.build.cnf(clauses_of(stem))
    seconds, run = timed(lambda: lll.solve(formula, seed=1, max_steps=FLIPS), 3)
    return Measured(seconds, f"{run.steps / seconds / 1e6:.1f} million resamplings/s")


def pysat(stem: Path, name: str) -> Measured:
    """Load and solve. Turning the array into lists is not charged to the peer."""
    from pysat.solvers import Solver

    clauses = clauses_of(stem)
    lists, times = clauses.tolist(), []
    for _ in range(3):
        began = time.perf_counter()
        with Solver(name=name, bootstrap_with=lists) as solver:
            loaded = time.perf_counter()
            solver.solve()
            times.append((time.perf_counter() - began, time.perf_counter() - loaded))
            model = np.array(solver.get_model())
    verify(clauses, model[model > 0])
    seconds, solving = sorted(times)[1]
    return Measured(seconds, f"solving alone {solving:.3f} s")


def external(stem: Path, command: str, solves: bool = True) -> Measured:
    """A program that takes a DIMACS file where its command has {}, or else last."""
    words = shlex.split(command if "{}" in command else command + " {}")
    words = [word.format(stem.with_suffix(".cnf"), flips=FLIPS) for word in words]
    seconds, done = timed(lambda: subprocess.run(words, capture_output=True, text=True), 3, solves)
    megabytes, lines = peak_megabytes(resource.RUSAGE_CHILDREN), done.stdout.splitlines()
    if not solves:
        early = "s SATISFIABLE" in lines
        rate = (
            "it stopped early, so it has no rate"
            if early
            else f"{FLIPS / seconds / 1e6:.1f} million flips/s"
        )
        return Measured(seconds, rate, megabytes)
    model = np.array([int(word) for line in lines if line[:1] == "v" for word in line.split()[1:]])
    if not len(model):
        raise SystemExit(f"{command} printed no solution")
    verify(clauses_of(stem), model[model > 0])
    return Measured(seconds, "", megabytes)
