"""A table and its proof, as a referee would want to read them."""

import re
from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from lllkit.criteria.catalog import CRITERIA
from lllkit.profiles import proofs
from lllkit.profiles.arithmetic.evaluation import Formula, symbols_of
from lllkit.profiles.arithmetic.reals import Unclear, fraction, lower, precision, upper
from lllkit.profiles.arithmetic.sequences import separated
from lllkit.profiles.entries import expression
from lllkit.profiles.event_type import EventType, index_of
from lllkit.profiles.proofs import Part
from lllkit.profiles.table import Table
from lllkit.profiles.verification import Check, checks_of
from lllkit.support.latex.blocks import Block, Display, Grid, Math, paragraph
from lllkit.support.latex.formulas import decimal, formula, number, symbol
from lllkit.support.rationals import show
from lllkit.support.wording import brief

_WRITTEN_OUT = 4  # types; a longer sum does not fit on a line


class Claim(NamedTuple):
    """How one kind of proof reads: its opening, its inequality, and the name of its numbers."""

    opening: str  # with formulas between dollars
    inequality: str
    letter: str = ""


_GENERAL = r"p_i \le x_i \prod_j (1 - x_j)^{d_{ij}}"
_SYMMETRIC = r"Let $p = \max_i p_i$ and $d = \max_i \sum_j d_{ij}$, and give every event the weight"
_CLAIMS: dict[type[proofs.Proof], Claim] = {
    proofs.GeneralWeights: Claim("The weights $x_i$ below meet the inequality", _GENERAL, "x_i"),
    proofs.ClusterWeights: Claim(
        r"The weights $\mu_i$ below meet the inequality",
        r"\frac{p_i}{1 - p_i} \le \mu_i \prod_j (1 + \mu_j)^{-d_{ij}}",
        r"\mu_i",
    ),
    proofs.Multiples: Claim(
        f"Take $x_i = c_i p_i$. Then ${_GENERAL}$ follows from",
        r"1 \le c_i \prod_j (1 - c_j p_j)^{d_{ij}}",
        "c_i",
    ),
    proofs.GeneralNumber: Claim(
        f"Take $x_j = p_j (1 + a)^{{s_j}}$. Then ${_GENERAL}$ follows from",
        r"\sum_j -D_j \log(1 - x_j) \le \log(1 + a)",
        "a",
    ),
    proofs.ClusterNumber: Claim(
        r"Take $\mu_j = p_j (1 + a)^{s_j}$. Then $p_i (1 + \sum_j D_j \mu_j)^{s_i} \le \mu_i$ "
        "follows from",
        r"\sum_j D_j p_j (1 + a)^{s_j} \le a",
        "a",
    ),
    proofs.SameWeight: Claim(f"{_SYMMETRIC} $x$. It is enough that", r"p \le x (1 - x)^d", "x"),
    proofs.Textbook: Claim(
        f"{_SYMMETRIC} $1/(d + 1)$. It is enough that", r"p \, (d + 1) (1 + 1/d)^d \le 1"
    ),
    proofs.Tree: Claim(
        "Let $d$ be the degree, rounded down. The worst case is the tree of degree $d$, so it is "
        "enough that some $r < 1/d$ meets the inequality below. (For $d = 1$ take $r < 1/2$, and "
        r"for $d = 0$ just $p \le r < 1$.)",
        r"p \le r (1 - r)^{d - 1}",
        "r",
    ),
    proofs.BelowTreeLimit: Claim(
        r"Let $d \ge 2$ be the degree. The left side below never reaches the bound that is listed "
        "for it, and it is enough that",
        r"p \, d \, (1 + 1/(d - 1))^{d - 1} < 1",
    ),
}
_OWN_LETTER = re.compile(r"(?<![\\A-Za-z])([adprx]|\\sigma)(?![A-Za-z_])")
_CLUSTER_BY_SIZES = r"p_i \le \mu_i \Bigl(1 + \sum_j D_j \mu_j\Bigr)^{-s_i}"
_WITH_A_UNIT = {
    proofs.GeneralNumber: ("x", r"\sigma \sum_j -D_j \log(1 - x_j) \le a"),
    proofs.ClusterNumber: (r"\mu", r"\sigma \sum_j D_j \mu_j \le a"),
}


