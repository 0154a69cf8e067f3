"""A profile's certificate as rows of data."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from lllkit.criteria.catalog import CRITERIA
from lllkit.criteria.certificate import Certificate
from lllkit.criteria.exporting import cell, weight_cells
from lllkit.profiles.arithmetic.evaluation import Formula
from lllkit.profiles.entries import read_entry, substituted, written
from lllkit.profiles.event_type import EventType, index_of
from lllkit.profiles.profile import Profile
from lllkit.profiles.results import Piece
from lllkit.support.latex.text import plain


def type_records(
    certificate: Certificate, profile: Profile, pieces: Sequence[Piece] | None, exact: bool
) -> list[dict[str, Any]]:
    """A yes has the first terms of a series, or under ``for_all`` each type in each piece."""

    def row(name: Any, p: Formula, numbers: dict[str, Any]) -> dict[str, Any]:
        flags = {"failing": name in certificate.failing, "assumed": False}
        return {"type": plain(name), "probability": _entry(p, exact)} | numbers | flags

    kinds = profile.types.values()
    if pieces:
        return [row(k.name, k.p, _in_piece(piece, k, exact)) for piece in pieces for k in kinds]
    if certificate.bounds is None:
        return [row(k.name, k.p, weight_cells(certificate, k.name, exact)) for k in kinds]
    return [
        row(key, _probability(profile, key), weight_cells(certificate, key, exact))
        for key in certificate.bounds
    ]


def _probability(profile: Profile, key: Any) -> Formula:
    if key in profile.types and not profile.types[key].each:
        return profile.types[key].p
    name, k = key
    series = profile.types[name]
    return substituted(series.p, {index_of(series)[0]: Fraction(k)})


def _in_piece(piece: Piece, kind: EventType, exact: bool) -> dict[str, Any]:
    cells: dict[str, Any] = {"x": None, "mu": None, "bound": None}
    if letter := CRITERIA[piece.proved_by].weights:
        cells[letter] = _entry(piece.weights[kind.name], exact)
    return cells | {"low": piece.low, "high": piece.high}


def _entry(entry: Formula, exact: bool) -> Any:
    """What is not rational stays a formula if ``exact``, and otherwise becomes its text."""
    entry = read_entry(entry, "an entry")
    if isinstance(entry, Fraction):
        return cell(entry, exact)
    return entry if exact else written(entry)
