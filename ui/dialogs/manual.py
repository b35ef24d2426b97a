"""The manual, offline."""

from __future__ import annotations

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QDialog, QTextBrowser, QWidget

from resources import MANUAL
from ui.widgets import button, column, row, size_within_screen

_IMAGE_WIDTH = 780


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> object:
        image = QImage(str(MANUAL / "images" / QUrl(name).fileName())) if QUrl(name).path().endswith(".png") else None
        if image is None:
            return super().loadResource(kind, name)
        return image.scaledToWidth(min(image.width(), _IMAGE_WIDTH), Qt.TransformationMode.SmoothTransformation)


class ManualDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("drcalc manual")
        size_within_screen(self, 860, 640)
        self.browser = _Browser()
        self.browser.setAccessibleName("Manual")
        self.browser.setSource(QUrl.fromLocalFile(MANUAL / "index.md"))
        back, start = (
            button("Back", "The page before", self.browser.backward),
            button("Contents", "The first page", self.browser.home),
        )
        self.setLayout(column(row(back, start, None), self.browser, margin=6))
        self.browser.setFocus()
