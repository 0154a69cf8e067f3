"""The answer to "does the lemma apply to every instance with this profile?"."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NoReturn

from lllkit.criteria.catalog import CRITERIA
from lllkit.criteria.certificate import Certificate
from lllkit.criteria.numerics.verdict import Verdict
from lllkit.profiles import typesetting, verification
from lllkit.profiles.formulas.writing import written
from lllkit.profiles.profile import Profile, of_permutation
from lllkit.profiles.proofs import Finding, Part, Proof
from lllkit.profiles.question import Question
from lllkit.profiles.records import type_records
from lllkit.profiles.results import ByType, Piece
from lllkit.support.budget import Budget
from lllkit.support.errors import InputError
from lllkit.support.latex.blocks import MAX_ROWS, Block, as_latex, shortened
from lllkit.support.rationals import Interval, show
from lllkit.support.terminal import printable, printable_repr
from lllkit.support.wording import brief, count


class ProfileCertificate(Certificate):
    """A `Certificate` whose weights and bounds are by type.

    Under ``for_all`` those are ``None``: a yes has ``pieces``, and a no has ``fails_at``.
    """

    def __init__(self, question: Question, finding: Finding, epsilon: Fraction) -> None:
        self._asked, self._finding, self._epsilon = question, finding, epsilon
        self._table = replace(question.table(1 / (1 - epsilon)), effort=finding.effort)

    @property
    def holds(self) -> bool | None:
        return self._finding.holds

    @property
    def criterion(self) -> str:
        return self._asked.criterion

    @property
    def profile(self) -> Profile:
        """The table that was asked about."""
        return self._asked.profile

    @property
    def lopsided(self) -> bool:
        return False

    @property
    def instance(self) -> None:
        return None

    @property
    def proved_by(self) -> str | None:
        """The criterion of the proof: this one or a weaker. Of pieces, the strongest in use."""
        used = {part.proof.criterion for part in self._parts}
        return next((name for name in reversed(CRITERIA) if name in used), None)

    @property
    def x(self) -> Mapping[Any, Fraction] | None:
        proof = self._finding.proof
        weighted = proof is not None and CRITERIA[proof.criterion].weights == "x"
        return ByType(self._table, proof, as_bounds=False) if proof and weighted else None

    @property
    def mu(self) -> Mapping[Any, Fraction] | None:
        kinds = (CRITERIA[name].weights for name in (self.criterion, self.proved_by) if name)
        return self.bounds if "mu" in kinds else None

    @property
    def bounds(self) -> Mapping[Any, Fraction] | None:
        """For each type, an upper bound on E[N_A] for any event of that type."""
        proof = self._finding.proof
        return ByType(self._table, proof, as_bounds=True) if proof else None

    @cached_property
    def chain(self) -> None:
        return None

    @cached_property
    def total(self) -> None:
        """A profile does not know how many events there are."""
        return None

    @property
    def assumed(self) -> tuple[Any, ...]:
        return ()

    @property
    def failing(self) -> Sequence[Any]:
        """With a no, the types at fault; all of them, if they fail only together."""
        return self._finding.failing

    @property
    def pieces(self) -> tuple[Piece, ...] | None:
        """With a yes under ``for_all``, ranges that cover all values, each with its weights."""
        return tuple(Piece.of(self._table, part) for part in self._finding.parts) or None

    @property
    def fails_at(self) -> int | None:
        """With a no under ``for_all``, the least value at which a failure was found."""
        return self._finding.fails_at

    @cached_property
    def scale(self) -> Interval:
        """The criterion holds with all probabilities times ``low``, and fails times ``high``."""
        return self._asked.critical_factor()

    @property
    def reason(self) -> str:
        finding, where, title = self._finding, self._asked.where, CRITERIA[self.criterion].title
        text = f"{title[0].upper()}{title[1:]} {Verdict(self.holds).verb}"
        if self._epsilon:
            text += f" with ε = {show(self._epsilon, rounding='down')}"
        if finding.parts:
            pieces = count(len(finding.parts), "piece")
            text += f" for every whole {where.symbol} ≥ {brief(where.low)}, in {pieces}"
        if finding.fails_at is not None:
            text += f" at {where.symbol} = {written(Fraction(finding.fails_at))}"
        if finding.failing not in ((), tuple(self.profile.types)):
            text += f" for {', '.join(map(brief, finding.failing[:5]))}"
        text += f": {finding.why}." if finding.why else "."
        for assignment in dict.fromkeys(a for kind in self._table.types for a in kind.in_doubt):
            text += f" Note that {assignment.doubt()}."
        return printable(text)

    @printable_repr
    def __repr__(self) -> str:
        return f"<Certificate: {self.reason}>"

    def verify(self, *, max_work: int = 200_000_000) -> bool:
        """Recheck a yes, as `Certificate.verify` does, in fractions and balls."""
        with Budget("verifying", "max_work", max_work) as budget:
            least = self._finding.proof
            versions = [self._parts, *([self._as_parts(least)] if least else [])]
            # A weaker criterion proves this one, but a stronger does not.
            names = list(CRITERIA)
            serving = names[: names.index(self.criterion) + 1]
            if any(part.proof.criterion not in serving for parts in versions for part in parts):
                return False
            return bool(self) and all(verification.verify(self._table, p, budget) for p in versions)

    def records(self, *, exact: bool = False) -> list[dict[str, Any]]:
        """A row for each type, as `Certificate.records` has one for each event."""
        return type_records(self, self.profile, self.pieces, bool(exact))

    def to_latex(self, *, max_rows: int = MAX_ROWS) -> str:
        r"""Write the table, the weights and the inequality for a paper.

        Where there is room, the weights are short ones, and larger than those of ``x`` or ``mu``.

        Parameters
        ----------
        max_rows : int, default 200
            A longer table is cut, and says so.

        Returns
        -------
        str
            Paragraphs, formulas and tables for the body of a document that uses ``amsmath``.

        Examples
        --------
        >>> import lllkit as lll
        >>> certificate = lll.certify(lll.Profile(p="1/256", degree=72), "symmetric")
        >>> r"\frac{1}{73}" in certificate.to_latex()
        True
        """
        blocks = shortened(self._blocks(), max_rows)
        return as_latex(blocks if self else [*blocks, [self.reason]])

    def success_bound(self) -> NoReturn:
        raise _needs_instance("success_bound")

    def tail_bound(self, k: int) -> NoReturn:
        raise _needs_instance("tail_bound")

    def rounds_bound(self) -> NoReturn:
        raise _needs_instance("rounds_bound")

    def output_bound(self, event: Any) -> NoReturn:
        raise _needs_instance("output_bound")

    def elementary(self) -> NoReturn:
        raise _needs_instance("elementary")

    def _blocks(self) -> list[Block]:
        blocks = typesetting.of_table(self._table, of_permutation(self.profile))
        if self:
            blocks += typesetting.of_proof(self._table, self._parts, self.criterion)
        return blocks

    @property
    def _parts(self) -> tuple[Part, ...]:
        """The proof that is shown."""
        short = self._finding.short
        return self._as_parts(short) if short else self._finding.parts

    def _as_parts(self, proof: Proof) -> tuple[Part, ...]:
        where = self._asked.where
        return (Part(where.low, where.high, proof, self._finding.effort),)


def blocks_of(certificate: ProfileCertificate) -> list[Block]:
    """The table and any proof, from which both the LaTeX and the display are written."""
    return certificate._blocks()  # noqa: SLF001


def _needs_instance(method: str) -> InputError:
    return InputError(
        f"{method} needs the events themselves, and a profile does not even know how many there "
        "are; certify an instance"
    )