def of_table(types: Sequence[EventType], permutation: bool = False) -> list[Block]:
    if not types:
        return [["There are no events."]]
    numbers = [str(i + 1) for i in range(len(types))]
    if types[0].neighbors is None:
        meaning = "and at most $s_i$ variables. A variable lies in at most $D_i$ such events."
        if permutation:
            meaning = (
                "and at most $s_i$ places. A place is a position or a value of a permutation, or "
                "an ordinary variable, and lies in at most $D_i$ such events."
            )
        header = ["s_i", "D_i"]
        counts = [(kind.size, kind.per_variable) for kind in types]
    else:
        meaning = "and at most $d_{ij}$ neighbours of type $j$."
        header = [f"d_{{i,{j}}}" for j in numbers]
        rows = (kind.neighbors or {} for kind in types)
        counts = [tuple(row.get(other.name, Fraction(0)) for other in types) for row in rows]
    grid: list[list[str]] = [[Math("i"), "type", Math("p_i"), *map(Math, header)]]
    for i, kind, row in zip(numbers, types, counts, strict=True):
        if kind.each:
            k, first = index_of(kind)
            i = rf"{i}, \text{{ for each }} {symbol(k)} \ge {first}"
        name = kind.name if isinstance(kind.name, str) else brief(kind.name)
        grid.append([Math(i), name, *map(_entry, (kind.p, *row))])
    return [
        paragraph(f"An event of type $i$ has probability at most $p_i$, {meaning}"),
        Grid(grid),
    ]


def _entry(value: Formula) -> Math:
    """SymPy multiplies 9.53·(Δ − 1) out, and this undoes it."""
    if not symbols_of(value):
        return Math(formula(value))
    import sympy

    base, exponent = value.as_base_exp()
    if symbols_of(exponent) and base.is_Add:
        return Math(formula(sympy.Pow(sympy.factor_terms(base), exponent, evaluate=False)))
    return Math(formula(sympy.factor_terms(value) if base.is_Add else value))


def of_proof(table: Table, parts: Sequence[Part], criterion: str) -> list[Block]:
    where, title = table.where, CRITERIA[criterion].title
    scope = "" if where.is_point else rf" for every whole ${symbol(where.symbol)} \ge {where.low}$"
    opening = f"We show that {title} holds{scope}."
    if table.factor != 1:
        slack = number(1 - 1 / table.factor)
        opening += (
            rf" For the slack $\varepsilon = {slack}$, read each $p_i$ as $p_i/(1 - \varepsilon)$."
        )
    blocks: list[Block] = [paragraph(opening)]
    if not table.types:
        return blocks
    for _, alike in groupby(parts, lambda p: (type(p.proof), getattr(p.proof, "unit", None))):
        blocks += _of_parts(table, list(alike), criterion)
    return blocks


def _of_parts(table: Table, parts: list[Part], criterion: str) -> list[Block]:
    proof = parts[0].proof
    claim = _claim(table, proof)
    opening = claim.opening
    if table.by_sizes and "d_{ij}" in opening + claim.inequality:
        opening = f"Write $d_{{ij}} = s_i D_j$. {opening}"
    if proof.criterion != criterion:
        opening = f"It follows from {CRITERIA[proof.criterion].title}. {opening}"
    blocks: list[Block] = [paragraph(opening), Display(claim.inequality)]
    if written := _written_out(table, proof):
        blocks += [["For this table, that is"], Display(written)]
    by_type = isinstance(proof, proofs.Weights | proofs.Multiples)
    columns: dict[str, list[str]] = {}
    for part in parts:
        checks = checks_of(table, part)
        for i, (value, check) in enumerate(zip(_numbers(part.proof), checks, strict=True)):
            cells: dict[str, str] = {}
            if not table.where.is_point:
                cells["range"] = _range(table, part) if i == 0 else ""
            if by_type:
                cells[Math("i")] = str(i + 1)
            if value is not None:
                cells[Math(claim.letter)] = Math(number(value))
            title = "the two sides" if table.where.is_point else "the two sides, at worst"
            cells[title] = _sides(check)
            for header, cell in cells.items():
                columns.setdefault(header, []).append(cell)
    return [*blocks, Grid([list(columns), *zip(*columns.values(), strict=True)])]


