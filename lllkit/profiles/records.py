"""A profile's certificate as rows of data."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from lllkit.criteria.catalog import CRITERIA
from lllkit.criteria.certificate import Certificate
from lllkit.criteria.exporting import cell, weight_cells
from lllkit.inequalities.checker.trees import Formula
from lllkit.inequalities.formulas.entries import for_users, read_entry
from lllkit.inequalities.formulas.functions import substituted
from lllkit.inequalities.formulas.writing import written
from lllkit.profiles.event_type import kind_of
from lllkit.profiles.kind import Kind, index_of
from lllkit.profiles.profile import Profile, kinds_of
from lllkit.profiles.results import Piece
from lllkit.support.latex.text import plain


def type_records(
    certificate: Certificate, profile: Profile, pieces: Sequence[Piece] | None, exact: bool
) -> list[dict[str, Any]]:
    """A yes has the first terms of a series, or under ``for_all`` each type in each piece."""

    def row(name: Any, p: Formula, numbers: dict[str, Any]) -> dict[str, Any]:
        flags = {"failing": name in certificate.failing, "assumed": False}
        return {"type": plain(name), "probability": _entry(p, exact)} | numbers | flags

    kinds = kinds_of(profile)
    if pieces:
        return [row(k.name, k.p, _in_piece(piece, k, exact)) for piece in pieces for k in kinds]
    if certificate.bounds is None:
        return [row(k.name, k.p, _weights(certificate, k.name, exact)) for k in kinds]
    return [
        row(key, _probability(profile, key), _weights(certificate, key, exact))
        for key in certificate.bounds
    ]


def _weights(certificate: Certificate, key: Any, exact: bool) -> dict[str, Any]:
    columns = {"x": certificate.x, "mu": certificate.mu, "bound": certificate.bounds}
    values = {label: column and column[key] for label, column in columns.items()}
    if all(isinstance(value, Fraction | None) for value in values.values()):
        return weight_cells(certificate, key, exact)
    return {
        k: v if v is None else _entry(read_entry(v, "a weight"), exact) for k, v in values.items()
    }


def _probability(profile: Profile, key: Any) -> Formula:
    if key in profile.types and not profile.types[key].each:
        return kind_of(profile.types[key]).p
    name, k = key
    series = kind_of(profile.types[name])
    return substituted(series.p, {index_of(series)[0]: Fraction(k)})


def _in_piece(piece: Piece, kind: Kind, exact: bool) -> dict[str, Any]:
    cells: dict[str, Any] = {"x": None, "mu": None, "bound": None}
    if letter := CRITERIA[piece.proved_by].weights:
        cells[letter] = _entry(read_entry(piece.weights[kind.name], "a weight"), exact)
    return cells | {"low": piece.low, "high": piece.high}


def _entry(entry: Formula, exact: bool) -> Any:
    """What is not rational stays a formula if ``exact``, and otherwise becomes its text."""
    if isinstance(entry, Fraction):
        return cell(entry, exact)
    return for_users(entry) if exact else written(entry)
