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
from lllkit.support.errors import InputError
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
    """The events, with an edge between two that share a variable.

    Edges of the lopsidependency graph Γ′ are solid, and the rest of Γ is dashed.

    Parameters
    ----------
    instance : Instance
        Its events are the vertices.
    assignment : mapping, optional
        A value for each variable. Each event that it violates gets a ring.
    around : hashable, optional
        The event to centre on in a large instance; by default the first.
    max_events : int, default 60
        Of a larger instance it shows so many, the nearest to ``around``.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import lllkit as lll
    >>> import matplotlib.pyplot as plt
    >>> ax = lll.plot.dependency_graph(lll.build.cnf([[1, 2], [-2, 3], [3, 4]]))
    >>> [line.get_linestyle() for line in ax.lines]  # only the first two clauses conflict
    ['--', '-']
    >>> plt.close(ax.figure)

    References
    ----------
    Moser and Tardos (2010), Sections 1 and 6.
    """
    require_instance(instance)
    center = 0 if around is _FIRST else instance.events.index(around)
    events = events_near(instance, center, whole(max_events, "max_events", 1))
    names = [] if assignment is None else instance.violated(assignment)
    violated = set(map(instance.events.index, names)).intersection(events)
    return _paint(draw_graph(instance, events, violated), ax)


def witness_tree(tree: WitnessTree, *, max_vertices: int = 200, ax: Axes | None = None) -> Axes:
    """A witness tree, with its root at the top.

    Parameters
    ----------
    tree : WitnessTree
        The tree to show.
    max_vertices : int, default 200
        Of a larger tree it shows the top.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import lllkit as lll
    >>> import matplotlib.pyplot as plt
    >>> ax = lll.plot.witness_tree(lll.WitnessTree("A", [lll.WitnessTree("B")]))
    >>> [text.get_text() for text in ax.texts]
    ['A', 'B']
    >>> plt.close(ax.figure)

    References
    ----------
    Moser and Tardos (2010), Section 2.
    """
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

    The row of a variable P holds its samples P⁽⁰⁾, P⁽¹⁾, …; the last 30 columns are shown. Unless the
    steps were the paper's, it holds the values that P was given in turn.

    Parameters
    ----------
    run : Run
        The run to show.
    t : int, optional
        A step. The cells that the τ-check of its tree reads are framed.
    lopsided : bool, default False
        Use that step's lopsided tree.
    variables : iterable, optional
        The names of the rows to show; by default up to 14.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import lllkit as lll
    >>> import matplotlib.pyplot as plt
    >>> formula = lll.build.cnf([[1, 2], [-2, 3]])
    >>> table = {1: [False, False, True], 2: [False, False, False], 3: [True]}
    >>> run = lll.replay(formula, lll.Source(formula, table=table), [0, 0])
    >>> ax = lll.plot.random_table(run, t=1, variables=[1])
    >>> [text.get_text() for text in ax.texts if text.get_text() in ("F", "T")]
    ['F', 'F', 'T']
    >>> plt.close(ax.figure)

    References
    ----------
    Moser and Tardos (2010), the proof of Lemma 2.1.
    """
    record = record_of(run)
    cells: Collection[Cell] = ()
    if t is not None:
        if not record.tabular:
            raise InputError("t frames the cells of a τ-check, which belongs to the paper's step")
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
            colors: dict[str, Any] = {"fc": s.fill, "ec": s.edge, "lw": s.weight * points}
            ax.add_patch(FancyBboxPatch(corner, s.width, s.height, style, zorder=z, **colors))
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
