"""A table and its proof, as a referee would want to read them."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from lllkit.criteria.catalog import CRITERIA
from lllkit.profiles import proofs
from lllkit.profiles.arithmetic.reals import Unclear, fraction, lower, precision, upper
from lllkit.profiles.arithmetic.sequences import separated
from lllkit.profiles.formulas.algebra import raised
from lllkit.profiles.formulas.polynomials import content_apart
from lllkit.profiles.formulas.tree import (
    Formula,
    Leaf,
    Node,
    base_and_exponent,
    factors_of,
    head_of,
    joined,
    symbols_of,
)
from lllkit.profiles.kind import Kind, index_of
from lllkit.profiles.notation import Notation
from lllkit.profiles.proofs import Part
from lllkit.profiles.table import Table
from lllkit.profiles.verification import Check, checks_of
from lllkit.support.latex.blocks import Block, Display, Grid, Math
from lllkit.support.latex.formulas import decimal, number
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
_CLUSTER_BY_SIZES = r"p_i \le \mu_i \Bigl(1 + \sum_j D_j \mu_j\Bigr)^{-s_i}"
_WITH_A_UNIT = {
    proofs.GeneralNumber: ("x", r"\sigma \sum_j -D_j \log(1 - x_j) \le a"),
    proofs.ClusterNumber: (r"\mu", r"\sigma \sum_j D_j \mu_j \le a"),
}


def of_table(table: Table, permutation: bool = False) -> list[Block]:
    types, notation = table.types, Notation(table)
    if not types:
        return [["There are no events."]]
    numbers = [str(i + 1) for i in range(len(types))]
    counts: list[tuple[Formula, ...]]
    if table.by_sizes:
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
        counts = [tuple(table.count(kind, other) for other in types) for kind in types]
    grid: list[list[str]] = [[notation.ours("i"), "type", *map(notation.ours, ["p_i", *header])]]
    for i, kind, row in zip(numbers, types, counts, strict=True):
        if kind.each:
            i = rf"{i}, \text{{ for each }} {_indices(notation, kind)}"
        name = kind.name if isinstance(kind.name, str) else brief(kind.name)
        entries = (Math(notation.of(_factored(entry))) for entry in (kind.p, *row))
        grid.append([Math(i), name, *entries])
    opening = f"An event of type $i$ has probability at most $p_i$, {meaning}"
    return [notation.paragraph(opening), Grid(grid)]


def _indices(notation: Notation, series: Kind) -> str:
    k, first = index_of(series)
    return rf"{notation.letter(k)} \ge {number(Fraction(first))}"


def _factored(value: Formula) -> Formula:
    """For reading only: 9.53·(Δ − 1) is kept multiplied out, and this undoes it."""
    base, exponent = base_and_exponent(value)
    if symbols_of(exponent):
        return Node("Pow", (_factored(base), exponent))
    content, rest = content_apart(value)
    return joined("Mul", [factor for factor in (content, *factors_of(rest)) if factor != 1])


def of_proof(table: Table, parts: Sequence[Part], criterion: str) -> list[Block]:
    notation, where = Notation(table), table.where
    opening = [f"We show that {CRITERIA[criterion].title} holds"]
    if not where.is_point:
        opening += [" for every whole ", _range(notation, table, where.low, None)]
    opening.append(".")
    if table.factor != 1:
        slack = number(1 - 1 / table.factor)
        opening += notation.paragraph(
            rf" For the slack $\varepsilon = {slack}$, read each $p_i$ as $p_i/(1 - \varepsilon)$."
        )
    blocks: list[Block] = [opening]
    if not table.types:
        return blocks
    for _, alike in groupby(parts, lambda p: (type(p.proof), getattr(p.proof, "unit", None))):
        blocks += _of_parts(notation, table, list(alike), criterion)
    return blocks


def _of_parts(notation: Notation, table: Table, parts: list[Part], criterion: str) -> list[Block]:
    proof = parts[0].proof
    claim = _claim(table, proof)
    opening = claim.opening
    if table.by_sizes and "d_{ij}" in opening + claim.inequality:
        opening = f"Write $d_{{ij}} = s_i D_j$. {opening}"
    if proof.criterion != criterion:
        opening = f"It follows from {CRITERIA[proof.criterion].title}. {opening}"
    words = notation.paragraph(opening)
    if isinstance(proof, proofs.OneNumber) and proof.unit is not None:
        words += [
            Math(notation.ours(r"\sigma = ") + notation.of(proof.unit)),
            ". It is enough that",
        ]
    blocks: list[Block] = [words, Display(notation.ours(claim.inequality))]
    if written := _written_out(notation, table, proof):
        blocks += [["For this table, that is"], Display(written)]
    by_type = isinstance(proof, proofs.Weights | proofs.Multiples)
    columns: dict[str, list[str]] = {}
    for part in parts:
        checks = checks_of(table, part)
        for i, (value, check) in enumerate(zip(_numbers(part.proof), checks, strict=True)):
            cells: dict[str, str] = {}
            if not table.where.is_point:
                cells["range"] = _range(notation, table, part.low, part.high) if i == 0 else ""
            if by_type:
                cells[notation.ours("i")] = str(i + 1)
            if value is not None:
                cells[notation.ours(claim.letter)] = Math(number(value))
            title = "the two sides" if table.where.is_point else "the two sides, at worst"
            cells[title] = _sides(check)
            for header, cell in cells.items():
                columns.setdefault(header, []).append(cell)
    return [*blocks, Grid([list(columns), *zip(*columns.values(), strict=True)])]


def _claim(table: Table, proof: proofs.Proof) -> Claim:
    """With a unit, the opening breaks off where the unit is to be given."""
    claim = _CLAIMS[type(proof)]
    if isinstance(proof, proofs.ClusterWeights) and table.by_sizes:
        return claim._replace(inequality=_CLUSTER_BY_SIZES)
    if isinstance(proof, proofs.OneNumber) and proof.unit is not None:
        letter, inequality = _WITH_A_UNIT[type(proof)]
        return Claim(rf"Take ${letter}_j = p_j \exp(a s_j/\sigma)$, where ", inequality, "a")
    return claim


def _numbers(proof: proofs.Proof) -> Sequence[Fraction | None]:
    """One for each of the proof's inequalities."""
    match proof:
        case proofs.Weights(values) | proofs.Multiples(values):
            return values
        case proofs.OneNumber(value) | proofs.SameWeight(value) | proofs.Tree(value):
            return [value]
    return [None]


