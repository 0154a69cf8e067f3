"""Trying a user's claim on examples, and what came of it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from lllkit.proofs.examples import has_graph, in_words, is_nontrivial
from lllkit.proofs.scripts import script
from lllkit.support.displayable import Displayable
from lllkit.support.errors import InputError
from lllkit.support.terminal import printable_repr
from lllkit.support.wording import brief, count


class ClaimCrashed(InputError):
    """On ``example``, a claim raised something other than ``AssertionError``, or a score raised.

    Parameters
    ----------
    message : str
        What went wrong.
    example : object, optional
        The smallest example found on which the claim crashes; kept as an attribute.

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
    """What ``falsify`` or ``exhaust`` found. It has no truth value: ask for ``found``.

    Attributes
    ----------
    found : bool
        Whether the claim failed on some case.
    example : object
        The counterexample, or ``None``.
    tried : int
        The number of cases, up to the first that failed.
    nontrivial : int
        The number of those in which some events interact.
    message : str
        What the claim said of ``example``.
    step : int or None
        Where a lemma was violated, if the claim called one.
    seed : int or None
        The seed of the search; ``None`` if it was exhaustive.
    listed : bool
        Whether the cases were those of an iterable that was given to ``exhaust``.

    Examples
    --------
    >>> import lllkit as lll
    >>> result = lll.exhaust(lambda run: run.steps < 2, lll.build.cnf([[1]]), max_steps=3)
    >>> result.found, result.example.log, result.message
    (True, [0, 0], 'the claim returned False')

    References
    ----------
    The manual, "The proof lab" (docs/proof-lab.md).
    """

    found: bool
    example: Any
    tried: int
    nontrivial: int
    message: str = ""
    step: int | None = None
    seed: int | None = None
    listed: bool = False

    def as_code(self) -> str:
        """A script that needs nothing of yours, and leaves the counterexample in ``example``.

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
    if result.found:
        return f"Counterexample found after {cases}: {result.message}."
    if result.listed:
        scope = "That is all that were given."
    elif result.seed is None:
        scope = "That is all up to the bound."
    else:
        scope = "That is evidence, not proof."
    return f"No counterexample in {cases}. {scope}"


class Trial:
    """Calls a claim, and keeps the tally."""

    def __init__(self, claim: Callable[[Any], Any]) -> None:
        if not callable(claim):
            raise InputError(f"the claim must be a function of one example; got {brief(claim)}")
        self._claim = claim
        self._tried = self._nontrivial = 0
        self._last: tuple[Any, Exception] | None = None

    def fails(self, example: Any, ignored: tuple[type[Exception], ...] = ()) -> bool:
        """After a first failure or crash, only another of the same sort counts."""
        error: Exception | None = None
        before = in_words(example) if has_graph(example) else None
        try:
            answer = self._claim(example)
            if isinstance(answer, Iterator):  # it is truthy, whatever it would yield
                raise TypeError("the claim returned an iterator; put all(...) around it")
            if answer is not None and not answer:
                error = AssertionError(f"the claim returned {brief(answer)}")
        except ignored:
            raise
        except Exception as raised:
            error = raised
        if isinstance(error, AssertionError) and before and before != in_words(example):
            error = ValueError(f"the claim failed on {before} but changed it; work on graph.copy()")
        if self._last is None:
            self._tried += 1
            self._nontrivial += is_nontrivial(example)
        if error is None or (self._last is not None and _sort(error) != _sort(self._last[1])):
            return False
        self._last = example, error
        return True

    def result(self, seed: int | None) -> SearchResult:
        if self._last is None:
            return SearchResult(False, None, self._tried, self._nontrivial, seed=seed)
        example, error = self._last
        if not isinstance(error, AssertionError):
            raise ClaimCrashed(
                f"the claim crashed, which is no counterexample: {type(error).__name__}: {error}, "
                f"on {in_words(example)}, which is this error's `example`",
                example,
            ) from error
        message, step = str(error) or "an assertion failed", getattr(error, "step", None)
        return SearchResult(True, example, self._tried, self._nontrivial, message, step, seed)


def _sort(error: Exception) -> type[Exception]:
    return AssertionError if isinstance(error, AssertionError) else type(error)
