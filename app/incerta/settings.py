"""The user's preferences, and the folder that holds them."""

import locale as system_locale
import logging
import os
import sys
from pathlib import Path
from typing import Literal

import msgspec
import platformdirs

from incerta import library
from incerta.core.text import InputError, Language, Locale
from incerta.files import write_file

FORMAT_VERSION = 1
_SPANISH_ON_WINDOWS = 0x0A  # The primary language identifier.

log = logging.getLogger(__name__)


class Settings(msgspec.Struct, frozen=True):
    """Unknown fields are passed over, so that an older Incerta still starts beside a newer one."""

    format_version: int = FORMAT_VERSION
    #: Empty follows the system.
    language: Literal["", "en", "es"] = ""
    decimal_mark: Literal["", ".", ","] = ""
    #: Put into new budgets, and printed where a budget names no laboratory.
    lab: str = ""
    #: The path of a picture for the printed sheet.
    logo: str = ""
    #: The path of the equipment register. Empty is the user's own.
    register: str = ""
    recent_files: tuple[str, ...] = ()
    #: The file that each method's tab held when the window was closed.
    open_files: dict[str, str] = {}
    current_method: str = ""

    def locale(self) -> Locale:
        forced = os.environ.get("INCERTA_LANGUAGE", "")
        chosen = forced if forced in ("en", "es") else self.language or _system_language()
        return library.locale("es" if chosen == "es" else "en", self.decimal_mark or None)


def data_folder() -> Path:
    """Where settings, profiles, the register, recovery files and the log are kept. It may not exist yet."""
    chosen = os.environ.get("INCERTA_HOME")
    return Path(chosen) if chosen else platformdirs.user_data_path("Incerta", appauthor=False, roaming=True)


def load_settings() -> Settings:
    """The stored settings. A missing or damaged file gives the defaults: it must never stop the program."""
    try:
        return msgspec.json.decode(_settings_file().read_text(encoding="utf-8-sig"), type=Settings)
    except FileNotFoundError:
        return Settings()
    except (OSError, ValueError, msgspec.MsgspecError) as error:
        log.info("The settings could not be read: %s", error)
        return Settings()


def save_settings(settings: Settings) -> None:
    try:
        data_folder().mkdir(parents=True, exist_ok=True)
        write_file(_settings_file(), msgspec.json.format(msgspec.json.encode(settings)))
    except (OSError, InputError) as error:
        log.info("The settings could not be saved: %s", error)


def _settings_file() -> Path:
    return data_folder() / "settings.json"


def _system_language() -> Language:
    if sys.platform == "win32":
        import ctypes

        return (
            "es" if ctypes.windll.kernel32.GetUserDefaultUILanguage() & 0x3FF == _SPANISH_ON_WINDOWS else "en"
        )
    names = (os.environ.get(variable) for variable in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))
    name = next(filter(None, names), None) or system_locale.getlocale()[0] or ""
    return "es" if name.startswith("es") else "en"
