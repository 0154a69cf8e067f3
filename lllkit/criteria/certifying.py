"""Does the lemma apply, and how close is it?"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import singledispatch
from typing import Any, NamedTuple

from lllkit.criteria.answer import Answer
from lllkit.criteria.catalog import criterion_named, require_weights
from lllkit.criteria.certificate import Certificate, answer_of
from lllkit.criteria.criterion import Criterion
from lllkit.criteria.critical_scale import TOLERANCE
from lllkit.criteria.deciding import Question
from lllkit.criteria.numerics.dependency_graph import MAX_WORK, System
from lllkit.criteria.numerics.vectors import Rationals
from lllkit.criteria.subjects import for_each_event, of_graph
from lllkit.model.instance import Instance
from lllkit.support.arguments import Number, exact, whole
from lllkit.support.errors import InputError, TooLarge
from lllkit.support.rationals import Interval
from lllkit.support.terminal import warn
from lllkit.support.undecided import notice
from lllkit.support.wording import brief

Numbers = Number | Mapping[Any, Number]


def certify(
    instance: Any,
    criterion: str = "general",
    *,
    lopsided: bool = False,
    x: Numbers | None = None,
    mu: Numbers | None = None,
    epsilon: Number = 0,
    p: Numbers | None = None,
    inclusive: bool = False,
    for_all: Mapping[Any, int] | None = None,
    max_work: int = MAX_WORK,
) -> Certificate:
    """Decide whether a criterion of the local lemma holds.

    The general criterion asks for weights x in (0, 1) with Pr[A] ≤ x(A)·Π(1 − x(B)), over the
    neighbours B of each event A. Then some assignment avoids every event, and the solver resamples
    A at most x(A)/(1 − x(A)) times on average. "Holds" and "fails" are both proved.

    Parameters
    ----------
    instance : Instance, networkx.Graph or Profile
        The events, or their undirected dependency graph, or a table of their types.
    criterion : {"general", "symmetric", "cluster", "shearer"}
        From the weakest to the strongest: symmetric, general, cluster expansion, Shearer's.
    lopsided : bool, default False
        Use the lopsidependency graph Γ′ of Section 6 in place of Γ.
    x : number or mapping, optional
        Weights of the general criterion to check: one for all events, or one for each. By default
        the least weights are found.
    mu : number or mapping, optional
        The same for cluster expansion.
    epsilon : number or "max", default 0
        The slack of Theorem 1.3: each probability is divided by 1 − ε. "max" finds the greatest.
    p : number or mapping, optional
        For a graph, the probability of all vertices, or of each.
    inclusive : bool, default False
        Ask for Section 6's stronger form of the general criterion, with Γ⁺ in place of Γ.
    for_all : mapping, optional
        For a profile with one symbol left: ``{D: 3}`` asks about every whole D from 3 on.
    max_work : int, default 10**10
        The budget, in array operations. Once it is spent, the certificate is undecided.

    Returns
    -------
    Certificate
        The verdict, with its proof and the bounds that follow from it.

    Examples
    --------
    >>> import lllkit as lll
    >>> certificate = lll.certify(lll.build.cnf([[1, 2], [2, 3]]))
    >>> certificate.holds, certificate.x
    (True, {0: Fraction(1, 2), 1: Fraction(1, 2)})

    References
    ----------
    Moser and Tardos (2010), *A constructive proof of the general Lovász Local Lemma*,
    Theorems 1.1, 1.2 and 6.1.
    """
    chosen = criterion_named(criterion, bool(inclusive))
    if x is not None:
        require_weights(chosen, "x")
    if mu is not None:
        require_weights(chosen, "mu")
    budget = whole(max_work, "max_work")
    request = Request(chosen, bool(lopsided), x, mu, read_slack(epsilon), p, for_all, budget)
    certificate = certificate_for(instance, request)
    notice(certificate)
    return certificate


class Request(NamedTuple):
    """The arguments of ``certify``, as far as they can be read without the subject."""

    criterion: Criterion
    lopsided: bool
    x: Numbers | None
    mu: Numbers | None
    epsilon: Fraction | None  # None asks for the greatest
    p: Numbers | None
    for_all: Mapping[Any, int] | None
    max_work: int
    earlier: Sequence[Certificate] = ()  # for the same request but the criterion


@singledispatch
def certificate_for(subject: Any, request: Request) -> Certificate:
    """For an instance or a graph. Another kind of subject registers a function of its own."""
    if request.for_all is not None:
        raise InputError("for_all goes with a Profile; an instance or a graph has no symbols")
    if request.earlier:
        question = answer_of(request.earlier[-1]).question.about(request.criterion)
    else:
        if not isinstance(subject, Instance):
            subject = _system_of(subject, request.p)
        elif request.p is not None:
            raise InputError("p goes with a bare graph; an instance has its own probabilities")
        question = Question(subject, request.criterion, request.lopsided, request.max_work)

    given, slack = None, request.epsilon
    if request.x is not None:
        weights = for_each_event(question.names, request.x, "x", "(0, 1)", lambda v: 0 < v < 1)
        given = Rationals([value / (1 - value) for value in weights.distinct], weights.which)
    elif request.mu is not None:
        given = for_each_event(question.names, request.mu, "mu", "(0, ∞)", lambda v: v > 0)
    if slack is None:
        return Certificate(Answer(question, *question.greatest_slack(given)))
    if given is None:
        answers = map(answer_of, request.earlier)
        earlier = {answer.question.criterion.name: answer.verdict for answer in answers}
        verdict = question.decide(slack, earlier)
    else:
        verdict = question.check(given, slack)
    return Certificate(Answer(question, verdict, slack))


def read_slack(epsilon: Number) -> Fraction | None:
    if isinstance(epsilon, str) and epsilon == "max":
        return None
    slack = exact(epsilon, "epsilon, unless it is 'max',")
    if not 0 <= slack < 1:
        raise InputError(f"epsilon must lie in [0, 1), or be 'max'; got {brief(epsilon)}")
    return slack


def _system_of(graph: Any, p: Numbers | None) -> System:
    system = of_graph(graph, p)
    if graph.is_multigraph() and any(
        a != b and graph.number_of_edges(a, b) > 1 for a, b in graph.edges()
    ):
        warn(
            "parallel edges count as one, since each vertex is a single event; "
            "to count the neighbours of each type of event, use lll.Profile"
        )
    return system


def critical_probability(
    graph: Any, criterion: str = "general", *, max_work: int = MAX_WORK
) -> Interval:
    """Find the greatest probability, the same for all events, that a criterion allows on a graph.

    Parameters
    ----------
    graph : networkx.Graph
        An undirected dependency graph.
    criterion : {"general", "symmetric", "cluster", "shearer"}
        As for `certify`.
    max_work : int, default 10**10
        The budget, in array operations.

    Returns
    -------
    Interval
        Two fractions, at most 10⁻⁹ apart. The criterion holds if every event has probability
        ``low``, and fails at ``high``.

    Raises
    ------
    TooLarge
        If the budget is too small to narrow the interval that far.

    Examples
    --------
    >>> import lllkit as lll, networkx as nx
    >>> low, high = lll.critical_probability(nx.path_graph(2), "general")
    >>> low <= 0.25 <= high
    True

    References
    ----------
    Moser and Tardos (2010), *A constructive proof of the general Lovász Local Lemma*,
    Theorem 1.1.
    """
    system, budget = _system_of(graph, 1), whole(max_work, "max_work")
    chosen = criterion_named(criterion)
    if not len(system):
        return Interval(Fraction(1), Fraction(1))
    interval = Question(system, chosen, False, budget).critical_factor()
    if interval.high - interval.low > TOLERANCE:
        raise TooLarge(
            f"the critical probability lies in {interval}, and max_work={budget:,} is too little "
            "to narrow that; raise it, or try another criterion"
        )
    return interval
