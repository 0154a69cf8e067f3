"""The files in ``version-2`` never change."""

import json
import zipfile
from fractions import Fraction
from functools import reduce
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import lllkit as lll
from lllkit import Event

FIXTURE = Path(__file__).parent / "version-2" / "wide-events.lll"


def is_odd(value):
    return value % 2 == 1


def wide_events():
    x = [lll.Variable(f"x{i}", range(3), (1, 2, 3)) for i in range(12)]
    odd = [Event(None, [variable], is_odd) for variable in x[:3]]
    return lll.Instance(
        [
            Event.count("count", {x[0]: 1, x[1]: {0, 2}, x[2]: 0}, (None, 2)),
            Event.distinct("distinct", [x[3:5], x[5:7], x[7:9]], (2, None)),
            Event.equal("equal", x[6:9], x[9:12]),
            Event.fold("fold", x[2:8], 1, lambda s, i, v: (2 * s + v) % 17, lambda s: s == 0),
            Event.all_of(
                "nested",
                [
                    Event.any_of(0, odd),
                    Event.negation(1, Event.all_equal(2, x[2:4])),
                    Event.elementary(3, {x[11]: 0}),
                ],
            ),
        ]
    )


def document(path):
    with zipfile.ZipFile(path) as archive:
        return json.loads(archive.read("lllkit.json"))


def test_the_fixture_opens_whole():
    run, instance = lll.load(FIXTURE), wide_events()
    assert run.instance == instance and run.log == lll.solve(instance, seed=92).log != []
    assert run.instance.describe("nested").startswith("is_odd: ")
    assert run.instance.probability("equal") == Fraction(14, 36) ** 3


def test_a_file_has_the_first_version_that_holds_its_content(tmp_path):
    for instance, version in (wide_events(), 2), (lll.build.cnf([[1]]), 1):
        lll.save(instance, tmp_path / "saved")
        assert document(tmp_path / "saved")["version"] == version


def test_what_could_not_be_loaded_is_not_saved(tmp_path):
    def deeper(event, i):
        part = Event.elementary(None, {lll.Variable(i): 0})
        return (Event.all_of if i % 2 else Event.any_of)("A", [event, part])

    instance = lll.Instance([reduce(deeper, range(40), Event.all_of(None, []))])
    with pytest.raises(lll.InputError, match="too deeply"):
        lll.save(instance, tmp_path / "saved")
    assert not list(tmp_path.iterdir())


def numbers_in(node):
    keys = range(len(node)) if isinstance(node, list) else node if isinstance(node, dict) else ()
    for key in keys:
        if isinstance(node[key], int):
            yield node, key
        yield from numbers_in(node[key])


@given(st.data())
def test_a_wrong_number_gives_an_error_or_a_sound_instance(tmp_path_factory, data):
    path, changed = tmp_path_factory.getbasetemp() / "changed", document(FIXTURE)
    changed["object"] = {"instance": 0}
    places = list(numbers_in(changed["instances"][0]["conditions"]))
    node, key = places[data.draw(st.integers(0, len(places) - 1))]
    node[key] = data.draw(st.sampled_from([-3, -2, -1, 0, 1, 2, 5, 10**20, False, True]))
    with zipfile.ZipFile(FIXTURE) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            new.writestr(name, json.dumps(changed) if name == "lllkit.json" else old.read(name))
    try:
        instance = lll.load(path)
    except lll.InputError as error:
        assert "damaged" in str(error)
        return
    assert all(0 <= instance.probability(name) <= 1 for name in instance.events)
    logs = [lll.solve(instance, seed=1, max_steps=9, compiled=c).log for c in (False, None)]
    assert logs[0] == logs[1]
