import re
import shutil
from pathlib import Path

import pytest

from incerta import library
from incerta.core.engine import evaluate
from incerta.core.text import ENGLISH
from incerta.gui.window import MainWindow
from incerta.workbook.store import open_budget, save_budget

ROOT = Path(__file__).parents[1]


@pytest.fixture
def with_sixth_method(tmp_path, monkeypatch):
    """The resources, with the method and the example that the documentation shows."""
    folder = shutil.copytree(ROOT / "resources", tmp_path / "resources")
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    for part, text in zip(("methods", "examples"), re.findall(r"```toml\n(.*?)```", page, re.S), strict=True):
        (folder / part / "hardness.toml").write_text(text, encoding="utf-8")
    monkeypatch.setattr(library, "resource", folder.joinpath)


def test_a_sixth_method_needs_no_python(with_sixth_method, qtbot, tmp_path):
    document = library.example("hardness")
    assert str(evaluate(document).budgets[0].rounded) == "104.00 ± 0.20"
    save_budget(tmp_path / "hardness.xlsx", document, ENGLISH)
    assert open_budget(tmp_path / "hardness.xlsx").document == document
    window = MainWindow()
    qtbot.addWidget(window)
    window.show()
    window.show_session(window.sessions["hardness"])
    qtbot.waitUntil(lambda: window.tab.result.statement.text() == "Hardness = (104.00 ± 0.20) mg CaCO₃/L")
