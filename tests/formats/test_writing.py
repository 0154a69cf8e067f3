"""What a written file gives away."""

import os
import stat
import sys

import pytest

import lllkit as lll

FORMULA = lll.build.cnf([[1, 2], [-2, 3]])

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs modes and groups")


@pytest.fixture(autouse=True)
def usual_umask():
    before = os.umask(0o022)
    yield
    os.umask(before)


@pytest.mark.parametrize("suffix", [".gz", ".bz2", ".xz"])
def test_an_archive_holds_no_name_and_no_time(tmp_path, monkeypatch, suffix):
    first, second = tmp_path / f"a{suffix}", tmp_path / f"b{suffix}"
    lll.write_cnf(FORMULA, first)
    monkeypatch.setattr("time.time", lambda: 1e9)
    lll.write_cnf(FORMULA, second)
    assert first.read_bytes() == second.read_bytes() and lll.read(first) == FORMULA


@posix
@pytest.mark.parametrize("write", [lll.save, lll.write_cnf])
@pytest.mark.parametrize("mode", [0o600, 0o640, 0o666])
def test_a_draft_is_private_from_its_creation(tmp_path, monkeypatch, write, mode):
    path, seen, create = tmp_path / "f", [], os.open

    def watched(*arguments, **options):
        descriptor = create(*arguments, **options)
        seen.append(stat.S_IMODE(os.fstat(descriptor).st_mode))
        return descriptor

    write(FORMULA, path)
    assert stat.S_IMODE(path.stat().st_mode) == 0o644  # a new file follows the umask
    path.chmod(mode)
    monkeypatch.setattr(os, "open", watched)
    write(FORMULA, path)
    assert seen == [0o600] and stat.S_IMODE(path.stat().st_mode) == mode


@posix
def test_another_group_gains_nothing(tmp_path, monkeypatch):
    path = tmp_path / "f"
    path.touch(0o640)
    groups = {*os.getgroups(), *([4242] if os.geteuid() == 0 else [])} - {path.stat().st_gid}
    if not groups:
        pytest.skip("needs a second group")
    os.chown(path, -1, min(groups))
    lll.save(FORMULA, path)
    assert (path.stat().st_gid, stat.S_IMODE(path.stat().st_mode)) == (min(groups), 0o640)

    def denied(*_):
        raise PermissionError

    monkeypatch.setattr(os, "chown", denied)
    lll.save(FORMULA, path)
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
