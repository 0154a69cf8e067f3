"""Permutations and choices in saved files. The fixture never changes."""

import json
import zipfile
from fractions import Fraction
from pathlib import Path

import pytest

import lllkit as lll
from tests.permutations import addition_table, derangements
from tests.steps import walksat

FIXTURE = Path(__file__).parent / "version-2" / "permutations.lll"


def objects():
    pi, seat, x = lll.Permutation("pi", 6), lll.Permutation("seat", "ab", 9), lll.Variable("x")
    events = [
        lll.Event.elementary("cells", {pi[0]: 0, pi[1]: 1}),
        lll.Event("padded", [pi[2], pi[3], seat["a"]], lambda a, b, s: False),
        lll.Event.count("kept", {pi[4]: [], seat["a"]: 0, x: 1}, (None, 1)),
        lll.Event.all_equal("across", [pi[5], seat["b"], x]),
    ]
    instance = lll.Instance(events)
    table = {("pi", 0): [0], ("pi", 1): [1], ("seat", "a"): [0], "x": [1]}
    return {
        "run": lll.solve(instance, source=lll.Source(instance, 1, table, choices=[3, 0])),
        "certificate": lll.certify(instance, "cluster", lopsided=True),
        "latin": lll.build.latin_transversal(addition_table(3)),
    }


def test_the_fixture_opens_whole():
    old, new = lll.load(FIXTURE), objects()
    assert old["run"].instance == new["run"].instance and old["latin"] == new["latin"]
    assert old["run"].log == new["run"].log != [] and old["run"].source.choices == (3, 0)
    assert old["run"].assignment == new["run"].assignment
    assert old["run"].instance.probability("kept") == Fraction(1, 18)
    assert old["certificate"].verify()


def test_a_users_step_is_refused_by_name_and_the_advice_works(tmp_path):
    run = lll.solve(lll.build.random_ksat(9, 20, seed=0), seed=1, resample=walksat)
    with pytest.raises(lll.InputError, match="the step walksat cannot be saved"):
        lll.save({"run": run}, tmp_path / "saved")
    lll.save((run.instance, run.source, list(run.log)), tmp_path / "saved")
    assert lll.replay(*lll.load(tmp_path / "saved"), resample=walksat).assignment == run.assignment


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('{"tuple":[0,1,2]}', '{"tuple":[0,2,1]}', "not its positions"),
        ('{"tuple":[0,1,2]}', '{"tuple":[0,1]}', "not its positions"),
        ('{"tuple":[0,1,2]}', '{"tuple":[0,1,2,3]}', "a permutation is invalid"),
        ('"shares":[1,1,1]', '"shares":[1,2,1]', "a permutation is invalid"),
    ],
)
def test_a_damaged_permutation(old, new, message, tmp_path):
    lll.save(derangements(3), tmp_path / "sound")
    with (
        zipfile.ZipFile(tmp_path / "sound") as sound,
        zipfile.ZipFile(tmp_path / "bad", "w") as bad,
    ):
        assert json.loads(sound.read("lllkit.json"))["version"] == 2
        for name in sound.namelist():
            bad.writestr(name, sound.read(name).replace(old.encode(), new.encode()))
    with pytest.raises(lll.InputError, match=message):
        lll.load(tmp_path / "bad")
