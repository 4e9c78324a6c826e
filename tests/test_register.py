import shutil
import subprocess
import sys
from pathlib import Path

import filelock
import pytest

from incerta import library, register
from incerta.core.entries import confirmed
from incerta.core.equipment.checks import equipment_problems, source_kinds
from incerta.core.equipment.records import EQUIPMENT_KINDS
from incerta.core.record import replace
from incerta.core.text import InputError
from incerta.register import ConflictError, join_register, read_register, register_path, save_change
from incerta.settings import Settings
from tests.equipment import BALANCE, BURETTE, PIPETTE, RECALIBRATED

VERSION_1 = Path(__file__).parent / "fixtures" / "register-v1.json"


@pytest.fixture
def path(tmp_path):
    folder = tmp_path / "Área de calidad"
    folder.mkdir()
    return Path(shutil.copy(VERSION_1, folder / "equipos.json"))


def test_format_version_1_stays_readable(path):
    assert read_register(path) == (BALANCE, BURETTE, PIPETTE)


def test_the_users_own_register_starts_empty(home, monkeypatch):
    monkeypatch.setenv("INCERTA_HOME", str(home / "not yet"))
    own = register_path(Settings())
    assert read_register(own) == ()
    save_change(own, None, BALANCE)
    assert register.register_if_reachable(Settings()) == (BALANCE,)


def test_rename_and_remove(path):
    renamed = replace(BALANCE, code="Z")
    save_change(path, BALANCE, renamed)
    assert save_change(path, BURETTE, None) == read_register(path) == (PIPETTE, renamed)


@pytest.mark.parametrize("mine", [None, replace(BALANCE, description="Mine")])
def test_a_colleagues_change_to_the_same_entry_is_not_overwritten(path, mine):
    save_change(path, BALANCE, RECALIBRATED)
    with pytest.raises(ConflictError) as raised:
        save_change(path, BALANCE, mine)
    assert raised.value.current == read_register(path)[0] == RECALIBRATED


@pytest.mark.parametrize("before", [None, BURETTE])
def test_a_code_cannot_be_taken_twice(path, before):
    with pytest.raises(InputError, match="bal-01 is in the register already"):
        save_change(path, before, replace(BURETTE, code="bal-01"))


def test_processes_saving_at_once_lose_nothing(path):
    script = (
        "import sys, pathlib; from incerta import register; from incerta.core.equipment.records import Equipment\n"
        "print(flush=True); input()\n"
        "for n in range(15): register.save_change(pathlib.Path(sys.argv[1]), None, Equipment(sys.argv[2] + str(n)))"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    writers = [subprocess.Popen([sys.executable, "-c", script, path, name], **pipes) for name in "xyz"]
    for writer in writers:
        writer.stdout.readline()
    for writer in writers:
        writer.stdin.write(b"\n")
        writer.stdin.flush()
    for writer in writers:
        writer.communicate()
    assert [writer.returncode for writer in writers] == [0, 0, 0]
    assert len(read_register(path)) == 3 + 3 * 15


def test_a_lock_that_is_held_gives_a_message(path, monkeypatch):
    monkeypatch.setattr(register, "_LOCK_SECONDS", 0.05)
    with filelock.FileLock(f"{path}.lock"), pytest.raises(InputError, match="another PC"):
        save_change(path, BALANCE, None)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "damaged"),
        (b"\xff\xfe{}", "damaged"),
        (b"[" * 100_000, "damaged"),
        (b'{"format_version": 1, "language": "es"}', "damaged"),
        (b'{"format_version": 1, "equipment": [{"sources": [{"kind": "?"}]}]}', "damaged"),
        (b'{"format_version": 1, "equipment": [{"expires": "31/01/2026"}]}', "damaged"),
        (b'{"format_version": 2, "equipment": {}}', "newer Incerta"),
    ],
    ids=range(7),
)
def test_a_file_that_cannot_be_read_is_never_written_over(path, content, message):
    path.write_bytes(content)
    for action in (lambda: save_change(path, None, BALANCE), lambda: join_register(path, [BALANCE])):
        with pytest.raises(InputError, match=message):
            action()
    assert path.read_bytes() == content


def test_a_missing_drive_is_not_an_empty_register(tmp_path):
    path = tmp_path / "gone" / "equipment.json"
    with pytest.raises(InputError, match="cannot be reached"):
        save_change(path, None, BALANCE)
    assert not path.parent.exists()
    assert register.register_if_reachable(Settings(register=str(path))) == ()


def test_a_drive_that_never_answers_does_not_keep_the_program_alive():
    script = (
        "import threading; from incerta import register, settings\n"
        "register.read_register = lambda path: threading.Event().wait()\n"
        "assert register.register_if_reachable(settings.Settings(), 0.01) == ()"
    )
    subprocess.run([sys.executable, "-c", script], check=True, timeout=120)


def test_joining_adds_only_what_is_missing(path):
    new = replace(PIPETTE, code="PIP-51")
    assert join_register(path, [RECALIBRATED, new]) == (BALANCE, BURETTE, PIPETTE, new)


@pytest.mark.parametrize("kind", EQUIPMENT_KINDS)
def test_a_new_entry_has_sources_of_its_kind(kind):
    entry = register.new_equipment(kind)
    assert entry.sources
    assert all(source.spec in source_kinds(entry) for source in entry.sources)


def test_class_a_tolerances_must_be_confirmed():
    for glassware in register.class_a_ranges():
        for volume, tolerance in glassware.sizes:
            entry = replace(register.new_class_a(glassware, volume, library.locale("es")), code="V")
            assert [problem.address for problem in equipment_problems(entry)] == [("sources", 0)]
            assert equipment_problems(confirmed(entry)) == []
            assert 0 < tolerance < volume / 50
