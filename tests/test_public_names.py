"""The public names are those of ``public-names.txt``: each one exists, and is in the reference."""

import inspect
import re
from itertools import chain
from pathlib import Path
from pkgutil import resolve_name

import pytest
from sympy.abc import D

import lllkit as lll
from docs.extensions import reference

LINES = Path(__file__).with_name("public-names.txt").read_text(encoding="utf-8").splitlines()
LISTED = {line for line in LINES if line and not line.startswith("#")}
RECEIVED = {path.rpartition(".")[2]: path for path in chain(*reference.RECEIVED.values())}


def test_the_reference_has_the_listed_names_and_no_others():
    paths = {name: name for name in chain(*reference.exported().values())} | RECEIVED
    documented = set(paths)
    for name, path in paths.items():
        if inspect.isclass(kind := resolve_name(path)):
            members = [*reference.attributes(kind), *reference.methods(kind)]
            documented |= {f"{name}.{m}" for m in members if not hasattr(kind.__base__, m)}
    assert documented - LISTED == set()
    for name in LISTED - documented:  # a member with no entry of its own, such as an error's
        owner, _, member = name.rpartition(".")
        assert re.search(rf"``{member}``|\n *{member} : ", resolve_name(paths[owner]).__doc__), name


def received_objects():
    """An object of each class that users only receive, obtained as a user obtains it."""
    formula, draws = lll.build.cnf([[1]]), []
    source = lll.Source(formula, table={1: [False]})

    def flip(instance, event, state, draw):
        draws.append(draw)
        return {1: True}

    run = lll.solve(formula, source=source, resample=flip)
    certificate = lll.certify(lll.Profile(p=1 / (8 * D), degree=D), for_all={D: 1})
    with pytest.raises(lll.LemmaViolation) as raised:
        lll.Profile(p="1/4", degree=0).check(formula)
    return [
        draws[0],
        lll.certify(formula).scale,
        certificate,
        certificate.pieces[0],
        lll.threshold(lambda d: lll.certify(lll.Profile(p="1/64", degree=d)), 1, 100),
        raised.value,
        lll.prove(D < 2**D, for_all={D: 0}),
        lll.sample(formula, seed=0),
        lll.tau_check(formula, lll.WitnessTree(0), source).visits[0],
        lll.GaltonWatson(formula, "1/2").sample(0, seed=0),
        lll.lemmas.check(run)["properness"],
        lll.explore(run),
    ]


def test_every_listed_member_exists():
    formula = lll.build.cnf([[1]])
    received = received_objects()
    # These set some of their attributes on the object, where the class does not show them.
    exported = [
        lll.trials(formula, 2, seed=0),
        lll.sweep(lll.build.cnf, [[[1]]], 2, seed=0),
        lll.lemmas.check(formula),
        lll.ClaimCrashed(""),
        lll.LemmaViolation(""),
        lll.ReplayError(""),
        lll.SourceExhausted(""),
    ]
    for name in LISTED:
        owner, _, member = name.rpartition(".")
        if owner in RECEIVED:
            [obj] = [obj for obj in received if isinstance(obj, resolve_name(RECEIVED[owner]))]
            assert hasattr(obj, member), name
        elif owner:
            kind = resolve_name(owner)
            obj = next((obj for obj in exported if type(obj) is kind), kind)
            assert hasattr(obj, member) or member in kind.__dataclass_fields__, name
