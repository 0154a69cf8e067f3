"""Trying a user's claim on examples, and what came of it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from lllkit.proofs.asking import ask, undecided_sentence
from lllkit.proofs.examples import has_graph, in_words, is_nontrivial
from lllkit.proofs.scripts import script
from lllkit.support.displayable import Displayable
from lllkit.support.errors import InputError
from lllkit.support.terminal import printable_repr
from lllkit.support.wording import brief, count


class ClaimCrashed(InputError):
    """A claim or a score raised an unexpected exception during a search.

    An ``AssertionError`` from a claim is no crash: it means that the claim fails.

    Parameters
    ----------
    message : str
        What went wrong.
    example : object, optional
        The example on which the function crashed.

    Attributes
    ----------
    example : object
        The example on which the function crashed. For a claim, it is the smallest one found.

    Examples
    --------
    >>> import lllkit as lll
    >>> try:
    ...     lll.exhaust(lambda run: 1 / run.steps, lll.build.cnf([[1]]), max_steps=2)
    ... except lll.ClaimCrashed as error:
    ...     print(error.example.steps)
    0
    """

    def __init__(self, message: str, example: Any = None) -> None:
        super().__init__(message)
        self.example = example


@dataclass(frozen=True, repr=False, eq=False)
class SearchResult(Displayable):
    """What ``falsify`` or ``exhaust`` found.

    A result has no truth value, so ask for ``found``. A *case* is one run or other example on which
    the claim was tried.

    Attributes
    ----------
    found : bool
        Whether the claim failed on some case.
    example : object
        The counterexample, or ``None``.
    tried : int
        The number of cases, up to and including the first on which the claim failed.
    nontrivial : int
        The number of cases, among those ``tried``, in which some events interact. Such a case is a
        run in which two steps share a variable, an instance or a graph with an edge, or a tree with
        more than one vertex.
    message : str
        How the claim failed on ``example``: the message of its assertion, or what it returned.
    step : int or None
        If the claim failed because a check from ``lllkit.lemmas`` did, the step of the run at which
        that check failed.
    seed : int or None
        The seed of the search; ``None`` if it was exhaustive.
    listed : bool
        Whether the cases were those of an iterable that was given to ``exhaust``.
    undecided : int
        The number of cases, among those ``tried``, on which the claim met an undecided
        certificate. Such a case is neither a counterexample nor evidence for the claim.

    Examples
    --------
    >>> import lllkit as lll
    >>> result = lll.exhaust(lambda run: run.steps < 2, lll.build.cnf([[1]]), max_steps=3)
    >>> result.found, result.example.log, result.message
    (True, [0, 0], 'the claim returned False')
    """

    found: bool
    example: Any
    tried: int
    nontrivial: int
    message: str = ""
    step: int | None = None
    seed: int | None = None
    listed: bool = False
    undecided: int = 0

    def as_code(self) -> str:
        """Write a Python script that rebuilds the counterexample.

        The script needs none of your own code. It leaves the counterexample in ``example``.

        Returns
        -------
        str
            Python source.

        Raises
        ------
        InputError
            If nothing was found, or the example cannot be written as code.

        Examples
        --------
        >>> import lllkit as lll
        >>> result = lll.exhaust(lambda run: run.steps < 2, lll.build.cnf([[1]]), max_steps=3)
        >>> print(result.as_code())
        import lllkit as lll
        ...
        example = lll.replay(instance, source, [0, 0])
        """
        if not self.found:
            raise InputError("no counterexample was found, so there is no code")
        return script(self.example)

    def __bool__(self) -> bool:
        raise InputError("a search result is neither true nor false; ask for result.found")

    @printable_repr
    def __repr__(self) -> str:
        return search_summary(self) + (f"\n{in_words(self.example)}" if self.found else "")


def search_summary(result: SearchResult) -> str:
    cases = f"{count(result.tried, 'case')} ({result.nontrivial:,} non-trivial)"
    undecided = undecided_sentence("claim", result.undecided, "case")
    if result.found:
        found = f"Counterexample found after {cases}: {result.message}."
        return f"{found} {undecided}" if result.undecided else found
    if result.undecided:
        return f"No counterexample in {cases}, but not all were decided. {undecided}"
    if result.listed:
        scope = "That is all that were given."
    elif result.seed is None:
        scope = "That is all up to the bound."
    else:
        scope = "That is evidence, not proof."
    return f"No counterexample in {cases}. {scope}"


def search_mark(result: SearchResult) -> str:
    return "✗" if result.found else "?" if result.undecided else "✓"


class Trial:
    """Calls a claim, and keeps the tally."""

    def __init__(self, claim: Callable[[Any], Any]) -> None:
        if not callable(claim):
            raise InputError(f"the claim must be a function of one example; got {brief(claim)}")
        self._claim = claim
        self._tried = self._nontrivial = self._undecided = 0
        self._last: tuple[Any, Exception] | None = None

    def fails(self, example: Any, ignored: tuple[type[Exception], ...] = ()) -> bool:
        """After a first failure or crash, only another of the same sort counts."""
        before = in_words(example) if has_graph(example) else None
        _, error, undecided = ask(self._check, example)
        if error is not None and isinstance(error, ignored):
            raise error
        if isinstance(error, AssertionError) and before and before != in_words(example):
            error = ValueError(f"the claim failed on {before} but changed it; work on graph.copy()")
        if self._last is None:
            self._tried += 1
            self._nontrivial += is_nontrivial(example)
            self._undecided += undecided
        if error is None or (self._last is not None and _sort(error) != _sort(self._last[1])):
            return False
        self._last = example, error
        return True

    def _check(self, example: Any) -> None:
        answer = self._claim(example)
        if isinstance(answer, Iterator):  # it is truthy, whatever it would yield
            raise TypeError("the claim returned an iterator; put all(...) around it")
        if answer is not None and not answer:
            raise AssertionError(f"the claim returned {brief(answer)}")

    def result(self, seed: int | None) -> SearchResult:
        tally = SearchResult(
            False, None, self._tried, self._nontrivial, seed=seed, undecided=self._undecided
        )
        if self._last is None:
            return tally
        example, error = self._last
        if not isinstance(error, AssertionError):
            raise ClaimCrashed(
                f"the claim crashed, which is no counterexample: {type(error).__name__}: {error}, "
                f"on {in_words(example)}, which is this error's `example`",
                example,
            ) from error
        message, step = str(error) or "an assertion failed", getattr(error, "step", None)
        return replace(tally, found=True, example=example, message=message, step=step)


def _sort(error: Exception) -> type[Exception]:
    return AssertionError if isinstance(error, AssertionError) else type(error)