def _written_out(notation: Notation, table: Table, proof: proofs.Proof) -> str:
    """Σ D_j·p_j·(1 + a)^s_j ≤ a with the table's entries, and with what cancels taken out."""
    plain = isinstance(proof, proofs.ClusterNumber) and proof.unit is None
    if not plain or len(table.types) > _WRITTEN_OUT:
        return ""
    terms, a = [], notation.ours("a")
    for kind in table.types:
        load = _simplified(table.factor * kind.per_variable * kind.p, kind)
        factor = (
            rf"\left({notation.of(load)}\right)" if head_of(load) == "Add" else notation.of(load)
        )
        term = rf"{factor} \, (1 + {a})^{{{notation.of(kind.size)}}}"
        terms.append(rf"\sum_{{{_indices(notation, kind)}}} {term}" if kind.each else term)
    return " + ".join(terms) + rf" \le {a}"


def _simplified(load: Formula, kind: Kind) -> Formula:
    """For reading only. The load of a series becomes one power, times what is left."""
    if not kind.each:
        return _factored(load)
    k, first = index_of(kind)
    try:
        (term,) = separated(load, k, first)
    except (Unclear, ValueError):
        return load
    if term.ratio in (0, 1):
        return load
    # Let the power take up the coefficient, as in r·r^(k − 2) = r^(k − 1).
    shift = next((n for n in range(5) if term.coefficient == raised(term.ratio, Fraction(n))), 0)
    rest = term.coefficient / raised(term.ratio, Fraction(shift)) * term.shape
    power = Node("Pow", (_factored(term.ratio), Leaf(k) - first + shift))
    return joined("Mul", [f for f in (*factors_of(_factored(rest)), power) if f != 1])


def _range(notation: Notation, table: Table, low: int, high: int | None) -> Math:
    name, first = notation.letter(table.where.symbol), number(Fraction(low))
    if high is None or high == low:
        return Math(rf"{name} \ge {first}" if high is None else f"{name} = {first}")
    return Math(rf"{first} \le {name} \le {number(Fraction(high))}")


def _sides(check: Check) -> Math:
    """Both, each rounded against the claim, with as many digits as it takes to see it."""
    try:
        with precision(2**15):
            left, right = fraction(upper(check.left)), fraction(lower(check.right))
    except Unclear:
        return Math(r"\text{too small to write}")
    for digits in range(4, 41):
        if _read(show(left, digits, "up")) <= _read(show(right, digits, "down")):
            return Math(rf"{decimal(left, digits, 'up')} \le {decimal(right, digits, 'down')}")
    return Math(rf"{number(left)} \le {number(right)}")


def _read(text: str) -> Fraction | Decimal:
    """A decimal keeps its exponent apart, however large that is."""
    return Fraction(text) if "/" in text else Decimal(text)
