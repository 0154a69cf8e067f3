"""A user's function ``resample(instance, event, state, draw)`` as a step."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias, TypeVar

from lllkit.model.instance import Instance, core_of
from lllkit.model.space import Space
from lllkit.model.steps.cursor import Chance, Changes, Configuration
from lllkit.model.steps.step import Step
from lllkit.support.arguments import Number, exact, ordered, whole
from lllkit.support.errors import InputError, SourceExhausted, TooLarge
from lllkit.support.wording import brief, count

T = TypeVar("T")

Resample: TypeAlias = Callable[[Instance, Any, Mapping[Any, Any], "Draw"], Mapping[Any, Any]]

MAX_DRAWS = 100_000


class Limit(NamedTuple):
    """The most draws for one step, and the user's argument that raises that."""

    draws: int = MAX_DRAWS
    argument: str = "max_draws"

    @classmethod
    def of(cls, max_draws: int) -> "Limit":
        return cls(whole(max_draws, "max_draws"))


class Draw:
    """The argument ``draw`` of a resampling procedure, which supplies the random values.

    A resampling procedure is a function ``f(instance, event, state, draw)`` that you pass as
    ``resample=``. It must get all its randomness from ``draw.value`` and ``draw.choice``. lllkit
    can then run the function from a seed, follow every possible outcome of its draws, or let
    Hypothesis choose the draws.
    """

    def __init__(self, space: Space, chance: Chance, limit: Limit) -> None:
        self._space, self._chance, self._limit = space, chance, limit
        self._draws = 0

    def value(self, variable: Hashable) -> Any:
        """Draw a new sample of a variable: the next cell in its row of the random table.

        Parameters
        ----------
        variable : hashable
            The variable's name.

        Returns
        -------
        object
            One of the variable's values. The variable gets this value only if the resampling
            procedure returns it.

        Examples
        --------
        >>> import lllkit as lll
        >>> def paper(instance, event, state, draw):
        ...     return {v: draw.value(v) for v in instance.vbl(event)}
        >>> formula = lll.build.random_ksat(20, 40, seed=0)
        >>> lll.solve(formula, seed=1, resample=paper).log == lll.solve(formula, seed=1).log
        True
        """
        v = self._space.names.index(variable)
        if self._space.domain(v) in self._space.pools:
            raise InputError(
                f"{brief(variable)} is a position of a permutation, which has no fresh samples; "
                "use draw.choice"
            )
        self._count()
        return self._space.domain(v).decode(self._chance.cell(v))

    def choice(self, options: Iterable[T], weights: Iterable[Number] | None = None) -> T:
        """Choose one of some options at random.

        Parameters
        ----------
        options : iterable
            The options, of which there must be at least one. A set is sorted first.
        weights : iterable of numbers, optional
            A number for each option. The probabilities of the options are exactly proportional to
            these numbers. By default all options are equally likely.

        Returns
        -------
        object
            The chosen option.

        Examples
        --------
        >>> import lllkit as lll
        >>> def lazy(instance, event, state, draw):
        ...     return draw.choice([{}, {1: True}], weights=[3, 1])
        >>> lll.exact.expected_resamplings(lll.build.cnf([[1]]), "first", resample=lazy)
        {0: Fraction(2, 1)}
        """
        if weights is not None and isinstance(options, set | frozenset):
            raise InputError("the options are a set, which has no order to match weights to")
        listed = options if isinstance(options, Sequence) else ordered(options, "the options")
        if not listed:
            raise InputError("draw.choice has no options")
        self._count()
        odds = len(listed) if weights is None else _shares(weights, len(listed))
        option: T = listed[self._chance.pick(odds)]
        return option

    def _count(self) -> None:
        self._draws += 1
        if self._draws > self._limit.draws:
            most, argument = self._limit
            raise TooLarge(f"it draws over {most:,} times; if it does end, raise {argument}")


def _shares(weights: Iterable[Number], options: int) -> tuple[int, ...]:
    """The weights as whole numbers in the same proportions."""
    if isinstance(weights, Mapping | set | frozenset):
        raise InputError("the weights must be a list, in the order of the options")
    numbers = [exact(weight, "each weight") for weight in ordered(weights, "the weights")]
    if len(numbers) != options:
        raise InputError(
            f"draw.choice has {count(options, 'option')} but {count(len(numbers), 'weight')}"
        )
    if min(numbers) < 0 or not any(numbers):
        raise InputError(f"the weights must be 0 or more, and not all 0; got {brief(weights)}")
    scale = math.lcm(*(number.denominator for number in numbers))
    return tuple(int(number * scale) for number in numbers)


class OwnStep(Step):
    """If ``parallel``, it may set only its event's variables, so a round's steps do not meet."""

    obstacle = "the step is a Python function"

    def __init__(
        self, instance: Instance, function: Resample, limit: Limit, parallel: bool
    ) -> None:
        self.instance, self.function = instance, function
        self._core, self._limit, self._parallel = core_of(instance), limit, parallel

    @property
    def title(self) -> str:
        name = getattr(getattr(self.function, "func", self.function), "__name__", None)
        return f"the step {name or type(self.function).__name__}"

    def changes(self, e: int, at: Configuration, chance: Chance) -> Changes:
        space = self._core.space
        state, draw = space.assignment(at.view()), Draw(space, chance, self._limit)
        try:
            answer = self.function(self.instance, self._core.names[e], state, draw)
        except SourceExhausted:
            raise
        except TooLarge as error:
            raise TooLarge(f"{self.place(e, at)} meets a budget: {error}") from None
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            raise InputError(f"{self.place(e, at)} raised {cause}") from error
        if not isinstance(answer, Mapping):
            raise InputError(
                f"{self.place(e, at)} returned {brief(answer)}; a step returns a dict from the "
                "names of the variables that change to their new values"
            )
        try:
            changes = space.encode(answer, "a step")
            self._check(e, at, changes)
        except InputError as error:
            raise InputError(f"{self.place(e, at)} returned {brief(answer)}, but {error}") from None
        return changes

    def _check(self, e: int, at: Configuration, changes: Changes) -> None:
        space = at.space
        if space.pools:  # whoever has a value that is given away must get another
            for v, code in changes.items():
                if space.domain(v) in space.pools:
                    holder = at.holders.get(space.value_place(v, code), v)
                    if holder not in changes:
                        space.require_distinct({holder: code, v: code})
        if self._parallel and (outside := changes.keys() - self._core.family.vbl(e)):
            raise InputError(
                "in a parallel run a step may set only the variables of its event, and "
                f"{brief(space.names[min(outside)])} is not one"
            )

    def place(self, e: int, at: Configuration) -> str:
        """The subject of an error message."""
        space, vbl = at.space, self._core.family.vbl(e)
        values = {space.names[v]: space.domain(v).decode(at.state[v]) for v in vbl}
        return f"{at.when()}{self.title}, on event {brief(self._core.names[e])} at {brief(values)},"


def step_for(instance: Instance, resample: Resample | None, limit: Limit, parallel: bool) -> Step:
    """The step that a user's ``resample`` stands for."""
    core = core_of(instance)
    if parallel:
        core.space.require_independent("a parallel run")
    if resample is None:
        return core.step
    if not callable(resample):
        raise InputError(
            f"resample must be a function f(instance, event, state, draw); got {brief(resample)}"
        )
    return OwnStep(instance, resample, limit, parallel)
