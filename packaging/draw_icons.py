"""Render incerta.png and incerta.ico again, after a change to resources/icons/incerta.svg."""

from pathlib import Path

from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

ICONS = Path(__file__).parents[1] / "resources" / "icons"
#: What Windows asks for at 100 to 200 % scaling.
SIZES = (16, 20, 24, 32, 40, 48, 64, 256)


def main() -> None:
    image = QImage(256, 256, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(ICONS / "incerta.svg")).render(painter)
    image.save(str(ICONS / "incerta.png"))
    with Image.open(ICONS / "incerta.png") as picture:
        picture.save(ICONS / "incerta.ico", sizes=[(size, size) for size in SIZES])


if __name__ == "__main__":
    main()
