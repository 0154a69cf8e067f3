import io
import json
import zipfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lllkit as lll
from lllkit import strategies
from tests.saving.saved import objects

OBJECTS = objects()
FIXTURES = Path(__file__).parent / "version-1"


def facts(obj):
    """All that a user can see, with the types of names."""
    if isinstance(obj, lll.Instance):
        variables = [(repr(name), obj.variable(name)) for name in obj.variables]
        events = [
            (repr(e), obj.vbl(e), obj.probability(e), obj.neighbors(e, True)) for e in obj.events
        ]
        return [type(name) for name in obj.variables], [v for _, v in variables], events, obj.seed
    if isinstance(obj, lll.Run):
        names = "log rounds solved reason assignment select seed threshold list_size expectations"
        shown = [getattr(obj, name, None) for name in names.split()]
        return facts(obj.instance), obj.source.seed, obj.source.table, shown
    if isinstance(obj, lll.Certificate):
        x = obj.x and [round(float(value), 9) for value in obj.x.values()]
        return obj.holds, obj.criterion, obj.epsilon, obj.failing, obj.verify(), x, obj.chain
    return obj.found, obj.tried, obj.nontrivial, obj.message, facts(obj.example)


@pytest.mark.parametrize("name", OBJECTS)
def test_round_trip_and_version_1(name, tmp_path):
    lll.save(OBJECTS[name], tmp_path / "work")
    assert facts(lll.load(tmp_path / "work")) == facts(OBJECTS[name])
    assert facts(lll.load(FIXTURES / f"{name}.lll")) == facts(OBJECTS[name])


@settings(max_examples=40)
@given(strategies.runs(), st.sampled_from(["symmetric", "general", "cluster", "shearer"]))
def test_drawn_objects_round_trip(tmp_path_factory, run, criterion):
    path, certificate = (
        tmp_path_factory.getbasetemp() / "drawn",
        lll.certify(run.instance, criterion),
    )
    lll.save((run, certificate, lll.WitnessTree.parse("A[(1, 2)]")), path)
    again, proof, tree = lll.load(path)
    assert again.instance == run.instance and again.instance is proof.instance
    assert (facts(again), proof.bounds, proof.reason) == (
        facts(run),
        certificate.bounds,
        certificate.reason,
    )
    assert str(tree) == "A[(1, 2)]"


def test_a_refused_or_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "work"
    path.write_text("old")
    for variable in (lll.Variable.continuous("u", float), lll.Variable(object())):
        with pytest.raises(lll.InputError, match="cannot be saved"):
            lll.save(lll.Instance([], [variable]), path)

    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(lll.InputError, match="No space left"):
        lll.save(OBJECTS["run"], path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def edited(name, change, folder=FIXTURES):
    """The fixture with a change to its document and arrays, in a sound archive."""
    with zipfile.ZipFile(folder / f"{name}.lll") as archive:
        members = {member: bytearray(archive.read(member)) for member in archive.namelist()}
    document = json.loads(members["lllkit.json"])
    change(document, members)
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for member, content in (members | {"lllkit.json": json.dumps(document)}).items():
            archive.writestr(member, content)
    return io.BytesIO(stream.getvalue())


def zeroed(*path):
    def change(document, members):
        for key in path:
            document = document[key]
        members[f"arrays/{document}"][:] = bytes(len(members[f"arrays/{document}"]))

    return change


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("run", lambda document, _: document.update(version=99), "version 99.*upgrade"),
        ("run", zeroed("instances", 0, "var"), "a variable twice"),
        ("parallel-run", zeroed("object", "run", "log"), "step [01] resamples"),
        ("refusal", lambda d, _: d["object"]["certificate"].update(holds=True), "checked again"),
        (
            "certificate",
            lambda d, _: d["object"]["certificate"].update(epsilon={"fraction": ["1", "9"]}),
            "checked again",
        ),
    ],
)
def test_forgeries(name, change, message):
    with pytest.raises(lll.InputError, match=message):
        lll.load(edited(name, change))


def test_a_file_cut_short():
    with pytest.raises(lll.InputError, match="damaged"):
        lll.load(io.BytesIO((FIXTURES / "run.lll").read_bytes()[:-30]))


@settings(max_examples=settings().max_examples * 4)
@given(st.sampled_from(list(OBJECTS)), st.randoms(use_true_random=False))
def test_any_damage_gives_an_error_or_a_sound_object(name, random):
    def change(document, members):
        array = members[random.choice(sorted(members))]
        if array and random.random() < 0.4:
            array[random.randrange(len(array))] = random.choice([0, 1, 3, 255])
            return
        places, stack = [], [document]
        for node in stack:
            keys = list(node) if isinstance(node, dict) else range(len(node))
            places += [(node, key) for key in keys]
            stack += [node[key] for key in keys if isinstance(node[key], dict | list)]
        node, key = random.choice(places)
        node[key] = random.choice([None, -1, 0, 2, 10**6, "x", [], {}, 1.5, True])

    try:
        loaded = lll.load(edited(name, change))
    except lll.LLLError:
        return
    assert repr(loaded)
    assert not isinstance(loaded, lll.Certificate) or loaded.verify() == bool(loaded)
    if isinstance(instance := getattr(loaded, "instance", loaded), lll.Instance):
        run = lll.solve(instance, seed=1, max_steps=20)
        assert run.log == lll.solve(instance, seed=1, max_steps=20, compiled=False).log
