"""From process start to a painted window with its result, beside a bare PySide6 window that imports numpy.

Each side is started afresh, in turns; times are medians. Without a screen the windows are painted offscreen.
Exits with 1 if the target is missed.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time

TURNS = 9
TARGET = 2.5

# Says "painted" once the event loop has handled the first paint of a label that holds a result.
REPORT_PAINT = """
import os
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLabel

def leave():
    print("painted", flush=True)
    os._exit(0)

def watch(label):
    def paint(event):
        QLabel.paintEvent(label, event)
        if "±" in label.text():
            QTimer.singleShot(0, leave)
    label.paintEvent = paint
"""
BARE = """
import numpy
from PySide6.QtWidgets import QApplication
application = QApplication([])
label = QLabel("99.0 ± 4.3")
label.resize(1280, 680)
watch(label)
label.show()
application.exec()
"""
INCERTA = """
import incerta.cli
import incerta.gui.application as application
open_window = application.open_window

def open_and_watch(budget):
    window = open_window(budget)
    watch(window.tab.result.statement)
    return window

application.open_window = open_and_watch
incerta.cli.main({arguments})
"""
SIDES = {
    "bare window": BARE,
    "Incerta, first start": INCERTA.format(arguments=[]),
    "Incerta, on alkalinity (needs Student's t)": INCERTA.format(arguments=["example:alkalinity"]),
}


def seconds_until_painted(program, environment):
    start = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, "-c", REPORT_PAINT + program], stdout=subprocess.PIPE, env=environment
    ) as process:
        if process.stdout.readline().strip() != b"painted":
            raise RuntimeError("the window did not paint a result")
        return time.perf_counter() - start


def main():
    with tempfile.TemporaryDirectory() as home:
        environment = os.environ | {"INCERTA_HOME": home, "INCERTA_LANGUAGE": "es"}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed program is compiled already.
        if sys.platform == "linux" and "DISPLAY" not in environment:
            environment.setdefault("QT_QPA_PLATFORM", "offscreen")
        turns = [
            [seconds_until_painted(program, environment) for program in SIDES.values()]
            for _ in range(TURNS + 1)
        ]
    medians = [
        statistics.median(times) for times in zip(*turns[1:], strict=True)
    ]  # The first turn fills caches.
    for name, seconds in zip(SIDES, medians, strict=True):
        print(f"{name:45}{1000 * seconds:6.0f} ms{seconds / medians[0]:6.2f} ×")
    print(f"target: at most {TARGET} ×")
    return int(max(medians) > TARGET * medians[0])


if __name__ == "__main__":
    sys.exit(main())
