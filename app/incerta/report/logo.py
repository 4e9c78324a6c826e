"""The lab's logo, which may be missing, damaged or huge without stopping a print."""

import logging
from pathlib import Path

from PySide6.QtCore import QBuffer, QSize, Qt
from PySide6.QtGui import QImage, QImageReader, QPainter

from incerta.core.text import InputError
from incerta.files import read_file

_MAX_BYTES = 32 * 2**20
_MAX_PIXELS = QSize(1000, 240)  # Over 600 dpi on paper.

log = logging.getLogger(__name__)


def read_logo(path: str) -> QImage | None:
    if not path:
        return None
    buffer = QBuffer()
    try:
        buffer.setData(read_file(Path(path), _MAX_BYTES))
    except (InputError, ValueError) as error:
        log.info("The logo was left out: %s", error)
        return None
    reader = QImageReader(buffer)
    reader.setAutoTransform(True)
    if reader.format().data() in (b"svg", b"svgz"):
        reader.setScaledSize(reader.size().scaled(_MAX_PIXELS, Qt.AspectRatioMode.KeepAspectRatio))
    picture = reader.read()
    if picture.isNull():
        log.info("The logo was left out: %s", reader.errorString())
        return None
    if picture.size().boundedTo(_MAX_PIXELS) != picture.size():
        picture = picture.scaled(
            _MAX_PIXELS, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
        )
    return _on_white(picture)


def _on_white(picture: QImage) -> QImage:
    """Some printer drivers paint transparent pixels black."""
    opaque = QImage(picture.size(), QImage.Format.Format_RGB32)
    opaque.fill(Qt.GlobalColor.white)
    with QPainter(opaque) as painter:
        painter.drawImage(opaque.rect(), picture)
    return opaque