def _claim(table: Table, proof: proofs.Proof) -> Claim:
    claim = _CLAIMS[type(proof)]
    if isinstance(proof, proofs.ClusterWeights) and table.by_sizes:
        claim = claim._replace(inequality=_CLUSTER_BY_SIZES)
    if isinstance(proof, proofs.OneNumber) and proof.unit is not None:
        letter, inequality = _WITH_A_UNIT[type(proof)]
        weights = _apart(table, rf"{letter}_j = p_j \exp(a s_j/\sigma)")
        unit = _apart(table, r"\sigma = ") + formula(proof.unit)
        opening = f"Take ${weights}$, where ${unit}$. It is enough that"
        return Claim(opening, _apart(table, inequality), _apart(table, "a"))
    opening = re.sub(r"\$.*?\$", lambda found: _apart(table, found[0]), claim.opening)
    return Claim(opening, _apart(table, claim.inequality), _apart(table, claim.letter))


def _apart(table: Table, ours: str) -> str:
    """One of our own formulas, with a hat on each letter that the user has taken."""
    symbols = {table.where.symbol, *(index_of(kind)[0] for kind in table.series)} - {None}
    taken = {symbol(each).strip("{}") for each in symbols}
    return _OWN_LETTER.sub(lambda m: rf"\hat{{{m[0]}}}" if m[0] in taken else m[0], ours)


def _numbers(proof: proofs.Proof) -> Sequence[Fraction | None]:
    """One for each of the proof's inequalities."""
    match proof:
        case proofs.Weights(values) | proofs.Multiples(values):
            return values
        case proofs.OneNumber(value) | proofs.SameWeight(value) | proofs.Tree(value):
            return [value]
    return [None]


def _written_out(table: Table, proof: proofs.Proof) -> str:
    """Σ D_j·p_j·(1 + a)^s_j ≤ a with the table's entries, and with what cancels taken out."""
    plain = isinstance(proof, proofs.ClusterNumber) and proof.unit is None
    if not plain or len(table.types) > _WRITTEN_OUT:
        return ""
    terms, a = [], _apart(table, "a")
    for kind in table.types:
        load = table.factor * kind.per_variable * kind.p
        term = rf"{_simplified(load, kind)} \, (1 + {a})^{{{formula(kind.size)}}}"
        if kind.each:
            k, first = index_of(kind)
            term = rf"\sum_{{{symbol(k)} \ge {first}}} {term}"
        terms.append(term)
    return " + ".join(terms) + rf" \le {a}"


def _simplified(load: Formula, kind: EventType) -> str:
    if not symbols_of(load):
        return _as_factor(load)
    import sympy

    if kind.each:
        k, first = index_of(kind)
        try:
            (term,) = separated(expression(load), k, first)
        except (Unclear, ValueError):
            return _as_factor(load)
        coefficient, ratio = sympy.factor_terms(term.coefficient), sympy.factor_terms(term.ratio)
        # Let the power take up the coefficient, as in r·r^(k − 2) = r^(k − 1).
        shift = next((n for n in range(5) if coefficient == ratio**n), 0)
        rest = coefficient / ratio**shift * term.shape
        power = rf"\left({formula(ratio)}\right)^{{{formula(k - first + shift)}}}"
        if ratio == 1:
            return _as_factor(rest)
        return power if rest == 1 else f"{_as_factor(rest)} {power}"
    return _as_factor(sympy.factor_terms(load))


def _as_factor(value: Formula) -> str:
    is_sum = not isinstance(value, Fraction) and value.is_Add
    return rf"\left({formula(value)}\right)" if is_sum else formula(value)


def _range(table: Table, part: Part) -> Math:
    name, low = symbol(table.where.symbol), number(Fraction(part.low))
    if part.high is None or part.high == part.low:
        return Math(rf"{name} \ge {low}" if part.high is None else f"{name} = {low}")
    return Math(rf"{low} \le {name} \le {number(Fraction(part.high))}")


def _sides(check: Check) -> Math:
    """Both, each rounded against the claim, with as many digits as it takes to see it."""
    try:
        with precision(2**15):
            left, right = fraction(upper(check.left)), fraction(lower(check.right))
    except Unclear:
        return Math(r"\text{too small to write}")
    for digits in range(4, 41):
        if Fraction(show(left, digits, "up")) <= Fraction(show(right, digits, "down")):
            return Math(rf"{decimal(left, digits, 'up')} \le {decimal(right, digits, 'down')}")
    return Math(rf"{number(left)} \le {number(right)}")
