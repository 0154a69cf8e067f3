"""A sweep as LaTeX."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, Literal

from lllkit.experiments.estimates import CONFIDENCE, Estimate
from lllkit.experiments.repeating import Trials
from lllkit.support.latex.blocks import Block, Math, table
from lllkit.support.latex.formulas import number
from lllkit.support.latex.text import name_text


def sweep_blocks(
    points: Sequence[Any], results: Sequence[Trials], seed: int, max_rows: int
) -> list[Block]:
    named = [point if isinstance(point, Mapping) else {"point": point} for point in points]
    parameters = list(dict.fromkeys(key for point in named for key in point))
    parallel = any(trials.mean_rounds is not None for trials in results)
    header = [*map(name_text, parameters), "solved", "mean steps"]
    if parallel:
        header.append("mean rounds")

    def row(point: Mapping[Any, Any], trials: Trials) -> list[str]:
        cells = [_parameter(point[key]) if key in point else "" for key in parameters]
        cells.append(f"{len(trials.steps) - trials.unsolved} of {len(trials.steps)}")
        cells.append(_estimate(trials.mean_steps))
        return [*cells, _estimate(trials.mean_rounds)] if parallel else cells

    note = (
        f"Means are estimates over the solved trials, with {CONFIDENCE:.0%} confidence intervals. "
        f"The seed is {seed}."
    )
    return [*table(header, map(row, named, results), len(points), max_rows), [note]]


def _parameter(value: Any) -> str:
    return Math(number(value)) if isinstance(value, Fraction) else name_text(value)


def _estimate(estimate: Estimate | None) -> str:
    """Rounding only widens the interval."""
    if estimate is None or not estimate.n:
        return "none"
    # Two decimals, or for a small mean three significant digits.
    places = max(2, 2 - math.floor(math.log10(estimate.value))) if estimate.value else 2
    low, high = _end(estimate.low, places, "down"), _end(estimate.high, places, "up")
    return Math(rf"{estimate.value:.{places}f} \; [{low}, {high}]")


def _end(value: float, places: int, rounding: Literal["up", "down"]) -> str:
    if math.isinf(value):
        return r"\infty"
    units = (math.ceil if rounding == "up" else math.floor)(Fraction(value) * 10**places)
    return f"{units / 10**places:.{places}f}"
