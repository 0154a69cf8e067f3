"""The pictures of the displays, on matplotlib axes."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import BoxStyle, FancyBboxPatch

from lllkit.display.graphs import draw_graph, events_near
from lllkit.display.picture import Box, Line, Picture
from lllkit.display.tables import Cell, draw_table
from lllkit.display.trees import draw_tree
from lllkit.model.instance import Instance, require_instance
from lllkit.solvers.run import Run, record_of
from lllkit.support.arguments import whole
from lllkit.witness.checking import tau_check
from lllkit.witness.tree import WitnessTree, require_tree

AS_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}

_FIRST: Any = object()
_PIXELS = 84  # to the inch


def dependency_graph(
    instance: Instance,
    assignment: Mapping[Any, Any] | None = None,
    *,
    around: Hashable = _FIRST,
    max_events: int = 60,
    ax: Axes | None = None,
) -> Axes:
    """Γ′ solid and the rest of Γ dashed, with a ring on each event that ``assignment`` violates.

    Of a larger instance it shows the ``max_events`` nearest to the event ``around``.
    """
    require_instance(instance)
    center = 0 if around is _FIRST else instance.events.index(around)
    events = events_near(instance, center, whole(max_events, "max_events", 1))
    violated = (
        () if assignment is None else map(instance.events.index, instance.violated(assignment))
    )
    return _paint(draw_graph(instance, events, set(violated).intersection(events)), ax)


def witness_tree(tree: WitnessTree, *, max_vertices: int = 200, ax: Axes | None = None) -> Axes:
    """The tree, or the top of a larger one."""
    require_tree(tree)
    return _paint(draw_tree(tree, whole(max_vertices, "max_vertices", 1)), ax)


def random_table(
    run: Run,
    t: int | None = None,
    lopsided: bool = False,
    *,
    variables: Iterable[Hashable] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The cells that the run read, each in the colour of the event that resampled it.

    With a step ``t``, those that the τ-check of its tree reads are framed.
    """
    record = record_of(run)
    cells: Collection[Cell] = ()
    if t is not None:
        cells = tau_check(record.instance, run.witness_tree(t, lopsided), record.source).cells
    return _paint(draw_table(run, run.steps, cells, variables, most_columns=30), ax)


def new_axes(width: float = 5.6, height: float = 3.3) -> Axes:
    import matplotlib.pyplot as plt

    return plt.subplots(figsize=(width, height), layout="constrained")[1]


def _paint(picture: Picture, ax: Axes | None) -> Axes:
    left, top, width, height = picture.frame()
    ax = new_axes(width / _PIXELS + 0.1, height / _PIXELS + 0.1) if ax is None else ax
    # Text and lines are sized in points, so they must follow the room that the axes have.
    room = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
    points = 72 * min(
        1.25 * min(room.width / width, room.height / height) / ax.figure.dpi, 1 / _PIXELS
    )
    for z, s in enumerate(picture.shapes):
        if isinstance(s, Box):
            corner = (s.x - s.width / 2, s.y - s.height / 2)
            style = BoxStyle("round", pad=0, rounding_size=s.radius)
            colors: dict[str, Any] = {
                "fc": s.fill,
                "ec": s.edge,
                "lw": s.weight * points,
                "zorder": z,
            }
            ax.add_patch(FancyBboxPatch(corner, s.width, s.height, boxstyle=style, **colors))
        elif isinstance(s, Line):
            dashes = "--" if s.dashed else "-"
            ax.plot(
                (s.x1, s.x2), (s.y1, s.y2), dashes, color=s.color, lw=s.weight * points, zorder=z
            )
        else:
            align = {"start": "left", "middle": "center", "end": "right"}[s.anchor]
            options: dict[str, Any] = {"ha": align, "va": "center_baseline", "zorder": z, **AS_TEXT}
            ax.text(s.x, s.y, s.text, color=s.color, size=s.size * points, **options)
    ax.set(xlim=(left, left + width), ylim=(top + height, top), aspect="equal")
    ax.set_axis_off()
    return ax
