"""Saving over a file that holds something else, and files that belong to someone else."""

import errno
import os
import shutil
import stat

import pytest
from helpers import QUARTERS, SQUARE, bowl, drive, files_in, run

import bopelites as bop
from bopelites.storage import sharing

load = bop.BOPElites.load
pytestmark = pytest.mark.filterwarnings("error")
posix = pytest.mark.skipif(os.name != "posix", reason="it needs POSIX permissions")


@pytest.fixture
def path(tmp_path):
    run(bowl, 6).save(tmp_path / "s.json")
    return tmp_path / "s.json"


def backups(path):
    return sorted(path.parent.glob("s.backup-*.json"))


def stale_copy(path):
    copy = load(shutil.copy(path, path.with_name("copy.json")))
    drive(load(path), bowl, 1).save(path)
    return copy


def with_notes(path):
    opt, again = load(path), bop.BOPElites(SQUARE, QUARTERS)
    opt.tell([0, 0], 1, 1, info={"lot": "A"})
    opt.save(path)
    again.tell(opt.history)
    return again


def one_replicate_short(path):
    opt, again = load(path), load(shutil.copy(path, path.with_name("copy.json")))
    opt.tell([[0, 0], [0, 0]], [1, 1], [1, 1])
    again.tell([0, 0], 1, 1)
    opt.save(path)
    return again


def replaced_by(text):
    def prepare(path):
        opt = load(path)
        path.write_text(text(path.read_text()))
        return opt

    return prepare


LOSSES = {
    "a new optimiser": lambda path: bop.BOPElites(SQUARE, QUARTERS, seed=0),
    "more results, but others": lambda path: run(bowl, 9, seed=1),
    "other niches": lambda path: run(bowl, 3, niches=bop.Niches({"speed": [0.5]})),
    "a stale copy": stale_copy,
    "the results without their notes": with_notes,
    "one replicate short": one_replicate_short,
    "a damaged study": replaced_by(lambda text: text[:-50]),
    "a table": replaced_by(lambda text: "x0,x1,objective\n0,0,1\n"),
}


@pytest.mark.parametrize("prepare", LOSSES.values(), ids=LOSSES)
def test_results_that_a_save_would_discard_are_kept_and_named(path, prepare):
    opt = prepare(path)
    before = path.read_bytes()
    with pytest.warns(UserWarning) as caught:
        opt.save(path)
    (backup,) = backups(path)
    assert backup.read_bytes() == before and str(backup) in str(caught[0].message)
    assert load(path).history.equals(opt.history)
    opt.save(path)
    assert backups(path) == [backup]


def test_a_study_in_a_newer_format_is_never_lost(path):
    opt = load(path)
    path.write_text(path.read_text().replace('"version": 4', '"version": 99'))
    with pytest.raises(ValueError, match="upgrade"):
        opt.save(path)
    with pytest.warns(UserWarning, match="kept as"):
        run(bowl, 1).save(path)


def test_a_backups_name_is_never_used_again(path):
    names = set()
    for seed in range(1, 4):
        with pytest.warns(UserWarning, match="kept as"):
            run(bowl, 2, seed=seed).save(path)
        (backup,) = backups(path)
        names.add(backup)
        backup.unlink()
    assert len(names) == 3


def test_no_backup_is_made_when_nothing_is_lost_or_on_request(path):
    copy = load(shutil.copy(path, path.with_name("copy.json")))
    copy.withdraw(0)
    drive(copy, bowl, 2).save(path)
    wider = bop.Box([(0, 1)] * 3)
    load(path).revised(space=wider, niches=bop.Niches([0.5]), fill={"x2": 0}).save(path)
    bop.BOPElites(SQUARE, QUARTERS).save(path, overwrite=True)
    assert load(path).history.empty
    run(bowl, 1).save(path)
    path.write_text("")
    run(bowl, 1, seed=1).save(path)
    assert not backups(path)


def test_if_the_backup_cannot_be_written_the_old_file_stays(path, monkeypatch):
    def full(source, target):
        raise OSError("no space left")

    before = path.read_bytes()
    monkeypatch.setattr(shutil, "copyfileobj", full)
    with pytest.raises(OSError, match="no space"):
        bop.BOPElites(SQUARE, QUARTERS).save(path)
    assert path.read_bytes() == before and files_in(path.parent) == [path]


