"""What would otherwise show only in an installed copy."""

import runpy
import tomllib
from importlib.metadata import Distribution, distribution
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
THIRD_PARTY = runpy.run_path(str(ROOT / "packaging" / "third_party.py"))


def test_the_windows_build_pins_every_dependency():
    lines = (ROOT / "packaging" / "requirements-windows.txt").read_text(encoding="utf-8").splitlines()
    pairs = (line.split("==") for line in lines if not line.startswith("#"))
    pins = {canonicalize_name(name): version for name, version in pairs}
    for needed in map(Requirement, PROJECT["project"]["dependencies"]):
        assert pins[canonicalize_name(needed.name)] in needed.specifier


def test_a_wheel_holds_every_package():
    folders = {path.parent.relative_to(ROOT / "app") for path in (ROOT / "app").rglob("*.py")}
    found = {".".join(folder.parts) for folder in folders}
    assert set(PROJECT["tool"]["setuptools"]["packages"]) == {*found, "incerta.resources"}


def test_licences_are_found_and_a_missing_one_stops_the_build(tmp_path):
    assert any(
        "Redistribution and use" in text for text in THIRD_PARTY["licence_texts"](distribution("numpy"))
    )
    (tmp_path / "METADATA").write_text("Name: bare\nVersion: 1\n", encoding="utf-8")
    with pytest.raises(LookupError, match="bare"):
        THIRD_PARTY["licence_texts"](Distribution.at(tmp_path))
