"""What a released version pickled still opens, and says what it said then."""

import json
import pickle
from fractions import Fraction
from pathlib import Path

import pytest
import sympy

from lllkit import EventType, Profile, certify
from tests.profiles.tables import ACYCLIC, D, N, k

FOLDER = Path(__file__).parent / "pickles-b6ddf72"
SAID = json.loads((FOLDER / "said.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def work():
    return pickle.loads((FOLDER / "work.pickle").read_bytes())


@pytest.mark.parametrize("name", SAID)
def test_certificates(work, name):
    for certificate in (work[name], pickle.loads(pickle.dumps(work[name]))):
        bounds, pieces = certificate.bounds, certificate.pieces
        assert SAID[name] == {
            "reason": certificate.reason,
            "holds": certificate.holds,
            "fails_at": certificate.fails_at,
            "bounds": bounds and [str(bound) for bound in list(bounds.values())[:3]],
            "pieces": pieces and [[p.low, str(p.high), p.proved_by, str(p.a)] for p in pieces],
        }
        assert certificate.verify() == bool(certificate) and certificate.to_latex()


def test_profiles(work):
    assert work["profile with a series"] == ACYCLIC
    assert certify(work["profile with a series"].subs({D: 10, N: 86}), "cluster").verify()
    assert work["profile by neighbours"] == Profile(p=1 / (3 * D + 3), degree=D)
    assert "of a permutation" in certify(work["profile of a permutation"]).to_latex()
    p = sympy.exp(-D) / sympy.ceiling(sympy.sqrt(D))
    assert work["event type"] == EventType("odd", p, 2, sympy.Max(D, 3))


def test_results_that_hold_certificates(work):
    assert all(certificate.verify() for certificate in work["comparison"].values())
    assert work["threshold"].value == 24 and work["threshold"].certificate.verify()
    assert work["piece"].a == Fraction(3, 4) and work["piece"].weights["cycle"].has(k)
    assert work["bounds"]["cycle", 50] == work["series"].bounds["cycle", 50] > 0
