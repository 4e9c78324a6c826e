import errno
import os
from pathlib import Path

import pytest

from incerta.core.text import InputError
from incerta.files import read_file, write_file


def failing(number):
    def fail(*arguments, **options):
        raise OSError(number, os.strerror(number), str(arguments[0]))

    return fail


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "año 2026.xlsx"
    path.write_bytes(b"old")
    return path


def test_a_file_is_replaced_and_nothing_is_left_beside_it(old):
    write_file(old, b"new")
    assert (read_file(old), list(old.parent.iterdir())) == (b"new", [old])


def test_a_full_disk_leaves_the_old_file_whole(old, monkeypatch):
    monkeypatch.setattr(os, "fsync", failing(errno.ENOSPC))
    with pytest.raises(InputError, match="disk is full"):
        write_file(old, b"new")
    assert (old.read_bytes(), list(old.parent.iterdir())) == (b"old", [old])


@pytest.mark.parametrize(("refused", "told"), [("r+b", "open in Excel"), ("xb", "folder .* is read-only")])
def test_a_locked_file_and_a_read_only_folder_are_told_apart(old, monkeypatch, refused, told):
    real = Path.open
    monkeypatch.setattr(
        Path, "open", lambda path, mode: (failing(errno.EACCES) if mode == refused else real)(path, mode)
    )
    with pytest.raises(InputError, match=told):
        write_file(old, b"new")
    monkeypatch.undo()
    assert old.read_bytes() == b"old"


def test_missing_places_are_named(tmp_path):
    with pytest.raises(InputError, match="cannot be found"):
        write_file(tmp_path / "gone" / "a.xlsx", b"")
    with pytest.raises(InputError, match="is a folder"):
        read_file(tmp_path)