def test_a_checkpoint_stays_where_it_was_when_the_function_changes_folder(tmp_path, monkeypatch):
    def wandering(x):
        os.mkdir("job")
        os.chdir("job")
        return bowl(x)

    monkeypatch.chdir(tmp_path)
    run(wandering, 5, checkpoint="run.json")
    assert list(tmp_path.rglob("*.json")) == [tmp_path / "run.json"]
    assert len(load(tmp_path / "run.json").history) == 5


@posix
def test_the_group_and_the_mode_are_kept_by_the_study_and_its_backup(path):
    groups = {54321} if os.geteuid() == 0 else set(os.getgroups()) - {path.stat().st_gid}
    if not groups:
        pytest.skip("this user has only one group")
    os.chown(path, -1, min(groups))
    path.chmod(0o660)
    with pytest.warns(UserWarning, match="kept as"):
        run(bowl, 1).save(path)
    for file in (path, *backups(path)):
        assert (file.stat().st_gid, stat.S_IMODE(file.stat().st_mode)) == (min(groups), 0o660)


@pytest.mark.parametrize("overwrite", [False, True])
def test_a_read_only_file_is_not_replaced(path, overwrite):
    before, calls = path.read_bytes(), []
    path.chmod(0o444)
    with pytest.raises(PermissionError, match="read-only"):
        run(bowl, 1).save(path, overwrite=overwrite)
    with pytest.raises(PermissionError, match="read-only"):
        run(calls.append, 9, checkpoint=path)
    assert path.read_bytes() == before and not calls and files_in(path.parent) == [path]


@posix
@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_disk_without_locks_works_and_names_a_lock_that_was_left(path, monkeypatch, code):
    def unsupported(descriptor, operation):
        raise OSError(code, os.strerror(code))

    def second_search(opt):
        with pytest.raises(RuntimeError, match=r"in use.*delete .*\.s\.json\.running\.held"):
            run(bowl, 9, checkpoint=path)

    monkeypatch.setattr("fcntl.flock", unsupported)
    monkeypatch.setattr(sharing, "PATIENCE", 0.1)
    assert len(run(bowl, 8, checkpoint=path, callback=second_search).history) == 8
    assert files_in(path.parent) == [path]
    left = path.with_name(".s.json.lock.held")
    left.write_text("1\nanother-machine\n")
    with pytest.raises(TimeoutError, match=f"delete {left}"):
        load(path).save(path)
    left.unlink()
    load(path).save(path)


@posix
@pytest.mark.parametrize("code", [errno.EPERM, errno.EOPNOTSUPP])
@pytest.mark.parametrize("refused", ["utime", "chmod", "utime chmod fchmod chown"])
def test_a_disk_that_refuses_modes_or_times_takes_every_save(path, monkeypatch, refused, code):
    def refuse(*arguments, **options):
        raise OSError(code, os.strerror(code))

    mode = 0o666 if refused == "utime" else 0o600  # the umask would take rights from the first
    path.chmod(mode)
    for name in refused.split():
        monkeypatch.setattr(os, name, refuse)
    run(bowl, 12, checkpoint=path)
    assert len(load(path).history) == 12
    assert stat.S_IMODE(path.stat().st_mode) == mode


@posix
def test_every_writer_locks_the_same_file(path):
    with open(path.with_name(".s.json.lock")) as lock:
        load(path).save(path)
        assert os.fstat(lock.fileno()).st_nlink == 1
        assert stat.S_IMODE(os.fstat(lock.fileno()).st_mode) == 0o666


def test_a_read_only_folder_is_named_before_anything_is_run(path, monkeypatch):
    opt, calls = load(path), []
    monkeypatch.setattr(os, "access", lambda place, mode: place != path.parent)
    for save in (lambda: opt.save(path), lambda: run(calls.append, 9, checkpoint=path)):
        with pytest.raises(PermissionError, match="its folder is read-only"):
            save()
    assert not calls
