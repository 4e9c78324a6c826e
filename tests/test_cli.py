import json
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from incerta import library
from incerta.cli import main

ROOT = Path(__file__).parents[1]


def test_examples_lists_every_example(capsys):
    assert main(["examples"]) == 0
    names = [line.split()[0] for line in capsys.readouterr().out.splitlines()]
    assert names == [info.name for info in library.examples()]
    assert len(names) == 12


def test_calc_json_has_the_public_keys(capsys):
    assert main(["calc", "example:alkalinity", "--set", "V_titre=24,0", "--json"]) == 0
    (budget,) = json.loads(capsys.readouterr().out)["budgets"]
    assert budget.keys() >= {
        "method",
        "name",
        "unit",
        "value",
        "u",
        "dof",
        "k",
        "U",
        "reported",
        "inputs",
        "findings",
    }
    assert budget["inputs"][0].keys() >= {"symbol", "value", "u", "sensitivity", "share"}
    assert (budget["value"], budget["U"]) == pytest.approx((79.06997018, 1.633376952), rel=1e-6)
    assert budget["reported"] == "79.1 ± 1.7"


def test_infinite_dof_is_null(capsys):
    main(["calc", "example:tss-relative", "--json"])
    assert json.loads(capsys.readouterr().out)["budgets"][0]["dof"] is None


@pytest.mark.parametrize(
    ("words", "told"),
    [
        (["calc", "example:nope"], "nope"),
        (["calc", "example:../methods/tss"], "no example"),
        (["calc", "missing.xlsx"], "missing.xlsx"),
        (["calc", "example:tss", "--set", "V_sample=0"], "V_sample"),
        (["calc", "example:tss", "--set", "V_sample=nan"], "V_sample"),
        (["calc", "example:tss", "--set", "volume=3"], "volume"),
        (["calc", "example:tss", "--set", "TSS=3"], "calculated"),
        (["calc", "example:tss", "--set", "V_sample"], "SYMBOL=VALUE"),
        (["calc", "example:icp", "--set", "Si.signal=5"], "standards"),
        (["calc", "example:tss", "-o", "old.xls"], "old.xls"),
        (["calc"], "BUDGET"),
        (["clac"], "clac"),
    ],
)
def test_unusable_input_is_one_line_and_exit_2(words, told, capsys):
    assert main(words) == 2
    out, error = capsys.readouterr()
    assert (out, len(error.splitlines())) == ("", 1)
    assert told in error


def test_messages_follow_the_language(capsys, monkeypatch):
    monkeypatch.setenv("INCERTA_LANGUAGE", "es")
    main(["calc", "example:tss", "--set", "V_sample=0"])
    assert "Volumen de muestra: Debe ser mayor que 0." in capsys.readouterr().err


def test_an_unexpected_error_is_logged_and_shows_no_traceback(capsys, monkeypatch, home):
    monkeypatch.setattr("incerta.commands.common.evaluate", lambda document: 1 / 0)
    assert main(["calc", "example:tss"]) == 1
    assert "Traceback" not in capsys.readouterr().err
    assert "ZeroDivisionError" in (home / "incerta.log").read_text(encoding="utf-8")


def test_output_is_utf8_whatever_the_code_page(monkeypatch, tmp_path):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    done = subprocess.run(
        [sys.executable, "-m", "incerta", "calc", "example:alkalinity"], capture_output=True, cwd=tmp_path
    )
    assert "(45.8 ± 1.1) mg CaCO₃/L" in done.stdout.decode("utf-8")


def test_every_package_goes_into_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"][
        "packages"
    ]
    found = {
        ".".join(path.parent.relative_to(ROOT / "app").parts) for path in (ROOT / "app").rglob("__init__.py")
    }
    assert set(listed) == found | {"incerta.resources"}
