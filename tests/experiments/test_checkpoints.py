"""Sweeps on NumPy grids, and checkpoints that something else touches."""

import errno
import json
import os
import runpy
import shutil
import signal
import subprocess
import sys
from collections import namedtuple
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import lllkit as lll
from lllkit.experiments import checkpoint

FORMULA = lll.build.cnf([[1, 2], [-2, 3]])
Pair = namedtuple("Pair", "a b")

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs flock, fork or an open rename")


def swept(path, midway=lambda: None):
    """Three points of four batches, with a call between the first and the second."""

    def builder(point):
        if point == 1:
            midway()
        return FORMULA

    return lll.sweep(builder, range(3), 4, seed=1, checkpoint=path).records()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "sweep.jsonl"


@pytest.fixture
def whole(tmp_path):
    swept(tmp_path / "undisturbed")
    return (tmp_path / "undisturbed").read_bytes()


@pytest.mark.parametrize(
    ("grid", "plain"),
    [
        (np.arange(2), [0, 1]),
        (np.arange(4).reshape(2, 2), [[0, 1], [2, 3]]),
        (np.array([0.5], np.float32), [0.5]),
        (np.array([0.5], np.longdouble), [0.5]),
        (np.array(["2020-01-01"], "M8[D]"), ["2020-01-01"]),
        ([(np.uint8(1), [np.str_("a")]), Pair(np.int8(1), 2)], [(1, ["a"]), Pair(1, 2)]),
        ({"a": np.True_, "b": np.array(3), "c": np.arange(2)}, {"a": True, "b": 3, "c": [0, 1]}),
        ([{"a": {np.int64(1): np.False_}}], [{"a": {1: False}}]),
    ],
)
def test_a_numpy_grid_gives_the_records_of_a_plain_one(grid, plain, path):
    def run(grid, **options):
        return lll.sweep(lambda *_, **__: FORMULA, grid, 2, seed=1, **options)

    for _ in ("written", "resumed"):
        result = run(grid, checkpoint=path)
        assert json.dumps(result.records()) == json.dumps(run(plain).records())
        assert repr(result) == repr(run(plain))


def test_a_builder_gets_the_point_as_it_was_given():
    seen = []
    lll.sweep(lambda p: seen.append(type(p)) or FORMULA, np.array([0.1], np.float32), 1)
    assert seen == [np.float32]


def test_a_numpy_grid_resumes_a_version_1_checkpoint(path):
    lines = (Path(__file__).parent / "version-1.jsonl").read_bytes().splitlines(keepends=True)
    path.write_bytes(b"".join(lines[:2]))
    grid = {"n": np.array([20]), "m": np.array([20, 40, 60], np.int32)}
    lll.sweep(lll.build.random_ksat, grid, np.int64(2), checkpoint=path)
    assert path.read_bytes() == b"".join(lines)


def test_a_second_sweep_is_refused_until_the_first_ends(path, whole):
    def second():
        with pytest.raises(lll.InputError, match=r"sweep\.jsonl: another sweep is using it"):
            swept(path)

    assert swept(path, second) == swept(path)
    assert path.read_bytes() == whole


def test_every_failure_releases_the_lock(path, whole):
    with pytest.raises(ZeroDivisionError) as kept:  # its traceback keeps the frames alive
        swept(path, lambda: 1 / 0)
    begun = path.read_bytes()
    path.write_bytes(begun + b"damage\n")
    with pytest.raises(lll.InputError, match="damaged") as also_kept:
        swept(path)
    path.write_bytes(begun + b'{"torn')
    swept(path)
    assert path.read_bytes() == whole and kept and also_kept


@posix
def test_a_killed_sweep_leaves_no_lock_with_its_forked_worker(path):
    script = """if True:
        import os, sys
        from lllkit.experiments.checkpoint import Checkpoint
        with Checkpoint(sys.argv[1]):
            if os.fork() == 0:
                print(flush=True)
            sys.stdin.read()
    """
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script, path], **pipes) as other:
        other.stdout.readline()
        with pytest.raises(lll.InputError, match="another sweep is using it"):
            swept(path)
        other.kill()
        assert other.wait() == -signal.SIGKILL
        assert swept(path) == swept(None)


@posix
@pytest.mark.parametrize("how", ["moved", "deleted", "replaced by a copy"])
def test_a_file_that_goes_away_is_written_again(path, whole, how):
    other = path.with_name("other")
    actions = {
        "moved": lambda: path.rename(other),
        "deleted": path.unlink,
        "replaced by a copy": lambda: Path(shutil.copy(path, other)).replace(path),
    }
    path.touch(0o600)
    with pytest.warns(UserWarning, match="written again") as caught:
        swept(path, actions[how])
    assert [warning.filename for warning in caught] == [__file__]
    assert path.read_bytes() == whole and path.stat().st_mode & 0o777 == 0o600
    if how == "moved":
        swept(other)
        assert other.read_bytes() == whole


@pytest.mark.parametrize("how", ["added to", "shortened", pytest.param("replaced", marks=posix)])
def test_what_another_wrote_is_left_as_it_is(path, how):
    written = []

    def meddle():
        written.append(path.read_bytes() + b"more\n" if how == "added to" else b"mine\n")
        if how == "replaced":
            path.unlink()
        path.write_bytes(written[0])

    with pytest.raises(lll.InputError, match="something else changed it"):
        swept(path, meddle)
    assert [path.read_bytes()] == written


def test_a_change_of_directory_does_not_move_the_file(path, whole, monkeypatch):
    monkeypatch.chdir(path.parent)
    os.mkdir("elsewhere")
    swept(path.name, lambda: os.chdir("elsewhere"))
    assert path.read_bytes() == whole and not os.listdir()


def test_a_file_system_without_locks(path, whole, monkeypatch):
    def unsupported(file, held):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(checkpoint, "_set_lock", unsupported)
    with pytest.warns(UserWarning, match="cannot be locked") as caught:
        swept(path)
    assert path.read_bytes() == whole and caught[0].filename == __file__


def test_a_read_only_checkpoint_serves_if_it_is_complete(path, whole, monkeypatch):
    def denied(*_, **__):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(os, "open", denied)  # a mode would not stop root
    path.write_bytes(whole)
    assert swept(path) == swept(None)
    path.write_bytes(whole[:-5])
    with pytest.raises(lll.InputError, match="cannot be written: Permission denied"):
        swept(path)


def test_the_calls_that_lock_on_windows(path, monkeypatch):
    held = {}

    def locking(descriptor, mode, count):
        place = os.lseek(descriptor, 0, os.SEEK_CUR), count
        if mode == "unlock":
            assert held.pop(place) == descriptor
        elif held.setdefault(place, descriptor) != descriptor:
            raise PermissionError(errno.EACCES, "Permission denied")

    msvcrt = SimpleNamespace(locking=locking, LK_NBLCK="lock", LK_UNLCK="unlock")
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "msvcrt", msvcrt)
        patch.setattr(sys, "platform", "win32")
        windows = runpy.run_path(checkpoint.__file__)["Checkpoint"]
    with windows(path) as first:
        first.begin(seed=1)
        with pytest.raises(lll.InputError, match="another sweep is using it"), windows(path):
            pass
    assert not held and json.loads(path.read_bytes())["seed"] == 1
