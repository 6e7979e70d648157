import errno
import os
import sys
from itertools import count
from pathlib import Path
from unittest import mock

import pytest

from rgd_desktop.files.atomic import (
    WriteError,
    check_folder,
    check_writable,
    make_folder,
    replacing,
    write_text,
    write_together,
)

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs links and file modes")


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "день 1.xlsx"
    path.write_text("old")
    return path


def test_the_old_file_stands_until_the_new_one_is_whole(old):
    with replacing(old) as temporary:
        temporary.write_text("new")
        assert (temporary.parent, temporary.suffix, old.read_text()) == (old.parent, ".xlsx", "old")
    assert old.read_text() == "new"
    assert list(old.parent.iterdir()) == [old]


@pytest.mark.parametrize(
    ("number", "words"), [(errno.ENOSPC, "disk is full"), (errno.EACCES, "open in another program")]
)
def test_a_failed_write_names_the_cause_and_loses_nothing(old, number, words):
    with pytest.raises(WriteError, match=words) as raised, replacing(old) as temporary:
        temporary.write_text("half")
        raise OSError(number, os.strerror(number))
    assert str(old) in str(raised.value)
    assert old.read_text() == "old"
    assert list(old.parent.iterdir()) == [old]


def test_an_interrupt_leaves_no_temporary_file(old):
    with pytest.raises(KeyboardInterrupt), replacing(old):
        raise KeyboardInterrupt
    assert list(old.parent.iterdir()) == [old]


def test_an_input_is_never_replaced_however_it_is_spelled(old):
    (old.parent / "sub").mkdir()
    with pytest.raises(WriteError, match="never replaced"):
        write_text(old.parent / "sub" / ".." / old.name, "new", keep=[None, old])
    assert old.read_text() == "old"


@posix_only
def test_a_link_and_the_mode_survive(old):
    link = old.with_name("link.xlsx")
    link.symlink_to(old)
    old.chmod(0o640)
    with pytest.raises(WriteError, match="never replaced"):
        write_text(link, "new", keep=[old])
    write_text(link, "new")
    assert (link.is_symlink(), old.read_text(), old.stat().st_mode & 0o777) == (True, "new", 0o640)


def test_a_bad_target_is_found_before_the_work(old):
    with pytest.raises(WriteError, match="folder does not exist"):
        check_writable(old.parent / "missing" / "new.xlsx")
    with pytest.raises(WriteError, match="name of a folder"):
        check_writable(old.parent)
    with pytest.raises(WriteError, match="is a file"):
        make_folder(old)
    check_writable(old.with_name("new.xlsx"))
    assert list(old.parent.iterdir()) == [old]


def test_files_on_a_drive_without_file_numbers_are_told_apart(old, monkeypatch):
    other, real = old.with_name("other.xlsx"), os.stat
    other.write_text("other")

    def unnumbered(*path, **choices):
        mode, _, *rest = real(*path, **choices)
        return os.stat_result((mode, 0, *rest))

    monkeypatch.setattr(os, "stat", unnumbered)
    assert old.samefile(other)
    write_text(other, "new", keep=[old])
    check_folder(old.with_name("export"), [old.parent])
    with pytest.raises(WriteError, match="never replaced"):
        write_text(old, "new", keep=[old])
    assert (old.read_text(), other.read_text()) == ("old", "new")


@pytest.mark.parametrize("failing", range(9))
def test_files_written_together_are_all_new_or_all_old(tmp_path, monkeypatch, failing):
    """Three writes and six renames, of which one fails."""
    for name in "acd":
        (tmp_path / name).write_text("old")
    steps, rename = count(), Path.replace

    def step(act, *arguments):
        if next(steps) == failing:
            raise OSError(errno.ENOSPC, "")
        return act(*arguments)

    def export():
        writers = {tmp_path / name: lambda path: step(path.write_text, "new") for name in "abc"}
        write_together(writers, obsolete=[tmp_path / "d"])

    def contents():
        return {path.name: path.read_text() for path in tmp_path.iterdir()}

    monkeypatch.setattr(Path, "replace", lambda *paths: step(rename, *paths))
    with pytest.raises(WriteError, match="disk is full"):
        export()
    assert contents() == dict.fromkeys("acd", "old")
    export()
    assert contents() == dict.fromkeys("abc", "new")


def test_a_folder_that_cannot_be_written_is_found_before_the_work(tmp_path, monkeypatch):
    (tmp_path / "Caps.csv").mkdir()
    with pytest.raises(WriteError, match="name of a folder"):
        check_folder(tmp_path, [], ["Caps.csv"])
    monkeypatch.setattr(Path, "touch", mock.Mock(side_effect=OSError(errno.EROFS, "")))
    with pytest.raises(WriteError, match="read-only"):
        check_folder(tmp_path, [])
