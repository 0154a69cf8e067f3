"""A whole run at a glance: how many events are violated as it goes."""

import numpy as np

from lllkit.display.colors import ALERT, FAINT, INK, SOFT
from lllkit.display.picture import SMALL, Box, Dots, Line, Picture, Words
from lllkit.solvers.run import Run, record_of

_WIDTH, _HEIGHT = 400, 130
_POINTS = 120
_WORK = 20_000_000  # array entries that the counting may touch
_CALL = 200  # the worth in entries of one call of a user's function


def violated_counts(run: Run, points: int) -> tuple[list[int], list[int]]:
    """Evenly spread steps, up to the end, and the number of violated events before each."""
    record = record_of(run)
    steps = np.unique(np.linspace(0, run.steps, points).round().astype(int)).tolist()
    return steps, [len(record.core.family.violated(record.state(t))) for t in steps]


def draw_overview(run: Run, shown: range) -> Picture:
    """The steps that are ``shown`` in detail are shaded. A large run is counted at fewer steps."""
    family = record_of(run).core.family
    work = len(family.var) + 5 * len(family.space) + run.steps
    work += _CALL * len(family.space.domains)  # each is decoded on its own
    if any(condition.calls for condition in family.conditions):
        work += _CALL * len(family)
    steps, counts = violated_counts(run, max(3, min(_POINTS, _WORK // work)))
    top = max(*counts, 1)
    dx, dy = _WIDTH / run.steps, _HEIGHT / top
    points = [(t * dx, -n * dy) for t, n in zip(steps, counts, strict=True)]
    picture = Picture("the number of violated events at each step")
    middle, span = (shown.start + shown.stop) / 2 * dx, max(len(shown) * dx, 3)
    picture.add(
        Box(middle, -_HEIGHT / 2, span, _HEIGHT, FAINT, "none"),
        Line([(0, -_HEIGHT), (0, 0), (_WIDTH, 0)], SOFT, 1),
        Line(points, ALERT, 1.6),
        Dots(points if len(points) < 20 else points[:: len(points) - 1], 6, ALERT),
        Words(-7, -_HEIGHT, f"{top:,}", SOFT, SMALL, "end"),
        Words(-7, 0, "0", SOFT, SMALL, "end"),
        *(Words(t * dx, 13, f"{t:,}", SOFT, SMALL) for t in (0, run.steps // 2, run.steps)),
        Words(_WIDTH / 2, 28, "step", INK, SMALL),
    )
    sampled = f", counted at {len(steps)} steps" if len(steps) <= run.steps else ""
    picture.note(f"from {counts[0]:,} to {counts[-1]:,}{sampled}; shaded: the log below")
    return picture
