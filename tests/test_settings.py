import json
import shutil
from pathlib import Path

import msgspec
import pytest

from incerta.settings import Settings, load_settings, save_settings

VERSION_1 = Path(__file__).parent / "fixtures" / "settings-v1.json"


def test_settings_of_format_1_open_whole(home):
    shutil.copy(VERSION_1, home / "settings.json")
    loaded = json.loads(msgspec.json.encode(load_settings()))
    assert loaded.items() >= json.loads(VERSION_1.read_text(encoding="utf-8")).items()


@pytest.mark.parametrize("content", [b"", b"{", b"[]", b"\xff\xfe", b'{"language": 7}'])
def test_damaged_settings_give_the_defaults(home, content):
    (home / "settings.json").write_bytes(content)
    assert load_settings() == Settings()


def test_the_decimal_mark_is_a_setting_of_its_own(monkeypatch):
    monkeypatch.delenv("INCERTA_LANGUAGE")
    save_settings(Settings(language="es", decimal_mark="."))
    locale = load_settings().locale()
    assert (locale.tr("Sample"), locale.number(0.5)) == ("Muestra", "0.5")
