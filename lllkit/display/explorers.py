"""Widgets that show the proof moving. They only wire controls to the functions of ``views``."""

from fractions import Fraction
from functools import cache
from typing import Any

import ipywidgets as widgets

from lllkit.criteria.catalog import CRITERIA
from lllkit.criteria.deciding import Question
from lllkit.display import views
from lllkit.display.markup import block, headed
from lllkit.display.picture import label
from lllkit.display.summaries import summary
from lllkit.model.instance import Instance
from lllkit.solvers.run import Run, record_of
from lllkit.support.arguments import exact
from lllkit.support.errors import InputError, LLLError
from lllkit.support.wording import brief
from lllkit.witness.galton_watson import GaltonWatson, GrownTree

_WORK = 300_000_000  # for one verdict, so that a move stays quick
_BATCH = 200


def explore(obj: Run | Instance | GaltonWatson) -> "Explorer":
    """The widget that suits a run, an instance or a Galton-Watson process.

    Parameters
    ----------
    obj : Run, Instance or GaltonWatson
        A run is played step by step, with its trees and τ-checks. An instance has its
        probabilities scaled under each criterion. A process grows trees.

    Returns
    -------
    ipywidgets.VBox
        Its ``controls`` are a dict of input widgets, which code can set too, and its ``view``
        is the HTML widget below them.

    Examples
    --------
    >>> import lllkit as lll
    >>> formula = lll.build.cnf([[1, 2], [-2, 3]])
    >>> table = {1: [False, False, True], 2: [False, False, False], 3: [True]}
    >>> run = lll.replay(formula, lll.Source(formula, table=table), [0, 0])
    >>> explorer = lll.explore(run)
    >>> explorer.controls["step"].value = 1
    >>> "its tree has depth 1" in explorer.view.value
    True

    References
    ----------
    The manual, "Pictures" (docs/pictures.md).
    """
    for kind, explorer in ((Run, _Run), (Instance, _Instance), (GaltonWatson, _Process)):
        if isinstance(obj, kind):
            return explorer(obj)
    raise InputError(f"explore takes a Run, an Instance or a GaltonWatson; got {brief(obj)}")


class Explorer(widgets.VBox):  # type: ignore[misc]
    """``controls`` holds the input widgets by name, and ``view`` the HTML widget below them."""

    def _assemble(self, rows: list[list[Any]], **controls: Any) -> None:
        self.controls = controls
        self.view = widgets.HTML()
        self._busy = False
        layout = {"flex_flow": "row wrap", "align_items": "center"}
        self.children = [*(widgets.HBox(row, layout=layout) for row in rows), self.view]
        for name, control in controls.items():
            if isinstance(control, widgets.Button):
                control.on_click(lambda _, name=name: self._redraw(name))
            else:
                control.observe(lambda _, name=name: self._redraw(name), "value")
        self._redraw("")

    def _redraw(self, moved: str) -> None:
        if self._busy:  # a control that this very redraw is adjusting
            return
        self._busy = True
        try:
            self.view.value = f'<div style="line-height:1.5">{self._draw(moved)}</div>'
        except Exception as error:  # a handler's exception would vanish into the log
            self.view.value = block(headed("Error:", f"{type(error).__name__}: {error}"))
        finally:
            self._busy = False

    def _draw(self, moved: str) -> str:
        raise NotImplementedError

    def __repr__(self) -> str:
        return "<Explorer: run this cell in Jupyter to use it>"


def _slider(kind: Any, description: str, **options: Any) -> Any:
    style = {"description_width": "110px"}
    return kind(description=description, style=style, layout={"width": "370px"}, **options)


def _lopsided() -> Any:
    layout = {"width": "130px", "margin": "4px 16px 0"}
    return widgets.Checkbox(False, description="lopsided (Γ′)", indent=False, layout=layout)


class _Run(Explorer):
    def __init__(self, run: Any) -> None:
        super().__init__()
        self._run = run
        last = max(run.steps - 1, 0)
        step = _slider(widgets.IntSlider, "step", max=last)
        play = widgets.Play(max=last, interval=900)
        widgets.link((step, "value"), (play, "value"))
        since = _slider(widgets.IntSlider, "build back to", max=0)
        checked = _slider(widgets.IntSlider, "τ-check", max=1, disabled=not record_of(run).tabular)
        lopsided = _lopsided()
        rows = [[step, play, lopsided], [since, checked]]
        self._assemble(rows, step=step, since=since, checked=checked, lopsided=lopsided)

    def _draw(self, moved: str) -> str:
        if not self._run.steps:
            return summary(self._run)
        step, since, checked, lopsided = self.controls.values()
        if moved not in ("since", "checked"):
            since.value, since.max = 0, step.value
            checked.max = len(views.vertices_of(self._run, step.value, lopsided.value))
            checked.value = checked.max
        elif moved == "checked":
            since.value = 0
        return views.run_view(self._run, step.value, since.value, checked.value, lopsided.value)


class _Instance(Explorer):
    def __init__(self, instance: Any) -> None:
        super().__init__()
        self._instance = instance
        self._prepared = cache(self._prepare)
        options = {"value": 1, "base": 2, "min": -4, "max": 4, "step": 0.02}
        factor = _slider(widgets.FloatLogSlider, "probabilities ×", readout_format=".3g", **options)
        lopsided = _lopsided()
        self._assemble([[factor, lopsided]], factor=factor, lopsided=lopsided)

    def _prepare(self, lopsided: bool) -> tuple[list[Question], list[Fraction | None]]:
        questions = [Question(self._instance, c, lopsided, _WORK) for c in CRITERIA.values()]
        try:
            return questions, [question.critical_factor().low for question in questions]
        except LLLError:  # the verdicts will be undecided too
            return questions, [None] * len(questions)

    def _draw(self, moved: str) -> str:
        factor, lopsided = (control.value for control in self.controls.values())
        return views.criteria_view(*self._prepared(lopsided), exact(f"{factor:.3g}", "the factor"))


class _Process(Explorer):
    def __init__(self, process: Any) -> None:
        super().__init__()
        self._process = process
        names = process.instance.events[:100]
        self._grown: list[GrownTree] = []
        first = process.x[names[0]] if names else None
        if not isinstance(first, Fraction):
            self._process = GaltonWatson(process.instance, "1/4", process.lopsided)
            first = 0.25
        limits = {"min": 0.01, "max": 0.99, "step": 0.01}
        x = _slider(widgets.FloatSlider, "x of all events", value=float(first), **limits)
        options = [(label(name), e) for e, name in enumerate(names)]
        root = widgets.Dropdown(options=options, description="root", layout={"width": "210px"})
        grow = widgets.Button(description=f"Grow {_BATCH} more")
        self._assemble([[x, root, grow]], x=x, root=root, grow=grow)

    def _draw(self, moved: str) -> str:
        instance, x, root = self._process.instance, self.controls["x"], self.controls["root"]
        if root.value is None:
            return block("The instance has no events.")
        if moved == "x":
            self._process = GaltonWatson(instance, f"{x.value:.2f}", self._process.lopsided)
        if moved != "grow":
            self._grown = []
        name = instance.events[root.value]
        seeds = range(len(self._grown), len(self._grown) + _BATCH)
        self._grown += [
            self._process.sample(name, seed, max_size=views.LARGEST_GROWN) for seed in seeds
        ]
        return views.process_view(self._process, name, self._grown)
