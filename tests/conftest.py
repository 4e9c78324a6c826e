import os
import sys
from pathlib import Path

import matplotlib
import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if sys.platform == "win32":  # Its offscreen platform finds no fonts by itself.
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(matplotlib.get_data_path(), "fonts", "ttf")))

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Settings, logs, profiles and recovery files of this test alone."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("INCERTA_HOME", str(folder))
    monkeypatch.setenv("INCERTA_LANGUAGE", "en")
    return folder


@pytest.fixture(scope="session")
def shared():
    """Reference files that are kept beside the checkout, not in it."""
    folder = Path(__file__).parents[2] / "shared"
    if not (folder / "lab-sheets").is_dir():
        pytest.skip("the lab files in ../shared are not on this machine")
    return folder
