"""Timing a job in a process of its own, so that its peak memory is its own."""

import importlib
import multiprocessing
import resource
import statistics
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any, NamedTuple, TypeVar

T = TypeVar("T")


class Measured(NamedTuple):
    seconds: float
    note: str = ""
    megabytes: float = 0


def timed(call: Callable[[], T], repeats: int = 5, warm: bool = True) -> tuple[float, T]:
    """The median time, after one call that loads the kernels if ``warm``; and the last result."""
    times = []
    for _ in range(repeats + warm):
        result = None  # so that two results are never alive at once
        began = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - began)
    return statistics.median(times[warm:]), result  # type: ignore[return-value]


def apart(job: Callable[..., Measured], *arguments: Any, checkout: str | None = None) -> Measured:
    """Run the job in a new process, which takes lllkit from the ``checkout`` if one is given."""
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, _import_from, (checkout,)) as pool:
        return pool.submit(_with_memory, job, *arguments).result()


def _import_from(checkout: str | None) -> None:
    if checkout is not None:
        sys.path.insert(0, checkout)
        importlib.import_module("lllkit")
        del sys.path[0]  # its benchmarks are not ours


def peak_megabytes(who: int = resource.RUSAGE_SELF) -> float:
    return resource.getrusage(who).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def _with_memory(job: Callable[..., Measured], *arguments: Any) -> Measured:
    measured = job(*arguments)
    return measured._replace(megabytes=measured.megabytes or peak_megabytes())


def report(label: str, measured: Measured, ours: Measured | None = None) -> Measured:
    ratio = f"{measured.seconds / ours.seconds:6.1f}×" if ours else ""
    figures = f"{measured.seconds:8.3f} s {ratio:>7} {measured.megabytes:6.0f} MB"
    print(f"  {label:<54}{figures}  {measured.note}", flush=True)
    return measured
