"""Events that no table could hold, and covering arrays."""

import time
from pathlib import Path

import lllkit as lll
from benchmarks.measure import Measured, timed


def _many(n: int, values: int) -> list[lll.Variable]:
    return [lll.Variable(i, range(values)) for i in range(n)]


def closed_forms(stem: Path) -> Measured:
    """200 miss one of 30; over 60 of 300; equal blocks of 40"""

    def probabilities() -> list[float]:
        blocks = _many(80, 50)
        events = [
            lll.Event.distinct("A", _many(200, 30), (30, None)),
            lll.Event.count("A", dict.fromkeys(_many(300, 6), 0), (None, 60)),
            lll.Event.equal("A", blocks[:40], blocks[40:]),
        ]
        return [float(lll.Instance([event]).probability("A")) for event in events]

    seconds, found = timed(probabilities, 1, warm=False)
    return Measured(seconds, ", ".join(f"{p:.3g}" for p in found))


def _small_sum(*row: int) -> bool:
    return sum(row) == 3


def shared_lambda(stem: Path) -> Measured:
    """certify 3,000 events of one function on 25⁴ values"""
    digits = _many(12_000, 25)
    events = [lll.Event(i, digits[4 * i : 4 * i + 4], _small_sum) for i in range(3000)]
    seconds, certificate = timed(lambda: lll.certify(lll.Instance(events)), 1, warm=False)
    return Measured(seconds, f"holds: {certificate.holds}")


def covering_array(stem: Path) -> Measured:
    """build, certify and solve a 330×50 covering array"""

    def job() -> tuple[lll.Certificate, lll.Run]:
        instance = lll.build.covering_array(330, 50, 3, 3)
        return lll.certify(instance), lll.solve(instance, seed=1)

    seconds, (certificate, run) = timed(job, 1, warm=False)
    return Measured(seconds, f"holds: {certificate.holds}, {run.reason}")


def fewest_rows(stem: Path) -> Measured:
    """the fewest rows for that array, with a minute for each"""
    rows, best = 300, Measured(0, "none")
    while True:
        instance = lll.build.covering_array(rows, 50, 3, 3)
        pace = timed(lambda i=instance: lll.solve(i, seed=1, max_steps=200), 1)
        steps = int(60 * max(pace[1].steps, 1) / pace[0])
        began = time.perf_counter()
        run = lll.solve(instance, seed=1, max_steps=steps)
        if not run.solved or time.perf_counter() - began > 60:
            return best
        if instance.violated(run.assignment):
            raise SystemExit("lllkit gave a wrong solution")
        rows, best = rows - 1, Measured(time.perf_counter() - began, f"{rows} rows, {run.reason}")


JOBS = [closed_forms, shared_lambda, covering_array, fewest_rows]
