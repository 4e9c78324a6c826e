"""LibreOffice Calc as an independent calculator of workbooks."""

import atexit
import io
import re
import shutil
import subprocess
import tempfile
import zipfile
from collections.abc import Collection, Mapping
from functools import cache
from pathlib import Path

import pytest

_SOFFICE = shutil.which("soffice") or shutil.which("soffice", path=r"C:\Program Files\LibreOffice\program")
_STORED_VALUE = re.compile(rb'(<c [^>]*?)(?: t="\w+")?(><f[^>]*>[^<]*</f>)<v>[^<]*</v>')
_LOOKS = re.compile(rb'(?<=") s="\d+"|<(conditionalFormatting|dataValidations|headerFooter)\b.*</\1>')
_LOCALE_SETTING = """<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Setup/L10N"><prop oor:name="ooSetupSystemLocale"><value>{}</value></prop></item>
</oor:items>"""


def rewrite_parts(content: bytes, change) -> bytes:
    """The .xlsx `content`, with `change(name, bytes)` applied to each of its parts."""
    changed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name)))
    return changed.getvalue()


def without_stored_values(content: bytes, keep_looks: bool) -> bytes:
    """LibreOffice trusts a formula's stored value, so a test of formulas must not leave it one."""

    def strip(name, part):
        if name.startswith("xl/worksheets/"):
            part = _STORED_VALUE.sub(rb"\1\2", part if keep_looks else _LOOKS.sub(b"", part))
            assert not re.search(rb"</f><v>[^<]", part)
        return part

    return rewrite_parts(content, strip)


@cache
def _profile(region: str) -> tempfile.TemporaryDirectory:
    """LibreOffice's settings, kept until the tests end because its first start takes longest."""
    profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    atexit.register(profile.cleanup)
    settings = Path(profile.name, "user", "registrymodifications.xcu")
    settings.parent.mkdir()
    settings.write_text(_LOCALE_SETTING.format(region), encoding="utf-8")
    return profile


def recalculate(workbooks: Mapping, region: str = "en-US", whole: Collection = ()) -> dict:
    """Each workbook's bytes as LibreOffice saves them after calculating every formula, by the same keys.

    One run serves them all, since starting takes seconds. Styles take it most of the time for a file, so only
    the workbooks in `whole` keep them. Skips the test where LibreOffice is absent.
    """
    if _SOFFICE is None:
        pytest.skip("LibreOffice (soffice) is not installed, so nothing here can calculate a workbook")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        files = {key: f"{index}.xlsx" for index, key in enumerate(workbooks)}
        for key, file in files.items():
            (folder / file).write_bytes(without_stored_values(workbooks[key], key in whole))
        command = [
            _SOFFICE,
            f"-env:UserInstallation={Path(_profile(region).name).as_uri()}",
            "--headless",
            "--convert-to",
            "xlsx",
        ]
        names = list(files.values())
        for start in range(0, len(names), 200):  # It passes over the files after about 250.
            arguments = ["--outdir", "saved", *names[start : start + 200]]
            subprocess.run([*command, *arguments], cwd=folder, check=True, capture_output=True, timeout=900)
        return {key: (folder / "saved" / file).read_bytes() for key, file in files.items()}
