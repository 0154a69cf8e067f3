"""Algorithm 1.1, the sequential solver."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import Any

from lllkit.model.instance import Instance
from lllkit.model.source import Source
from lllkit.model.steps.own_step import MAX_DRAWS, Resample
from lllkit.model.stream import Seed
from lllkit.solvers.execution import Execution
from lllkit.solvers.job import Job
from lllkit.solvers.run import Run


def algorithm_1_1(execution: Execution, pick: Callable[[], int]) -> Iterator[None]:
    """Every variable starts at its first sample. The caller may stop at any ``yield``."""
    while execution.violated:
        A = pick()  # an arbitrary violated event
        execution.resample(A)  # a new sample for each P in vbl(A)
        yield


def solve(
    instance: Instance,
    *,
    seed: Seed = None,
    source: Source | None = None,
    select: str | Callable[[tuple[Any, ...], Mapping[Any, Any]], Hashable] = "queue",
    max_steps: int | None = None,
    compiled: bool | None = None,
    resample: Resample | None = None,
    max_draws: int = MAX_DRAWS,
) -> Run:
    """Find an assignment that violates no bad event, by the algorithm of Moser and Tardos.

    The algorithm gives every variable a random value. Then, while some event is violated, it picks
    a violated event and draws new values for the variables of that event. Each such resampling is
    one step.

    Suppose that there are weights x(A) in (0, 1) such that every event A has Pr[A] ≤ x(A)·Π(1 −
    x(B)), where the product is over the neighbours B of A, which are the other events that share a
    variable with A. Then the expected number of times that A is resampled is at most x(A)/(1 −
    x(A)), under every selection rule. `certify` looks for such weights.

    The positions of a `Permutation` are resampled by random swaps. The same bound then holds, but
    events that share a value of the permutation count as neighbours too.

    Parameters
    ----------
    instance : Instance
        The variables and the bad events.
    seed : int, optional
        The seed, which determines every random choice. By default a fresh seed is drawn, and the
        result records it.
    source : Source, optional
        The random table from which the variables take their values. By default the table is made
        from the seed.
    select : str or callable, default "queue"
        The selection rule, which chooses the next violated event. ``"queue"`` takes the event that
        has waited longest, and ``"stack"`` the event that has waited least. ``"first"`` and
        ``"last"`` take the first or the last violated event in ``instance.events``. ``"random"``
        picks uniformly. A function ``f(violated, assignment)`` gets the names of the violated
        events as a tuple, and returns one of the names.
    max_steps : int, optional
        The run stops unsolved after this many steps. The default is a million, plus 20 for each
        event.
    compiled : bool, optional
        ``True`` forces the compiled solver, and ``False`` forces the solver in plain Python. Both
        make the same run. By default lllkit uses the compiled solver when the job is large enough
        to be worth the time that compiling takes.
    resample : callable, optional
        Your own resampling procedure, ``f(instance, event, state, draw)``. Here ``event`` is the
        name of the violated event, ``state`` is the current assignment, and ``draw`` supplies
        random values. The procedure returns a dict with the new values of the variables that
        change. It must make all its random choices with ``draw.value(variable)`` and
        ``draw.choice(options, weights=None)``. The bound above is not proved for such a procedure.
    max_draws : int, default 100,000
        The most draws that one call of ``resample`` may make. If it makes more, `TooLarge` is
        raised.

    Returns
    -------
    Run
        The run, with its last assignment and its log, which lists the resampled events in order.
        Check ``run.solved``: a run that reaches ``max_steps`` is returned unsolved, and no error is
        raised.

    Examples
    --------
    >>> import lllkit as lll
    >>> formula = lll.build.cnf([[1, 2, 3], [-3, 4, 5], [5, 6, 7]])
    >>> run = lll.solve(formula, seed=1)
    >>> run.solved, formula.violated(run.assignment)
    (True, [])

    References
    ----------
    Moser and Tardos (2010), Algorithm 1.1 and Theorem 1.2.
    """
    job = Job.of(instance, seed, source, select, max_steps, False, resample, max_draws)
    return job.run(algorithm_1_1, compiled)
