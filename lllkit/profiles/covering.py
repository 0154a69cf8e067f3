"""For all whole values of a symbol: cover the range with pieces, or find a value that fails.

First the start of the last piece is pushed out, by squaring, until one proof reaches from there to
infinity. Then the ranges before it are halved, from left to right, until each has a proof. A
single value always gets the full decision, so a failure cannot hide between two pieces.
"""

from dataclasses import replace

from lllkit.profiles.arithmetic.ranges import FARTHEST_BITS, Range
from lllkit.profiles.arithmetic.reals import Unclear
from lllkit.profiles.deciding import decide, prove
from lllkit.profiles.methods.method import Method
from lllkit.profiles.proofs import Finding, Part, Proof
from lllkit.profiles.table import Table
from lllkit.support.budget import Budget
from lllkit.support.errors import TooLarge
from lllkit.support.wording import brief

# Once a yes is out of reach, this many more ranges are tried: for a failure, or an earlier one.
_PATIENCE_WITH_A_NO, _PATIENCE_WITH_A_DOUBT = 800, 100
_SHARE_IN_VAIN = 5  # and at most one part in so many of the budget is spent on them


def cover(method: Method, table: Table, budget: Budget, least: bool = True) -> Finding:
    """``least`` says whether to look on from a failure, for an earlier one."""
    search = _Search(method, table, budget)
    try:
        search.run(least)
    except TooLarge as error:
        search.doubt = search.doubt or str(error)
    if search.no:
        return search.no
    return Finding(None, search.doubt) if search.doubt else Finding(True, parts=tuple(search.parts))


class _Search:
    def __init__(self, method: Method, table: Table, budget: Budget) -> None:
        self._method, self._table, self._budget = method, table, budget
        self._points: dict[int | None, Finding] = {}
        self._obstacle = ""  # why the last range had no proof, if the arithmetic said
        self.parts: list[Part] = []
        self.no: Finding | None = None  # at the least value that is known to fail
        self.doubt = ""

    def run(self, least: bool) -> None:
        before, last = self._reach_infinity()
        self._cover(before, least)
        if last:
            self._add(last)

    def _reach_infinity(self) -> tuple[list[Range], Part | None]:
        before: list[Range] = []
        rest = self._table.where
        while self._decide(rest.low).holds is not False:
            if last := self._prove(rest):
                return before, last
            if rest.low.bit_length() > FARTHEST_BITS:
                why = f": {self._obstacle}" if self._obstacle else ""
                self.doubt = self.doubt or f"no proof was found for all large {rest.symbol}{why}"
                break
            first, rest = rest.halves()
            before.append(first)
        return before, None

    def _cover(self, ranges: list[Range], least: bool) -> None:
        waiting, in_vain, budget, reserve = ranges[::-1], 0, self._budget, 0
        while waiting and (least or not self.no):
            where = waiting.pop()
            if self.no or self.doubt:
                in_vain += 1
                reserve = reserve or budget.left - budget.limit // _SHARE_IN_VAIN
                patience = _PATIENCE_WITH_A_NO if self.no else _PATIENCE_WITH_A_DOUBT
                if in_vain > patience or budget.left < reserve:
                    return
            if self.no and self.no.fails_at is not None and self.no.fails_at <= where.low:
                return
            assert where.high is not None
            # A range whose far end fails has no proof; and the end's own proof may serve for it.
            hopeless = self._decide(where.high).holds is False
            if not hopeless and (part := self._prove(where)):
                self._add(part)
            elif not where.is_point:
                waiting += reversed(where.halves())

    def _decide(self, value: int) -> Finding:
        if value in self._points:
            return self._points[value]
        where = self._table.where.at(value)
        found = decide(self._method, self._table.on(where), self._budget, quick=bool(self.doubt))
        self._points[value] = found
        if found.holds is None:
            self.doubt = self.doubt or f"at {where.symbol} = {brief(value)}, {found.why}"
        elif found.holds:
            # What one value needed, the ranges around it will need too.
            self._table = replace(self._table, effort=max(self._table.effort, found.effort))
        elif self.no is None or value < (self.no.fails_at or 0):
            self.no = found._replace(fails_at=value)
        return found

    def _prove(self, where: Range, *nearby: Proof) -> Part | None:
        if where.is_point:
            found = self._decide(where.low)
            return Part(where.low, where.low, found.short, found.effort) if found.short else None
        ends = (self._points[end].short for end in (where.high, where.low) if end in self._points)
        self._obstacle, hints = "", [*nearby, *filter(None, ends)]
        try:
            proof = prove(self._method, self._table.on(where), self._budget, hints)
        except Unclear as error:
            proof, self._obstacle = None, str(error)
        return Part(where.low, where.high, proof, self._table.effort) if proof else None

    def _add(self, part: Part) -> None:
        """Join it to the pieces before it where one proof serves, since each is work to read."""
        while self.parts and not (self.no or self.doubt):
            last = self.parts[-1]
            both = self._table.where._replace(low=last.low, high=part.high)
            joined = self._prove(both, last.proof, part.proof)
            if not joined:
                break
            part = joined
            self.parts.pop()
        self.parts.append(part)
